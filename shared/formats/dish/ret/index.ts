import type { Format } from '../../kit/format.ts';
import { lookUp } from '../../kit/text.ts';
import { RECORD_NAMES, RET_ELEMENTS } from './layouts.ts';
import { openRet, type RetState } from './reader.ts';
import { signature } from './signature.ts';

/** What a ticketing system reports to a BSP: DISH revisions 23, 22 and 20.3, and the refund mass load. */
export const ret: Format<RetState> = {
  ...signature,
  revision: 2,
  open: openRet,
  describe: (tag, field) =>
    field === undefined ? lookUp(RECORD_NAMES, tag) : lookUp(RET_ELEMENTS, String(field))?.[2],
};
