import type { Format } from '../../kit/format.ts';
import { lookUp } from '../../kit/text.ts';
import { CSI_ELEMENTS, RECORDS } from './layouts.ts';
import { type CsiState, openCsi } from './reader.ts';
import { signature } from './signature.ts';

/** The card sales file that a BSP writes for a card scheme or an airline: DISH revision 23. */
export const csi: Format<CsiState> = {
  ...signature,
  revision: 2,
  open: openCsi,
  describe: (tag, field) =>
    field === undefined ? lookUp(RECORDS, tag)?.[0] : lookUp(CSI_ELEMENTS, String(field))?.[2],
};
