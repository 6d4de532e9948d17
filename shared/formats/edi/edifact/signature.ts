import type { Signature } from '../../kit/format.ts';
import { unwrapped } from '../common/spelling.ts';

const HEADER =
  /^(?:UNA[^\w ]{2}[\s\S]{0,60}?UN[BGH]|UNB[^\w ][A-Z]{4}[^\w ]\d|UNB[+\x1d]|UNG[+\x1d][A-Z]{6}[+\x1d]|UNH[+\x1d][^+\x1d]{0,35}[+\x1d]\w{0,6}[:\x1f])/;

/** A header at the top, or at the start of a line after the address lines of a teletype message or a mail. */
function sniff(head: string): boolean {
  if (HEADER.test(unwrapped(head.slice(0, 400)).replace(/^[\x00-\x20]+/, ''))) return true;
  for (const { index, 0: start } of head.matchAll(/(?:^|\x02)[ \t]*(?=UN[ABH][^\w ])/gm)) {
    if (/ISA[^\w\s]/.test(head.slice(0, index))) return false;
    const candidate = unwrapped(head.slice(index + start.length, index + start.length + 400));
    if (HEADER.test(candidate) && !/^[A-Z]{3}\+/.test(head)) return true;
  }
  return false;
}

export const signature: Signature = {
  id: 'edifact',
  title: 'UN/EDIFACT',
  ebcdic: '037',
  sniff,
};
