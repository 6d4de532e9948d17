import { edifactMessage, edifactSegments } from '../../../examples/sources/edi/edi-writer.ts';
import { flightSegments, PAXLST, personSegments } from '../../../examples/sources/edi/edifact.ts';
import type { Generated } from '../../generated.ts';

const NAMES = ['VERMEULEN:ANOUK', 'OYELARAN:TUNDE', "D?'ANGELO:PIA", 'HOSHINO:REN', 'LINDQVIST:MAJA:ELIN'];
const COUNTRIES = ['NLD', 'NGA', 'ITA', 'JPN', 'SWE'];

export const nthPerson = (n: number): string[] =>
  personSegments({
    name: NAMES[n % 5] ?? '',
    gender: n % 2 === 0 ? 'F' : 'M',
    born: `${40 + (n % 60)}0${1 + (n % 9)}${10 + (n % 19)}`,
    country: COUNTRIES[n % 5] ?? '',
    locator: (n * 2_654_435 + 36 ** 6).toString(36).slice(-6).toUpperCase(),
    seat: `${1 + (n % 40)}${'ABCDEF'[n % 6]}`,
    passport: `P${10_000_000 + n}`,
  });

/** Passenger lists of 1 to 20 people each. */
export function* generate(bytes: number): Generated {
  let [written, people] = [0, 0];
  function* messages(): Generator<string[]> {
    for (let n = 1; written < bytes; n++) {
      const persons = Array.from({ length: 1 + (n % 20) }, () => nthPerson(people++));
      yield edifactMessage(PAXLST, n, [
        ...flightSegments(`ZZ${100 + (n % 900)}`),
        ...persons.flat(),
        `CNT+42:${persons.length}`,
      ]);
    }
  }
  for (const segment of edifactSegments(messages())) {
    written += segment.length + 1;
    yield `${segment}'`;
  }
  return people;
}
