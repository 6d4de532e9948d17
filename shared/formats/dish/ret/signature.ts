import type { Signature } from '../../kit/format.ts';
import { quote } from '../../kit/issues.ts';

export const REVISIONS = ['230', '220', '203', '201'] as const;

const revisionOf = (head: string): string | undefined =>
  /^1\d{6}[A-Z\d ]{4}(\d{3})[A-Z ]{4}\d{10}[A-Z ]{2}/.exec(head)?.[1];

export const signature: Signature = {
  id: 'iata-ret',
  title: 'IATA RET',
  ebcdic: '037',
  sniff: (head) => (REVISIONS as readonly string[]).includes(revisionOf(head) ?? ''),
  refusal(head) {
    const revision = revisionOf(head);
    if (revision) return `The file starts like a RET: expected revision 203, 220 or 230, found ${quote(revision)}`;
    return /^2\d{14}(?:CNJ| {3})[A-Z ]{4}\d{6}/.test(head)
      ? 'The file holds RET records but starts with an IT02: expected an IT01 header, which names the revision'
      : undefined;
  },
};
