import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import type { TransactionEvent } from '../../events/event.ts';
import { countLines, expectCount, HOTDROP, measure, type Usage } from '../measure.ts';
import { figure, median, printTable, verdict } from '../report.ts';
import type { BenchFile, Workspace } from '../workspace.ts';

const BYTES = 50e6;
const ROUNDS = 5;

/** `parse` and `inspect` are the most CPU time that each may take, against the peer. It prints a line for each `unit`. */
const CONTESTS = [
  { title: 'X12 322', file: 'x12', peer: 'x12-parser', unit: '~SE*', parse: 1, inspect: 0.4 },
  { title: 'HOT', file: 'iata-hot', peer: '@evologi/fixed-width', unit: '\n', parse: 2, inspect: 1 },
  { title: 'EDIFACT PAXLST', file: 'edifact', peer: 'edifact', unit: "'UNT+", parse: 2.5, inspect: 0.8 },
];

/** Every transaction must come in order, with a record, and with each record or segment of its bytes in `fields`. */
async function checkEvents(output: Readable, file: BenchFile, content: string): Promise<void> {
  const terminator = content.endsWith('\n') ? '\n' : new RegExp(`(?<!\\?)${content.at(-1)}`);
  let index = 0;
  for await (const line of createInterface({ input: output })) {
    const { subject, data }: TransactionEvent = JSON.parse(line);
    const sent = content.slice(data.origin.offset, data.origin.offset + data.origin.length).split(terminator);
    const tags = data.fields.map(({ tag }) => tag.slice(0, 3));
    let at = 0;
    const hasFields = sent.slice(0, -1).every((record) => {
      at = tags.indexOf(/^\w{2,3}/.exec(record)?.[0] ?? '', at) + 1;
      return at > 0;
    });
    if (data.index !== index || !subject || !data.record || sent.length < 2 || !hasFields)
      throw new Error(`Event ${index} is incomplete`);
    index++;
  }
  expectCount('events', file.events, index);
}

const cpuOf = (runs: Usage[]): number => median(runs.map(({ cpuSeconds }) => cpuSeconds));
const peakOf = (runs: Usage[]): number => median(runs.map(({ peakMib }) => peakMib));

export async function run(workspace: Workspace): Promise<void> {
  const rows: string[][] = [];
  for (const contest of CONTESTS) {
    const file = await workspace.generate(contest.file, BYTES);
    const content = readFileSync(file.path, 'latin1');
    const commands = {
      peer: [workspace.script('peer'), contest.peer, file.path],
      parse: [HOTDROP, 'parse', file.path],
      inspect: [HOTDROP, 'inspect', file.path],
    };
    await measure(workspace, commands.parse, (output) => checkEvents(output, file, content));
    await measure(workspace, commands.peer, async (output) =>
      expectCount(`lines from ${contest.peer}`, content.split(contest.unit).length - 1, await countLines(output)),
    );

    const runs = { peer: [] as Usage[], parse: [] as Usage[], inspect: [] as Usage[] };
    for (let round = 0; round < ROUNDS; round++)
      for (const who of ['peer', 'parse', 'inspect'] as const) runs[who].push(await measure(workspace, commands[who]));

    const used = (usages: Usage[]): string[] => [figure(cpuOf(usages), 2), figure(peakOf(usages))];
    rows.push([contest.title, `\`${contest.peer}\``, ...used(runs.peer), '', '']);
    for (const command of ['parse', 'inspect'] as const) {
      const ratio = cpuOf(runs[command]) / cpuOf(runs.peer);
      const outcome = verdict(`${command} on ${contest.title}`, ratio <= contest[command]);
      const target = `at most ${figure(contest[command], 1)}: ${outcome}`;
      rows.push(['', `\`hotdrop ${command}\``, ...used(runs[command]), figure(ratio, 2), target]);
    }
  }
  printTable([`${BYTES / 1e6} MB of`, 'Read by', 'CPU, s', 'Peak, MiB', 'CPU against the peer', 'Target'], rows);
}
