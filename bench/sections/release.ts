import { join } from 'node:path';
import { HOTDROP, measure } from '../measure.ts';
import { figure, median, printTable, verdict } from '../report.ts';
import type { Workspace } from '../workspace.ts';

const FILES = ['iata-hot', 'amadeus-air', 'galileo-mir', 'sabre-iur', 'x12', 'edifact'];
const MOST = 1.1;
const ROUNDS = 3;

/** The two take turns on one core, so that whatever slows the machine slows both. */
async function ratioOf(workspace: Workspace, beside: string, args: string[]): Promise<number> {
  const ratios: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [ours, theirs] = await Promise.all([
      measure(workspace, [HOTDROP, ...args], undefined, true),
      measure(workspace, [join(beside, HOTDROP), ...args], undefined, true),
    ]);
    ratios.push(ours.cpuSeconds / theirs.cpuSeconds);
  }
  return median(ratios);
}

export async function run(workspace: Workspace): Promise<void> {
  const { beside, only, megabytes } = workspace;
  if (!beside) return;
  const rows: string[][] = [];
  for (const name of only ? [only] : FILES) {
    const { path } = await workspace.generate(name, megabytes * 1e6);
    const row = [`\`${name}\``];
    for (const command of ['parse', 'inspect']) {
      const ratio = await ratioOf(workspace, beside, [command, path]);
      const hasTarget = command === 'parse' || name === 'x12' || name === 'edifact';
      row.push(
        `${figure(ratio, 2)}${hasTarget ? `: ${verdict(`${command} of ${name} beside the release`, ratio <= MOST)}` : ''}`,
      );
    }
    rows.push(row);
  }
  printTable([`CPU against the first release, ${megabytes} MB (at most ${MOST})`, '`parse`', '`inspect`'], rows);
}
