import type { Format } from '../../kit/format.ts';
import { lookUp } from '../../kit/text.ts';
import { ELEMENTS } from '../common/elements.ts';
import { RECORDS } from './layouts.ts';
import { type HotState, openHot } from './reader.ts';
import { signature } from './signature.ts';

/** The airline's accounting file from a BSP: DISH revisions 23 and 22. */
export const hot: Format<HotState> = {
  ...signature,
  revision: 2,
  open: openHot,
  describe: (tag, field) => (field === undefined ? lookUp(RECORDS, tag)?.[0] : lookUp(ELEMENTS, String(field))?.[2]),
};
