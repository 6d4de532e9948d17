import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { median, sum } from './report.ts';
import type { Workspace } from './workspace.ts';

export const HOTDROP = 'bin/hotdrop.js';

export interface Usage {
  /** User and system time of all threads, and of any process that it starts. Their peaks are added up too. */
  cpuSeconds: number;
  wallSeconds: number;
  peakMib: number;
}

const ROUNDS = 3;
const CAN_PIN = spawnSync('taskset', ['-c', '0', 'true']).status === 0;

/** Runs Node in a fresh process, which must succeed. Without `read`, its output is thrown away. */
export async function measure(
  workspace: Workspace,
  args: readonly string[],
  read?: (output: Readable) => Promise<void>,
  isOnFirstCore = false,
): Promise<Usage> {
  const started = performance.now();
  const usage = join(workspace.folder, `usage-${randomUUID()}`);
  const node = [process.execPath, '--import', pathToFileURL(workspace.script('usage')).href, ...args];
  const [command = '', ...rest] = isOnFirstCore && CAN_PIN ? ['taskset', '-c', '0', ...node] : node;
  const child = spawn(command, rest, {
    stdio: ['ignore', read ? 'pipe' : 'ignore', 'pipe'],
    env: { ...process.env, HOTDROP_USAGE: usage },
  });
  const [, output, errors] = child.stdio as unknown as [null, Readable, Readable];
  const [[code], told] = await Promise.all([once(child, 'close'), text(errors), read?.(output)]);
  if (code !== 0) throw new Error(`${args.join(' ')} ended with ${code}: ${told}`);
  const processes: Usage[] = readFileSync(usage, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return {
    cpuSeconds: sum(processes.map((used) => used.cpuSeconds)),
    peakMib: sum(processes.map((used) => used.peakMib)),
    wallSeconds: (performance.now() - started) / 1000,
  };
}

/**
 * The median of our CPU time against theirs. Both take turns on one core, so that whatever slows the machine slows both.
 * Theirs runs `times` times in a row, which should last about as long as ours.
 */
export async function cpuAgainst(workspace: Workspace, ours: string[], theirs: string[], times = 1): Promise<number> {
  async function cpuOf(args: string[], runs: number): Promise<number> {
    let seconds = 0;
    for (let run = 0; run < runs; run++) seconds += (await measure(workspace, args, undefined, true)).cpuSeconds;
    return seconds / runs;
  }
  const ratios: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const [own, other] = await Promise.all([cpuOf(ours, 1), cpuOf(theirs, times)]);
    ratios.push(own / other);
  }
  return median(ratios);
}

export function expectCount(what: string, expected: number, found: number): void {
  if (found !== expected) throw new Error(`Expected ${expected} ${what}, found ${found}`);
}

export async function countLines(chunks: AsyncIterable<Buffer>): Promise<number> {
  let lines = 0;
  for await (const chunk of chunks) for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  return lines;
}
