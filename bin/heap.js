// Reading keeps almost nothing alive, but V8 sizes its heap by the machine, and on a large one lets hundreds of MiB of
// garbage pile up. Its settings can be given safely only when Node starts, so for large input the command starts again.
import { statSync } from 'node:fs';

const READING = ['parse', 'inspect', 'reconcile'];
/** A packed file of this size may hold a hundred times as much. */
const LARGE_BYTES = 1024 * 1024;

const SMALL_HEAP = '--max-semi-space-size=8';
/** These save a few percent of CPU on short-lived objects. Node refuses a flag that its V8 lacks, so they go by version. */
const TUNING = {
  24: [
    '--min-semi-space-size=8',
    '--initial-old-space-size=32',
    '--no-parallel-scavenge',
    '--no-allocation-site-pretenuring',
    '--invocation-count-for-turbofan=80000',
  ],
};

/** On a busy machine, marking in the background falls behind, and the heap grows meanwhile. */
const EAGER_COLLECTION = { 24: ['--heap-growing-percent=15', '--no-incremental-marking'] };

function sizeOf(argument) {
  if (argument === '-') return LARGE_BYTES;
  // The shell's <(...) names a descriptor that another process would not inherit.
  if (/^\/(?:dev|proc\/self)\/fd\//.test(argument)) return Number.NEGATIVE_INFINITY;
  try {
    const stats = statSync(argument);
    return stats.isFile() ? stats.size : LARGE_BYTES;
  } catch {
    // Most arguments are no paths.
    return 0;
  }
}

/** The flags to start Node again with, or none. Node 20 keeps its young generation small by itself. */
export function heapFlags([command, ...rest], major) {
  const isSet = `${process.execArgv} ${process.env.NODE_OPTIONS}`.includes('semi-space');
  if (major < 22 || isSet) return [];
  // Its files are in the archive, where their size cannot be seen from here. The AWS SDK leaves less room for garbage.
  if (command === 'diff') return ['--max-semi-space-size=2', ...(EAGER_COLLECTION[major] ?? [])];
  if (!READING.includes(command)) return [];
  return rest.reduce((sum, argument) => sum + sizeOf(argument), 0) < LARGE_BYTES
    ? []
    : [SMALL_HEAP, ...(TUNING[major] ?? [])];
}
