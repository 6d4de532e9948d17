import type { Signature } from '../kit/format.ts';
import { lookUp } from '../kit/text.ts';
import { firstText } from '../type-b/common/envelope.ts';
import { OTHER_COMMANDS, RECORD_NAMES } from './names.ts';

/** On a tape, the lengths of the block and the record come first. */
const BATCH_START = /^(?:..\x00\x00){0,2} {0,8}RTC (\d\d)\//s;
export const SPEC200_START = /^[12][JR][136JLO][A-Z0-9]{5}\d{5}.{4} {11}/;

export const kindOf = (head: string): 'batch' | 'spec200' | 'messages' =>
  BATCH_START.test(head) ? 'batch' : SPEC200_START.test(head) ? 'spec200' : 'messages';

export function codeOf(text: string): string {
  const slash = text.indexOf('/');
  return (slash < 0 ? text : text.slice(0, slash)).trim();
}

export const isCommand = (text: string): boolean =>
  /^[APRSW]1[A-Z]{5,7}(?:\/|$)/.test(text) || OTHER_COMMANDS.has(codeOf(text));

export const signature: Signature = {
  id: 'spec2000',
  title: 'ATA SPEC2000',
  ebcdic: '037',
  sniff(head) {
    if (kindOf(head) === 'spec200') return true;
    if (kindOf(head) === 'batch') return lookUp(RECORD_NAMES, `RTC ${BATCH_START.exec(head)?.[1]}`) !== undefined;
    const [identifier, next] = firstText(head);
    return identifier === 'CAM' && next.includes('/') && isCommand(next);
  },
  refusal(head) {
    const type = BATCH_START.exec(head)?.[1];
    return (
      type &&
      `This is a SPEC2000 batch file of the record type ${type}. Expected procurement data, a discount matrix or contract parts`
    );
  },
};
