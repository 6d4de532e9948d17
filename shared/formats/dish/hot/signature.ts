import type { Signature } from '../../kit/format.ts';
import { quote } from '../../kit/issues.ts';

export const signature: Signature = {
  id: 'iata-hot',
  title: 'IATA HOT',
  ebcdic: '037',
  sniff: (head) => /^BFH\d{8}01.{6}2[23]0/.test(head),
  refusal(head) {
    if (/^BFH\d{8}01.{6} {2}203/.test(head)) {
      return 'This is a HOT of DISH revision 20.3, whose fields stand in other columns. Expected revision 22 or 23';
    }
    const revision = /^BFH\d{8}01.{6}(.{3})/.exec(head)?.[1];
    if (revision)
      return `The file starts like a HOT but is no DISH 22 or 23: expected revision 220 or 230 in its BFH01, found ${quote(revision)}`;
    return /^BFH\d/.test(head)
      ? 'The file starts with BFH but is no DISH HOT: expected an eight-digit sequence number, 01 and a revision'
      : undefined;
  },
};
