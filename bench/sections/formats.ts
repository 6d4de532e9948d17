import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { countLines, expectCount, HOTDROP, measure, type Usage } from '../measure.ts';
import { figure, printTable, verdict } from '../report.ts';
import { type BenchFile, GENERATORS, type Workspace } from '../workspace.ts';

const MOST = { peakMib: 200, time: 11 };

/** A reader that stops for a second after each 32 MB. */
async function* slowly(output: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let bytes = 0;
  for await (const chunk of output) {
    yield chunk;
    bytes += chunk.length;
    if (bytes < 32e6) continue;
    bytes = 0;
    await sleep(1000);
  }
}

const parse = (workspace: Workspace, { path, events }: BenchFile, isSlow: boolean): Promise<Usage> =>
  measure(workspace, [HOTDROP, 'parse', path], async (output) =>
    expectCount('events', events, await countLines(isSlow ? slowly(output) : output)),
  );

async function gzipped(file: BenchFile): Promise<BenchFile> {
  const path = `${file.path}.gz`;
  await pipeline(createReadStream(file.path), createGzip({ level: 1 }), createWriteStream(path));
  return { ...file, path };
}

async function rowOf(workspace: Workspace, name: string, variant?: 'slow reader' | 'gzipped'): Promise<string[]> {
  const title = `\`${name}\`${variant ? `, ${variant}` : ''}`;
  const isSlow = variant === 'slow reader';
  async function generate(bytes: number): Promise<BenchFile> {
    const plain = await workspace.generate(name, bytes);
    return variant === 'gzipped' ? gzipped(plain) : plain;
  }
  const smallFile = await generate(workspace.megabytes * 1e6);
  const small = await parse(workspace, smallFile, isSlow);
  const inspected = isSlow ? undefined : await measure(workspace, [HOTDROP, 'inspect', smallFile.path]);
  const file = await generate(10 * smallFile.bytes);
  const large = await parse(workspace, file, isSlow);

  console.error(`${title}: ${figure(small.peakMib)} and ${figure(large.peakMib)} MiB`);
  const [growth, time] = [large.peakMib / small.peakMib - 1, large.cpuSeconds / small.cpuSeconds];
  const isMet = Math.max(small.peakMib, large.peakMib) < MOST.peakMib && time <= MOST.time;
  return [
    title,
    inspected ? figure(smallFile.bytes / 1e6 / inspected.cpuSeconds) : '',
    figure(file.bytes / 1e6 / large.cpuSeconds, 1),
    figure(file.events / large.cpuSeconds),
    `${figure(small.peakMib)}, ${figure(large.peakMib)}`,
    `${Math.round(100 * growth)}%`,
    figure(time, 1),
    verdict(`memory and time of ${title}`, isMet),
  ];
}

export async function run(workspace: Workspace): Promise<void> {
  const rows: string[][] = [];
  const names = workspace.only ? [workspace.only] : [...GENERATORS.keys()];
  for (const name of names.sort()) rows.push(await rowOf(workspace, name));
  if (names.includes('iata-hot'))
    for (const variant of ['slow reader', 'gzipped'] as const) rows.push(await rowOf(workspace, 'iata-hot', variant));
  printTable(
    [
      'File',
      '`inspect`, MB/s',
      '`parse`, MB/s',
      'Events/s',
      `Peak MiB at ${workspace.megabytes} and ${10 * workspace.megabytes} MB (under ${MOST.peakMib})`,
      'Growth',
      `Times the CPU (at most ${MOST.time})`,
      'Targets',
    ],
    rows,
  );
}
