import { createReadStream, existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { PartnerSettings } from '../../events/partner.ts';
import { airOf } from '../../examples/sources/week.ts';
import { WIRING } from '../../functions/wiring.ts';
import type { startStack } from '../../local/stack.ts';
import { expectCount, measure } from '../measure.ts';
import type { Tally } from '../meter.ts';
import { figure, printTable, sum, verdict } from '../report.ts';
import type { BenchFile, Workspace } from '../workspace.ts';

/** USD: the list prices of US East. */
const PRICES = {
  invocation: 0.2e-6,
  arm64GbSecond: 0.0000133334,
  sqsRequest: 0.4e-6,
  s3Write: 0.005e-3,
  s3Read: 0.0004e-3,
  s3GbMonth: 0.023,
  writeUnit: 0.625e-6,
  readUnit: 0.125e-6,
  sftpGb: 0.04,
};
/** What only AWS itself could measure. */
const ASSUMED = { roundTripSeconds: 0.02, s3BytesPerSecond: 75e6 };
const QUOTAS = { partitionWriteUnits: 1000, tableWriteUnits: 40_000, searchWriteUnits: 3600 };
const WHOLE_CORE_MB = 1769;
const GIB = 2 ** 30;
const LEAST_FILL = 0.95;

const STAGES = ['register', 'intake', 'split', 'index'] as const;
const CORE = ['register', 'intake', 'split'] as const;
type Stage = (typeof STAGES)[number];

interface Workload extends Record<Stage, Tally> {
  title: string;
  copies: number;
  /** What another checkout used for the same files. */
  release?: Partial<Record<Stage, Tally>>;
  bytes: number;
  archivedBytes: number;
  transactions: number;
}

/** Takes the copies, each of another partner, through the stack and the functions of the checkout at `root`. */
async function meterStack(workspace: Workspace, root: string, file: BenchFile, copies: number) {
  const folder = existsSync(resolve(root, 'local')) ? 'local' : 'cli/local';
  const local: { startStack: typeof startStack } = await import(pathToFileURL(resolve(root, folder, 'stack.ts')).href);
  const { services, config, outputs, endpoint, dynamodbEndpoint, stop } = await local.startStack({
    without: ['settle'],
  });
  try {
    for (let copy = 0; copy < copies; copy++) {
      await services.partners.save(PartnerSettings.parse({ id: `partner-${copy}` }));
      await services.dropBucket.putStream(`inbox/partner-${copy}/file`, createReadStream(file.path));
    }
    let tallies = {} as Record<Stage, Tally>;
    const stack = JSON.stringify({ config, outputs, endpoint, dynamodbEndpoint });
    const read = async (output: Readable): Promise<void> => {
      tallies = (await json(output).catch(() => tallies)) as typeof tallies;
    };
    await measure(workspace, [resolve(root, 'bench/processes/functions.ts'), stack], read, Boolean(workspace.beside));
    let archivedBytes = 0;
    for await (const { size } of services.archive.list('')) archivedBytes += size;
    return { tallies, archivedBytes };
  } finally {
    await stop();
  }
}

async function runWorkload(title: string, file: BenchFile, copies: number, workspace: Workspace): Promise<Workload> {
  // Both take turns on one core, so that whatever slows the machine slows both.
  const [{ tallies, archivedBytes }, other] = await Promise.all([
    meterStack(workspace, '.', file, copies),
    workspace.beside ? meterStack(workspace, workspace.beside, file, copies) : undefined,
  ]);
  expectCount('events', copies * file.events, tallies.split.events);
  return {
    ...tallies,
    title,
    copies,
    release: other?.tallies,
    bytes: copies * file.bytes,
    archivedBytes,
    transactions: tallies.split.events,
  };
}

/** CPU at the function's share of a core, then its waits. Intake streams a file three times: to copy, check and hash it. */
function secondsOf(load: Workload, stage: Stage): number {
  const { cpuSeconds, roundTrips } = load[stage];
  const streamed = { register: 0, intake: 3 * load.bytes, split: load.bytes, index: 0 }[stage];
  const paced =
    stage === 'index' ? (load.index.writeUnits * WIRING.index.queue.maxConcurrency) / QUOTAS.searchWriteUnits : 0;
  return Math.max(
    paced,
    cpuSeconds * Math.max(1, WHOLE_CORE_MB / WIRING[stage].memoryMb) +
      roundTrips * ASSUMED.roundTripSeconds +
      streamed / ASSUMED.s3BytesPerSecond,
  );
}

const total = (load: Workload, stages: readonly Stage[], unit: keyof Tally): number =>
  sum(stages.map((stage) => load[stage][unit]));

function dollarsOf(load: Workload, stages: readonly Stage[]) {
  const count = (unit: keyof Tally): number => total(load, stages, unit);
  const gbSeconds = sum(stages.map((stage) => (secondsOf(load, stage) * WIRING[stage].memoryMb) / 1024));
  return {
    lambda: gbSeconds * PRICES.arm64GbSecond + count('invocations') * PRICES.invocation,
    sqs: count('sqsRequests') * PRICES.sqsRequest,
    s3: count('s3Writes') * PRICES.s3Write + count('s3Reads') * PRICES.s3Read,
    dynamodb: count('writeUnits') * PRICES.writeUnit + count('readUnits') * PRICES.readUnit,
  };
}

type Line = [title: string, of: (load: Workload) => number];

const COUNTED: Line[] = [
  ['CPU seconds of `register` and `intake`', (load) => total(load, ['register', 'intake'], 'cpuSeconds')],
  ['CPU seconds of `split`', (load) => load.split.cpuSeconds],
  ['Invocations', (load) => total(load, CORE, 'invocations')],
  ['Round trips to AWS', (load) => total(load, CORE, 'roundTrips')],
  ['SQS requests', (load) => total(load, CORE, 'sqsRequests')],
  ['S3 writes', (load) => total(load, CORE, 's3Writes')],
  ['S3 reads', (load) => total(load, CORE, 's3Reads')],
  ['DynamoDB write units', (load) => total(load, CORE, 'writeUnits')],
  ['DynamoDB read units', (load) => total(load, CORE, 'readUnits')],
  ['Search: CPU seconds of `index`', (load) => load.index.cpuSeconds],
  ['Search: DynamoDB write units', (load) => load.index.writeUnits],
];

const DOLLARS: Line[] = [
  ['Lambda', (load) => dollarsOf(load, CORE).lambda],
  ['SQS', (load) => dollarsOf(load, CORE).sqs],
  ['S3 requests', (load) => dollarsOf(load, CORE).s3],
  ['DynamoDB', (load) => dollarsOf(load, CORE).dynamodb],
  ['**From drop to queue**', (load) => sum(Object.values(dollarsOf(load, CORE)))],
  ['The search index', (load) => sum(Object.values(dollarsOf(load, ['index'])))],
  ['Upload by SFTP', (load) => (load.bytes / GIB) * PRICES.sftpGb],
  ['A consumer’s receives and deletes', ({ split }) => (split.eventRequests + split.eventBatches) * PRICES.sqsRequest],
  ['The archive, each month', (load) => (load.archivedBytes / GIB) * PRICES.s3GbMonth],
];

/** Each gives the share of its quota that the workload would take if it all came in one second. */
const SHARES: Line[] = [
  ...STAGES.map((stage): Line => {
    const most = WIRING[stage].queue.maxConcurrency;
    return [`\`${stage}\`: ${most} at once`, (load) => secondsOf(load, stage) / most];
  }),
  [
    `The partition of the index \`all\`: ${figure(QUOTAS.partitionWriteUnits)} write units a second`,
    (load) => total(load, STAGES, 'allIndexUnits') / QUOTAS.partitionWriteUnits,
  ],
  [
    `The ledger: ${figure(QUOTAS.tableWriteUnits)} write units a second`,
    (load) => total(load, CORE, 'writeUnits') / QUOTAS.tableWriteUnits,
  ],
  [
    `The search table: ${figure(QUOTAS.searchWriteUnits)} write units a second, unless warmed`,
    ({ index }) => index.writeUnits / QUOTAS.searchWriteUnits,
  ],
];

function printLargestFile(load: Workload): void {
  const seconds = (stage: Stage): number => (secondsOf(load, stage) * 10 * GIB) / load.bytes;
  const inParallel = (stage: Stage): string => figure(seconds(stage) / WIRING[stage].queue.maxConcurrency);
  printTable(
    ['Estimate for a HOT of 10 GiB', 'Seconds'],
    [
      ['`intake` copies, checks and hashes it, in several functions', figure(seconds('intake'))],
      [
        `\`split\` publishes its ${figure((load.transactions * 10 * GIB) / load.bytes / 1e6, 1)} million events`,
        inParallel('split'),
      ],
      ['`index` makes them searchable', inParallel('index')],
    ],
  );
}

const BESIDE = [
  { title: 'CPU from drop to queue', unit: 'cpuSeconds', most: 0.7, column: 0 },
  { title: 'Ledger write units', unit: 'writeUnits', most: 0.5, column: 1 },
] as const;

function printBeside(loads: Workload[]): void {
  const rows = BESIDE.map(({ title, unit, most, column }) => {
    const ratios = loads.map(
      (load) => total(load, CORE, unit) / sum(CORE.map((stage) => load.release?.[stage]?.[unit] ?? 0)),
    );
    const target = `${loads[column]?.title} at most ${most}: ${verdict(title, (ratios[column] as number) <= most)}`;
    return [title, ...ratios.map((ratio) => figure(ratio, 2)), target];
  });
  printTable(['Against the first release', ...loads.map(({ title }) => title), 'Target'], rows);
}

/** A GDS sends a file for each ticket. */
function oneTicket({ folder }: Workspace): BenchFile {
  const path = join(folder, 'ticket.air');
  const text = airOf({ kind: 'sale', number: '9992400000001', date: '2026-01-14', fare: 42_000, tax: 7550 });
  writeFileSync(path, text, 'latin1');
  return { path, bytes: text.length, events: 1 };
}

export async function run(workspace: Workspace): Promise<void> {
  const large = await runWorkload('HOT of 50 MB', await workspace.generate('iata-hot', 50e6), 1, workspace);
  const loads = [
    large,
    await runWorkload('HOTs of 100', await workspace.generate('iata-hot', 1000), 30, workspace),
    await runWorkload('X12 of 5 MB', await workspace.generate('x12', 5e6), 1, workspace),
    await runWorkload('EDIFACT of 5 MB', await workspace.generate('edifact', 5e6), 1, workspace),
    await runWorkload('AIRs of one ticket', oneTicket(workspace), 100, workspace),
  ];
  if (workspace.beside) printBeside(loads);
  const titles = loads.map(({ title }) => title);
  const rowsOf = (lines: Line[], transactions: number, show: (value: number) => string): string[][] =>
    lines.map(([title, of]) => [title, ...loads.map((load) => show((of(load) * transactions) / load.transactions))]);

  const fills = loads.map(({ split, copies }) => {
    if (split.events < 10 * copies) return '';
    const fill = split.events / split.eventBatches / 10;
    return `${figure(100 * fill, 1)}%: ${verdict('full SQS batches', fill >= LEAST_FILL)}`;
  });
  printTable(
    ['Measured, for a million transactions', ...titles],
    [...rowsOf(COUNTED, 1e6, figure), [`How full the SQS batches are (at least ${100 * LEAST_FILL}%)`, ...fills]],
  );
  printTable(
    ['Estimate in USD, for a million transactions', ...titles],
    rowsOf(DOLLARS, 1e6, (dollars) => figure(dollars, 3)),
  );
  printLargestFile(large);
  printTable(
    ['Estimate of each quota’s use, at a billion transactions a day', ...titles],
    rowsOf(SHARES, 1e9 / 86_400, (share) => `${figure(100 * share)}%`),
  );
}
