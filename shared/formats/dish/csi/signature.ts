import { cell, type Layout } from '../../kit/fixed-width.ts';
import type { Signature } from '../../kit/format.ts';
import { quote } from '../../kit/issues.ts';
import { decodeRow } from '../common/rows.ts';
import { LAYOUTS } from './layouts.ts';

/** The revision that a file header names, after names that may be in UTF-8. */
function revisionOf(head: string): string | undefined {
  const header = /^CFH\d{8}.{0,200}/.exec(head)?.[0];
  return header && cell(decodeRow(header, LAYOUTS.get('CFH') as Layout, 0, 1), 'REVN');
}

export const signature: Signature = {
  id: 'iata-csi',
  title: 'IATA CSI',
  ebcdic: '037',
  sniff: (head) => revisionOf(head) === '230',
  refusal(head) {
    const revision = revisionOf(head);
    if (revision === undefined) return undefined;
    return `The file starts like a CSI: expected revision 230 in its CFH, found ${quote(revision)}`;
  },
};
