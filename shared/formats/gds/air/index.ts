import type { Format } from '../../kit/format.ts';
import { lookUp } from '../../kit/text.ts';
import { inWords } from '../common/columns.ts';
import { type GdsState, openRecords } from '../common/reader.ts';
import { LINES } from './layouts.ts';
import { positionsOf } from './lines.ts';
import { readAir } from './record.ts';
import { RECORD_START, signature } from './signature.ts';

/** The header of a second or later block, which carries on the record before it. */
const LATER_BLOCK = /^(?:[^;]*;){6}(?!00[01])\d{6}/;

function describe(tag: string, field?: string | number): string | undefined {
  if (field === undefined) return lookUp<readonly [string, unknown]>(LINES, tag)?.[0];
  const name = Object.entries(positionsOf(tag)).find(([, position]) => position === Number(field))?.[0];
  return name && inWords(name);
}

/** The Amadeus Interface Record, versions 206 and 207. */
export const air: Format<GdsState> = {
  ...signature,
  revision: 2,
  open: openRecords({
    name: 'AIR',
    starts: ({ bytes }, open) => RECORD_START.test(bytes) && (open.length === 0 || !LATER_BLOCK.test(bytes)),
    endLine: /^ENDX?\s*$/,
    read: readAir,
  }),
  describe,
};
