import { createReadStream, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { PartnerSettings } from '../../events/partner.ts';
import { startStack } from '../../local/stack.ts';
import { countLines, expectCount, HOTDROP, measure } from '../measure.ts';
import { figure, median, printTable, verdict } from '../report.ts';
import type { Workspace } from '../workspace.ts';

const MOST_SECONDS = { run: 30, drop: 1 };
const DROPS = 15;

async function runLargeFile(workspace: Workspace): Promise<string[]> {
  const file = await workspace.generate('iata-hot', 52e6);
  const out = join(workspace.folder, 'out');
  const { wallSeconds } = await measure(workspace, [HOTDROP, 'run', file.path, '--out', out]);
  expectCount('events', file.events, await countLines(createReadStream(join(out, 'events.ndjson'))));
  rmSync(out, { recursive: true });
  return [
    `\`hotdrop run\` on a HOT of ${figure(file.bytes / 1e6)} MB, ${figure(file.events)} events`,
    figure(wallSeconds, 1),
    `under ${MOST_SECONDS.run}: ${verdict('run on a large HOT', wallSeconds < MOST_SECONDS.run)}`,
  ];
}

async function dropSmallFiles(workspace: Workspace): Promise<string[][]> {
  const file = await workspace.generate('iata-hot', 1000);
  const stack = await startStack();
  const { partners, dropBucket, queues } = stack.services;
  const seconds: number[] = [];
  try {
    stack.startFunctions();
    for (let drop = 0; drop < DROPS; drop++) {
      // From one partner, the same file would be a duplicate.
      await partners.save(PartnerSettings.parse({ id: `partner-${drop}` }));
      const started = performance.now();
      await dropBucket.put(`inbox/partner-${drop}/daily.hot`, readFileSync(file.path), 'text/plain');
      for (let events = 0; events < file.events; ) {
        const messages = await queues.receive(stack.outputs.transactions, { waitSeconds: 10, hideSeconds: 600 });
        if (messages.length === 0) expectCount('events', file.events, events);
        events += messages.length;
      }
      seconds.push((performance.now() - started) / 1000);
      await stack.idle();
    }
  } finally {
    await stack.stop();
  }
  const slowest = Math.max(...seconds);
  return [
    [`From the drop of ${file.events} tickets to the last event, median of ${DROPS}`, figure(median(seconds), 2), ''],
    [
      'The slowest of them',
      figure(slowest, 2),
      `under ${MOST_SECONDS.drop}: ${verdict('from drop to last event', slowest < MOST_SECONDS.drop)}`,
    ],
  ];
}

export async function run(workspace: Workspace): Promise<void> {
  printTable(
    ['On the embedded stack', 'Seconds', 'Target'],
    [await runLargeFile(workspace), ...(await dropSmallFiles(workspace))],
  );
}
