import { getHeapSpaceStatistics, type HeapSpaceInfo, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const MIB = 1024 * 1024;
/** Each half of the young generation doubles until it is past this. */
const SEMI_SPACE_BYTES = 6 * MIB;
/** How far the old generation may grow between collections. */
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

/** V8 waits for some 15 MiB of old garbage and then takes as much again to collect it, which only a large file gets to. */
function collectEarly(): (old: HeapSpaceInfo) => void {
  let collect: (() => void) | undefined;
  let live = Number.POSITIVE_INFINITY;
  return ({ space_used_size: used }) => {
    live = Math.min(live, used);
    if (used < live + Math.max(GARBAGE.bytes, live * GARBAGE.share)) return;
    if (!collect) {
      setFlagsFromString('--expose-gc');
      collect = runInNewContext('gc') as () => void;
    }
    collect();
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

  const [onYoung, onOld] = [capYoungGeneration(), collectEarly()];
  setInterval(() => {
    for (const space of getHeapSpaceStatistics()) {
      if (space.space_name === 'new_space') onYoung(space);
      else if (space.space_name === 'old_space') onOld(space);
    }
  }, 10).unref();
}
