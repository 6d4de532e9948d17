import type { Signature } from '../../kit/format.ts';
import { unwrapped } from '../common/spelling.ts';

/** A group or set that was saved without its ISA shows its separator and terminator, and no other delimiter. */
export const BARE =
  /^(?:GS([*|^])[A-Z]{2}(?:\1[^*|^\r\n~]{0,15}){2}(?:\1[\dXT]{0,9}){4}\1[\w ]{0,12}|ST([*|^])\d{3}\2\w{1,9}(?:\2\w{1,35})?) *([\s\S])/;

/** An ISA, at the top or after the lines of a mail; or a set with no interchange. */
function sniff(head: string): boolean {
  if (/^\s*ISA([^\w\s]|[\x1c-\x1f\t])[\dZ ]{0,2}\1/.test(unwrapped(head.slice(0, 200)))) return true;
  if (BARE.test(head.slice(0, 200).trimStart())) return true;
  const at = head.search(/^[\x02 ]?ISA([^\w\s])\d\d\1.{10}\1\d\d\1.{10}\1/m);
  return at >= 0 && !/UN[ABH][^\w\s]/.test(head.slice(0, at));
}

export const signature: Signature = {
  id: 'x12',
  title: 'ASC X12',
  ebcdic: '037',
  sniff,
};
