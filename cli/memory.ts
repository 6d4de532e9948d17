import { getHeapSpaceStatistics, getHeapStatistics, type HeapSpaceInfo, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { MIB } from '../shared/formats/kit/limits.ts';

/** Each half of the young generation doubles until it is past this. */
const SEMI_SPACE_BYTES = 6 * MIB;
/** How much may pile up between collections. */
const GARBAGE = { bytes: 4 * MIB, share: 0.25 };

function capYoungGeneration(): (young: HeapSpaceInfo) => void {
  let factor = 2;
  return (young) => {
    // Its own size counts the idle half only at times.
    const wanted = young.space_used_size + young.space_available_size < SEMI_SPACE_BYTES ? 2 : 1;
    if (wanted !== factor) setFlagsFromString(`--semi-space-growth-factor=${wanted}`);
    factor = wanted;
  };
}

let collect: ((options?: { type: 'minor' }) => void) | undefined;

/** Gives a watch over a size, which collects garbage whenever that has grown enough since its lowest. */
function collectEarly(options?: { type: 'minor' }): (used: number) => void {
  let live = Number.POSITIVE_INFINITY;
  return (used) => {
    live = Math.min(live, used);
    if (used < live + Math.max(GARBAGE.bytes, live * GARBAGE.share)) return;
    if (!collect) {
      setFlagsFromString('--expose-gc');
      collect = runInNewContext('gc');
    }
    if (options) collect?.(options);
    else collect?.();
    live = Number.POSITIVE_INFINITY;
  };
}

/**
 * Reading keeps almost nothing alive, but V8 sizes its heap by the machine, and on a large one lets a few hundred MiB
 * of garbage pile up. The usual flags work only at Node's start; these are read while it runs.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=50');
  // Every transaction is short-lived, though a batch of them may survive one collection together.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // So little survives a collection that waking other threads for it costs more than it saves.
  setFlagsFromString('--no-parallel-scavenge');
  // A command is short-lived, so compiling all but its hottest code once more costs more than it saves.
  if (process.versions.node.startsWith('24.')) setFlagsFromString('--invocation-count-for-turbofan=40000');

  const onYoung = capYoungGeneration();
  // V8 waits for some 15 MiB of old garbage and keeps the pages that it took to collect it. Only a large file gets there.
  const onOld = collectEarly();
  // Copying a pipe or unpacking leaves buffers behind, and makes too few objects to set a collection off.
  const onBuffers = collectEarly({ type: 'minor' });
  setInterval(() => {
    for (const space of getHeapSpaceStatistics()) {
      if (space.space_name === 'new_space') onYoung(space);
      else if (space.space_name === 'old_space') onOld(space.space_used_size);
    }
    onBuffers(getHeapStatistics().external_memory);
  }, 10).unref();
}
