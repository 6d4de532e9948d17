import { edifactSegments } from '../../../examples/sources/edi/edi-writer.ts';
import { flightSegments, PAXLST } from '../../../examples/sources/edi/edifact.ts';
import type { Generated } from '../../generated.ts';
import { nthPerson } from './edifact.ts';

/** One passenger list that fills the whole file. */
export function* generate(bytes: number): Generated {
  let [written, segments, people] = [0, 0, 0];
  function* message(): Generator<string> {
    yield `UNH+1+${PAXLST}`;
    yield* flightSegments('ZZ417');
    while (written < bytes) yield* nthPerson(people++);
    yield `CNT+42:${people}`;
    // The UNB is among the segments so far, and takes the place of the UNT in the count.
    yield `UNT+${segments}+1`;
  }
  for (const segment of edifactSegments([message()])) {
    written += segment.length + 1;
    segments++;
    yield `${segment}'`;
  }
  return people;
}
