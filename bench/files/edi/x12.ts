import { x12Segments, x12Set } from '../../../examples/sources/edi/edi-writer.ts';
import { containerLoop } from '../../../examples/sources/edi/x12.ts';
import type { Generated } from '../../generated.ts';

const STATUSES = ['I', 'AL', 'RL', 'AR', 'UR', 'OA'];
const RAMPS = ['USTIW*TACOMA*US***WA', 'USCHI*CHICAGO*US***IL', 'USMEM*MEMPHIS*US***TN'];

/** 322 sets of one container each. */
export function* generate(bytes: number): Generated {
  let [written, count] = [0, 0];
  function* sets(): Generator<string[]> {
    while (written < bytes) {
      const n = ++count;
      const status = `Q5*${STATUSES[n % 6]}*202601${10 + (n % 18)}*${10 + (n % 14)}${10 + (n % 50)}*LT**TACOMA*WA*US`;
      const container = `BGUU${100_000 + ((n * 7919) % 900_000)}`;
      yield x12Set('322', n, [status, ...containerLoop(container, 9000 + (n % 50_000), RAMPS[n % 3] ?? '')]);
    }
  }
  for (const segment of x12Segments(sets())) {
    written += segment.length + 1;
    yield `${segment}~`;
  }
  return count;
}
