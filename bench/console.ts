// Times the console's lists and search on a full stack: node bench/console.ts [files] [transactions in each]
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { table } from '../cli/terminal.ts';
import { startConsole } from '../console/server.ts';
import { PartnerSettings } from '../events/partner.ts';
import { hotOf } from '../examples/sources/dish/hot-writer.ts';
import { startStack } from '../local/stack.ts';

const [FILES = 5000, EACH = 40] = process.argv.slice(2).map(Number);
const PARTNERS = 10;
const REQUESTS = 30;
const BUDGET_MS = 300;

const ticketOf = (file: number, i: number): string => String(9_992_400_000_000 + file * EACH + i);
const locatorOf = (file: number, i: number): string => (36 ** 5 + file * EACH + (i >> 1)).toString(36).toUpperCase();

/** One file in 50 is followed by a cut-off one, which is quarantined. */
function filesOf(file: number): string[] {
  const sales = Array.from({ length: EACH }, (_, i) => ({
    number: ticketOf(file, i),
    locator: locatorOf(file, i),
    fare: 10_000,
  }));
  const text = hotOf(sales, { FSQN: Math.floor(file / PARTNERS) + 1 });
  return file % 50 === 0 ? [text, text.slice(0, 1000)] : [text];
}

const dataDir = mkdtempSync(join(tmpdir(), 'hotdrop-bench-'));
const stack = await startStack({ dataDir, without: ['settle'] });
const { services } = stack;
// Nobody reads the consumers' queues here, and they would only fill.
services.config.routes = services.config.routes.filter(
  ({ queueUrl }) => queueUrl === services.config.queues.index?.url,
);
for (let n = 0; n < PARTNERS; n++) await services.partners.save(PartnerSettings.parse({ id: `partner-${n}` }));
stack.startFunctions();
for (let file = 0; file < FILES; file++) {
  for (const [copy, text] of filesOf(file).entries())
    await services.dropBucket.put(`inbox/partner-${file % PARTNERS}/${file}-${copy}.hot`, text, 'text/plain');
  if (file % 250 !== 249) continue;
  await stack.idle();
  console.error(`${file + 1} files are through the pipeline`);
}
await stack.idle();

const server = await startConsole(services, { port: 0, stackName: 'Benchmark', operator: 'benchmark' });
const { origin, searchParams } = new URL(server.url);
async function get(path: string): Promise<{
  items: { id: string; dropId: string }[];
  cursor?: string;
  counts: { files: number; transactions: number }[];
}> {
  const response = await fetch(`${origin}/api${path}`, {
    headers: { authorization: `Bearer ${searchParams.get('token')}` },
  });
  const body = (await response.json()) as Awaited<ReturnType<typeof get>>;
  if (!response.ok || body.items?.length === 0) throw new Error(`${path} found nothing`);
  return body;
}

const spread = (n: number): number => Math.floor((n * FILES) / REQUESTS);
const hits = await Promise.all(
  Array.from(
    { length: REQUESTS },
    async (_, n) => (await get(`/search?q=${ticketOf(spread(n), EACH - 1)}`)).items[0]?.id,
  ),
);
let deep = await get('/files');
for (let page = 1; page < FILES / 100; page++) deep = await get(`/files?cursor=${deep.cursor}`);

const PAGES: Record<string, (n: number) => string> = {
  Overview: () => '/overview?days=90',
  'Files, first page': () => '/files',
  'Files, half way': () => `/files?cursor=${deep.cursor}`,
  'Files of a partner and a status': () => '/files?partner=partner-0&status=quarantined',
  'Search for a ticket': (n) => `/search?q=${ticketOf(spread(n), 0)}`,
  'Search for a booking': (n) => `/search?q=${locatorOf(spread(n), 0)}`,
  'Transactions of a file': (n) => `/files/${hits[n]?.slice(0, 32)}/transactions`,
  'One transaction': (n) => `/transactions/${hits[n]}`,
};

const rows = [['Request', 'Median ms', 'Slowest ms']];
for (const [name, pathOf] of Object.entries(PAGES)) {
  const times: number[] = [];
  for (let n = 0; n < REQUESTS; n++) {
    const start = performance.now();
    await get(pathOf(n));
    times.push(performance.now() - start);
  }
  const [median = 0, slowest = 0] = [times.sort((a, b) => a - b)[REQUESTS >> 1], times.at(-1)];
  rows.push([name, median.toFixed(0), slowest.toFixed(0)]);
  if (slowest > BUDGET_MS) process.exitCode = 1;
}
const { counts } = await get('/overview');
const total = (measure: 'files' | 'transactions'): number => counts.reduce((sum, count) => sum + count[measure], 0);
console.log(
  `${total('files')} files and ${total('transactions')} transactions, on ${cpus().length} cores of ${cpus()[0]?.model}`,
);
console.log(table(rows));
await server.stop();
await stack.stop();
rmSync(dataDir, { recursive: true });
