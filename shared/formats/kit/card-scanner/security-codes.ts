import { MONTH } from './look-alikes.ts';

/** Every label has one of these in it, and so the letter C, which the EDI splitter relies on. */
export const LABEL_PART = /C(?:\.?V|ID|SC|AV|OD|RYP)|SEC|VERIFIC/i;

const GAP = '[^A-Za-z\\d]';
const LABELS = [
  'C\\.?V\\.?[VCND]',
  'CCV|CVV[CV]|CV2|CAV2|C?CID|CSC',
  `(?:SEC(?:URITY|URE)?|CARD|VERIFICATION)${GAP}{0,2}CODE`,
  `(?:SECURITY|CARD${GAP}?VERIFICATION)(?=${GAP}{1,2}(?:N[OBRU]|DIGITS|VALUE))|CARD${GAP}?(?:SECURITY|VERIFICATION)`,
  `CODE(?=${GAP}ON${GAP}(?:THE${GAP})?BACK)`,
  'SICHERHEITSCODE|CRYPTOGRAMME(?: VISUEL)?|CODE DE S.CURIT.|C.DIGO DE SEGURIDAD|CODICE DI SICUREZZA',
].join('|');
const FILLER = `(?:${GAP}{0,4}(?:NO|NR|NBR|NUM|NUMBER|CODE|VALUE|DIGITS|IS|ON|THE|BACK|OF|CARD)){0,6}`;
const CODE = '(\\d{3,4})(?!\\d)';
const LABELLED = new RegExp(`((?<![A-Z])(?:${LABELS})(?:[ -]?2)?${FILLER}${GAP}{0,5})${CODE}`, 'gi');
/** Elsewhere, CV is an airline. */
const IN_PAYMENT = new RegExp(`(${GAP}CV)${CODE}`, 'g');

const hidden = (_: string, label: string, code: string): string => label + '*'.repeat(code.length);

export function hideLabelledCodes(text: string, isPayment = false): string {
  if (!LABEL_PART.test(text)) return text;
  const masked = text.replace(LABELLED, hidden);
  return isPayment ? masked.replace(IN_PAYMENT, hidden) : masked;
}

/** A line may end anywhere. */
const cut = (pattern: string): string => pattern.replaceAll('~', '\\n?');
const NAMED_MONTH = '(?:JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)[A-Z]{0,6}';
const EXPIRY_WORDS = `(?:(?:EXP[A-Z]{0,7}|EX|ED|VALID|VAL|GOOD|THRU|UNTIL|TO|DATE|D|E)${GAP}{0,4}){0,3}`;
/** With its month or its year first, or a placeholder, or hidden already. */
const EXPIRY = cut(
  `(?:(?:0~[1-9]|1~[0-2]|[1-9](?=/)|${NAMED_MONTH})${GAP}{0,3}(?:2~0~)?\\d~\\d|(?:20)?[2-4]\\d${GAP}?${MONTH}|0000|9999|\\*{4,6})`,
);
/** Next to a card, these words are enough. */
const SHORT_LABEL = `(?:(?:CV|SC|SEC|CODE|PIN|SECURITY)${FILLER}${GAP}{0,4})`;
/** Decimals make it an amount, and a month a date. */
const BARE_CODE = cut(`(\\d~\\d~\\d(?:~\\d)?)(?!\\d|[.,]\\d\\d(?!\\d)|${NAMED_MONTH})`);
const AFTER_EXPIRY = new RegExp(`${GAP}{0,4}${EXPIRY_WORDS}${EXPIRY}${GAP}{0,4}${SHORT_LABEL}?${BARE_CODE}`, 'iy');
const AFTER_CARD = new RegExp(`${GAP}{1,4}(?:${SHORT_LABEL}|(?!${EXPIRY}(?!\\d)))${BARE_CODE}`, 'iy');

/** Where the security code stands that follows a card and its expiry, or the card alone. The card ends at `end`. */
export function codeAfter(text: string, end: number, isPayment: boolean): [from: number, to: number] | undefined {
  AFTER_EXPIRY.lastIndex = AFTER_CARD.lastIndex = end;
  const afterExpiry = AFTER_EXPIRY.exec(text);
  const match = afterExpiry ?? AFTER_CARD.exec(text);
  // A payment line gives its amount there, which has no decimals in some currencies.
  if (!match || (isPayment && !afterExpiry && /^ +\d+$/.test(match[0]))) return undefined;
  const to = end + match[0].length;
  return [to - (match[1]?.length ?? 0), to];
}
