import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { PartnerSettings } from '../../events/partner.ts';
import { lockDataFolder, noteRunningStack } from '../../local/data-folder.ts';
import { startStack } from '../../local/stack.ts';
import { expectCount, HOTDROP, measure } from '../measure.ts';
import { figure, printTable, verdict } from '../report.ts';
import type { Workspace } from '../workspace.ts';

const MOST_MIB = 300;

/** Publishes a large HOT, sends it again with one passenger renamed near its end, and compares the two. */
export async function run(workspace: Workspace): Promise<void> {
  const file = await workspace.generate('iata-hot', 52e6);
  const [original, corrected] = [readFileSync(file.path), readFileSync(file.path)];
  const at = corrected.lastIndexOf('HOSHINO/REN');
  corrected.write('HOSHINA', at);
  const ticket = /9992\d{9}/.exec(corrected.toString('latin1', corrected.lastIndexOf('\n', at), at))?.[0];

  const dataDir = join(workspace.folder, 'diff');
  const unlock = lockDataFolder(dataDir);
  const stack = await startStack({ without: ['index', 'settle'] });
  try {
    const { services } = stack;
    // Nobody reads the consumers' queues here.
    services.config.routes = [];
    noteRunningStack(dataDir, stack);
    await services.partners.save(PartnerSettings.parse({ id: 'bsp' }));
    stack.startFunctions();
    for (const [name, bytes] of Object.entries({ original, corrected })) {
      await services.dropBucket.put(`inbox/bsp/${name}.hot`, bytes, 'text/plain');
      await stack.idle();
    }
    const [held] = (await services.drops.list({ status: 'held' })).items;
    const usage = await measure(
      workspace,
      [HOTDROP, 'diff', held?.dropId ?? '', '--json', '--data', dataDir],
      async (output) => {
        const { added, removed, changed, unchanged } = JSON.parse(await text(output));
        expectCount('unchanged tickets', file.events - 1, unchanged);
        expectCount('differing tickets', 1, added.length + removed.length + changed.length);
        if (!ticket || changed[0].subject !== ticket)
          throw new Error(`Expected ticket ${ticket}, found ${changed[0].subject}`);
      },
    );
    printTable(
      ['`hotdrop diff`', 'CPU', `Peak (under ${MOST_MIB})`],
      [
        [
          `Two HOTs of ${figure(file.bytes / 1e6)} MB and ${figure(file.events)} tickets, of which one differs`,
          `${figure(usage.cpuSeconds, 1)} s`,
          `${figure(usage.peakMib)} MiB: ${verdict('memory of diff', usage.peakMib < MOST_MIB)}`,
        ],
      ],
    );
  } finally {
    await stack.stop();
    unlock();
  }
}
