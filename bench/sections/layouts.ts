import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SSIM_START, ssimEnd, ssimLeg } from '../../examples/sources/layouts.ts';
import { writeTables } from '../../shared/tables/files.ts';
import type { Cell, Column } from '../../shared/tables/table.ts';
import { countLines, cpuAgainst, expectCount, HOTDROP, measure } from '../measure.ts';
import { figure, printTable, verdict } from '../report.ts';
import type { Workspace } from '../workspace.ts';

const BYTES = 50e6;
const WORKBOOK_ROWS = 200_000;
const [MOST_CPU, MOST_MIB, MOST_WORKBOOK_MIB] = [2, 200, 300];

const CITIES = ['AMS', 'LIS', 'FNC', 'LHR', 'JFK', 'OSL', 'ATH'];
const COLUMNS: Column[] = [
  { name: 'Ticket', type: 'text' },
  { name: 'Type', type: 'text' },
  { name: 'Issue date', type: 'date' },
  { name: 'Passenger', type: 'text' },
  { name: 'Total', type: 'decimal' },
  { name: 'Currency', type: 'text' },
];

const saleOf = (n: number): Cell[] => [
  String(9_992_400_000_000 + n),
  n % 20 === 0 ? 'Refund' : 'Sale',
  `2026-01-${10 + (n % 20)}`,
  `VERMEULEN${String.fromCharCode(65 + (n % 26), 65 + (n % 23), 65 + (n % 19))}/ANOUK MS`,
  (90 + ((n * 7919) % 90_000) / 100).toFixed(2),
  'EUR',
];

/** Writes lines until the file is large enough, and gives how many. */
function fill(path: string, start: string, lineOf: (n: number) => string): number {
  writeFileSync(path, start);
  let [count, size] = [0, 0];
  while (size < BYTES) {
    const text = Array.from({ length: 1000 }, () => `${lineOf(count++)}\r\n`).join('');
    appendFileSync(path, text);
    size += text.length;
  }
  return count;
}

function writeSchedule(path: string): number {
  const legs = fill(path, SSIM_START, (n) =>
    ssimLeg(1 + (n % 9999), CITIES[n % 7] as string, CITIES[(n + 3) % 7] as string, n + 3),
  );
  appendFileSync(path, ssimEnd(legs + 2));
  return legs;
}

const CONTESTS = [
  { title: '50 MB of SSIM', layout: 'ssim', peer: '@evologi/fixed-width', fields: 'ssim', write: writeSchedule },
  {
    title: '50 MB of sales as CSV',
    layout: 'agency-sales',
    peer: 'csv-parse',
    fields: '',
    write: (path: string) => fill(path, `${COLUMNS.map(({ name }) => name).join()}\r\n`, (n) => saleOf(n).join()),
  },
];

export async function run(workspace: Workspace): Promise<void> {
  const path = join(workspace.folder, 'table');
  const parse = (layout: string): string[] => [HOTDROP, 'parse', '--layout', `examples/layouts/${layout}.yaml`, path];
  const counted = (layout: string, events: number) =>
    measure(workspace, parse(layout), async (output) => expectCount('events', events, await countLines(output)));
  const rows: string[][] = [];

  for (const { title, layout, peer, fields, write } of CONTESTS) {
    const { cpuSeconds, peakMib } = await counted(layout, write(path));
    const ratio = await cpuAgainst(workspace, parse(layout), [workspace.script('peer'), peer, path, fields], MOST_CPU);
    rows.push([
      title,
      figure(cpuSeconds, 1),
      `${figure(ratio, 2)} of \`${peer}\` (at most ${MOST_CPU}): ${verdict(`CPU on ${title}`, ratio <= MOST_CPU)}`,
      `${figure(peakMib)} (under ${MOST_MIB}): ${verdict(`memory on ${title}`, peakMib < MOST_MIB)}`,
    ]);
  }

  await writeTables(path, 'xlsx', [
    { name: 'Sales', columns: COLUMNS, rows: Array.from({ length: WORKBOOK_ROWS }, (_, n) => saleOf(n)) },
  ]);
  const { cpuSeconds, peakMib } = await counted('agency-sales', WORKBOOK_ROWS);
  const memory = `${figure(peakMib)} (under ${MOST_WORKBOOK_MIB}): ${verdict('memory on a workbook', peakMib < MOST_WORKBOOK_MIB)}`;
  rows.push([`${figure(WORKBOOK_ROWS)} sales as XLSX`, figure(cpuSeconds, 1), '', memory]);
  rmSync(path);
  printTable(['`parse --layout` on', 'CPU, s', 'CPU against the peer', 'Peak, MiB'], rows);
}
