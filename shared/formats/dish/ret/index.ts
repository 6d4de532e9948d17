import type { Format } from '../../kit/format.ts';
import { quote } from '../../kit/issues.ts';
import { lookUp } from '../../kit/text.ts';
import { LAYOUTS, RECORD_NAMES, RET_ELEMENTS } from './layouts.ts';
import { openRet, type RetState } from './reader.ts';

const revisionOf = (head: string): string | undefined =>
  /^1\d{6}[A-Z\d ]{4}(\d{3})[A-Z ]{4}\d{10}[A-Z ]{2}/.exec(head)?.[1];

/** What a ticketing system reports to a BSP: DISH revisions 23, 22 and 20.3, and the refund mass load. */
export const ret: Format<RetState> = {
  id: 'iata-ret',
  title: 'IATA RET',
  revision: 2,
  ebcdic: '037',
  sniff: (head) => lookUp(LAYOUTS, revisionOf(head)) !== undefined,
  refusal(head) {
    const revision = revisionOf(head);
    if (revision) return `The file starts like a RET: expected revision 203, 220 or 230, found ${quote(revision)}`;
    return /^2\d{14}(?:CNJ| {3})[A-Z ]{4}\d{6}/.test(head)
      ? 'The file holds RET records but starts with an IT02: expected an IT01 header, which names the revision'
      : undefined;
  },
  open: openRet,
  describe: (tag, field) =>
    field === undefined ? lookUp(RECORD_NAMES, tag) : lookUp(RET_ELEMENTS, String(field))?.[2],
};
