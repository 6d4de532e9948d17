import { createReadStream } from 'node:fs';
import { json } from 'node:stream/consumers';
import { PartnerSettings } from '../../events/partner.ts';
import { WIRING } from '../../functions/wiring.ts';
import { startStack } from '../../local/stack.ts';
import { expectCount, measure } from '../measure.ts';
import type { Tally } from '../meter.ts';
import { figure, printTable, sum, verdict } from '../report.ts';
import type { Workspace } from '../workspace.ts';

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
const QUOTAS = { partitionWriteUnits: 1000, tableWriteUnits: 40_000 };
const WHOLE_CORE_MB = 1769;
const GIB = 2 ** 30;
const LEAST_FILL = 0.95;

const STAGES = ['intake', 'split', 'index'] as const;
const CORE = ['intake', 'split'] as const;
type Stage = (typeof STAGES)[number];

interface Workload extends Record<Stage, Tally> {
  title: string;
  bytes: number;
  archivedBytes: number;
  transactions: number;
}

async function runWorkload(workspace: Workspace, bytes: number, copies: number): Promise<Workload> {
  const file = await workspace.generate('iata-hot', bytes);
  const { services, config, outputs, endpoint, dynamodbEndpoint, stop } = await startStack({ without: ['settle'] });
  try {
    for (let copy = 0; copy < copies; copy++) {
      await services.partners.save(PartnerSettings.parse({ id: `partner-${copy}` }));
      await services.dropBucket.putStream(`inbox/partner-${copy}/daily.hot`, createReadStream(file.path));
    }
    let tallies = {} as Record<Stage, Tally>;
    const stack = JSON.stringify({ config, outputs, endpoint, dynamodbEndpoint });
    await measure(workspace, ['bench/processes/functions.ts', stack], async (output) => {
      tallies = (await json(output).catch(() => tallies)) as typeof tallies;
    });
    expectCount('events', copies * file.events, tallies.split.events);
    let archivedBytes = 0;
    for await (const { size } of services.archive.list('')) archivedBytes += size;
    const title = `In files of ${figure(file.events)}`;
    return { ...tallies, title, bytes: copies * file.bytes, archivedBytes, transactions: tallies.split.events };
  } finally {
    await stop();
  }
}

/** CPU at the function's share of a core, then its waits. Intake streams a file twice: to copy it and to check it. */
function secondsOf(load: Workload, stage: Stage): number {
  const { cpuSeconds, roundTrips } = load[stage];
  const streamed = { intake: 2 * load.bytes, split: load.bytes, index: 0 }[stage];
  return (
    cpuSeconds * Math.max(1, WHOLE_CORE_MB / WIRING[stage].memoryMb) +
    roundTrips * ASSUMED.roundTripSeconds +
    streamed / ASSUMED.s3BytesPerSecond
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
  ['CPU seconds of `intake`', (load) => load.intake.cpuSeconds],
  ['CPU seconds of `split`', (load) => load.split.cpuSeconds],
  ['Invocations', (load) => total(load, CORE, 'invocations')],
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
    `The table, with search: ${figure(QUOTAS.tableWriteUnits)} write units a second`,
    (load) => total(load, STAGES, 'writeUnits') / QUOTAS.tableWriteUnits,
  ],
];

function printLargestFile(load: Workload): void {
  const seconds = (stage: Stage): number => (secondsOf(load, stage) * 10 * GIB) / load.bytes;
  const inParallel = (stage: Stage): string => figure(seconds(stage) / WIRING[stage].queue.maxConcurrency);
  printTable(
    ['Estimate for a HOT of 10 GiB', 'Seconds'],
    [
      [
        `\`intake\` copies and checks it, within its timeout of ${WIRING.intake.timeoutSeconds}`,
        figure(seconds('intake')),
      ],
      [
        `\`split\` publishes its ${figure((load.transactions * 10 * GIB) / load.bytes / 1e6, 1)} million events`,
        inParallel('split'),
      ],
      ['`index` makes them searchable', inParallel('index')],
    ],
  );
}

export async function run(workspace: Workspace): Promise<void> {
  const large = await runWorkload(workspace, 50e6, 1);
  const loads = [large, await runWorkload(workspace, 1000, 100)];
  const titles = loads.map(({ title }) => title);
  const rowsOf = (lines: Line[], transactions: number, show: (value: number) => string): string[][] =>
    lines.map(([title, of]) => [title, ...loads.map((load) => show((of(load) * transactions) / load.transactions))]);

  const fills = loads.map(({ split }) => {
    const fill = split.events / split.eventBatches / 10;
    return `${figure(100 * fill, 1)}%: ${verdict('full SQS batches', fill >= LEAST_FILL)}`;
  });
  printTable(
    ['Measured, for a million HOT transactions', ...titles],
    [...rowsOf(COUNTED, 1e6, figure), [`How full the SQS batches are (at least ${100 * LEAST_FILL}%)`, ...fills]],
  );
  printTable(
    ['Estimate in USD, for a million HOT transactions', ...titles],
    rowsOf(DOLLARS, 1e6, (dollars) => figure(dollars, 3)),
  );
  printLargestFile(large);
  printTable(
    ['Estimate of each quota’s use, at a billion transactions a day', ...titles],
    rowsOf(SHARES, 1e9 / 86_400, (share) => `${figure(100 * share)}%`),
  );
}
