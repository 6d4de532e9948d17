import { join } from 'node:path';
import { cpuAgainst, HOTDROP } from '../measure.ts';
import { figure, printTable, verdict } from '../report.ts';
import type { Workspace } from '../workspace.ts';

const FILES = ['iata-hot', 'amadeus-air', 'galileo-mir', 'sabre-iur', 'x12', 'edifact'];
const MEGABYTES = 50;
const MOST = 1.1;

export async function run(workspace: Workspace): Promise<void> {
  const { beside, only } = workspace;
  if (!beside) return;
  const rows: string[][] = [];
  for (const name of only ? [only] : FILES) {
    const { path } = await workspace.generate(name, MEGABYTES * 1e6);
    const row = [`\`${name}\``];
    for (const command of ['parse', 'inspect']) {
      const ratio = await cpuAgainst(workspace, [HOTDROP, command, path], [join(beside, HOTDROP), command, path]);
      const hasTarget = command === 'parse' || name === 'x12' || name === 'edifact';
      row.push(
        `${figure(ratio, 2)}${hasTarget ? `: ${verdict(`${command} of ${name} beside the release`, ratio <= MOST)}` : ''}`,
      );
    }
    rows.push(row);
  }
  printTable([`CPU against the first release, ${MEGABYTES} MB (at most ${MOST})`, '`parse`', '`inspect`'], rows);
}
