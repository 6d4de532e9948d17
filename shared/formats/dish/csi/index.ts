import { cell, type Layout } from '../../kit/fixed-width.ts';
import type { Format } from '../../kit/format.ts';
import { quote } from '../../kit/issues.ts';
import { lookUp } from '../../kit/text.ts';
import { decodeRow } from '../common/rows.ts';
import { CSI_ELEMENTS, LAYOUTS, RECORDS } from './layouts.ts';
import { type CsiState, openCsi } from './reader.ts';

/** The revision that a file header names, after names that may be in UTF-8. */
function revisionOf(head: string): string | undefined {
  const header = /^CFH\d{8}.{0,200}/.exec(head)?.[0];
  return header && cell(decodeRow(header, LAYOUTS.get('CFH') as Layout, 0, 1), 'REVN');
}

/** The card sales file that a BSP writes for a card scheme or an airline: DISH revision 23. */
export const csi: Format<CsiState> = {
  id: 'iata-csi',
  title: 'IATA CSI',
  revision: 2,
  ebcdic: '037',
  sniff: (head) => revisionOf(head) === '230',
  refusal(head) {
    const revision = revisionOf(head);
    if (revision === undefined) return undefined;
    return `The file starts like a CSI: expected revision 230 in its CFH, found ${quote(revision)}`;
  },
  open: openCsi,
  describe: (tag, field) =>
    field === undefined ? lookUp(RECORDS, tag)?.[0] : lookUp(CSI_ELEMENTS, String(field))?.[2],
};
