import {
  isCardNumber,
  knownCardsMask,
  maskAcross,
  maskCardNumber,
  maskPaymentText,
  maskText,
  maskUnparsed,
  maskValue,
} from '../../kit/cards.ts';
import { mod7 } from '../../kit/check-digits.ts';
import { cell, type Field, type Row, withCell } from '../../kit/fixed-width.ts';

/** Text that runs on from one record into the next of its type. */
const CONTINUED = new Set(['FPIN', 'ENRS', 'FRCA', 'EMRM', 'TXIN', 'remark']);

/** A scheme's transaction id has up to 15 digits, and may look like a card of that length. */
const maskTransactionId = (text: string): string => text.replace(/\d{16,}/g, maskValue);

/** On an exchange the account field holds the old document, its check digit and its coupons. */
function holdsDocument(row: Row, field: Field, value: string): boolean {
  const occurrence = row.layout.byName[field.name]?.indexOf(field);
  if (!cell(row, 'FPTP', occurrence).startsWith('EX')) return false;
  return !isCardNumber(value) || mod7(value.slice(0, 13)) === Number(value[13]);
}

/** A filled field of kind `text`, in the row at `at`. */
interface Text {
  at: number;
  field: Field;
  value: string;
}

function replace(rows: Row[], { at, field, value }: Text, masked: string): void {
  if (masked !== value) rows[at] = withCell(rows[at] as Row, field, masked);
}

function maskTexts(rows: Row[], texts: readonly Text[], cards: readonly string[]): void {
  const maskKnown = knownCardsMask(cards);
  for (let first = 0, end = 1; first < texts.length; first = end++) {
    const text = texts[first] as Text;
    const { name } = text.field;
    const mask =
      name === 'FPIN'
        ? maskPaymentText
        : name === 'FPTI'
          ? maskTransactionId
          : CONTINUED.has(name)
            ? maskText
            : maskValue;
    while (texts[end]?.field.name === name && CONTINUED.has(name)) end++;
    if (end === first + 1) {
      replace(rows, text, mask(maskKnown(text.value)));
      continue;
    }
    const run = texts.slice(first, end);
    const lines = maskAcross(
      run.map(({ value }) => value),
      (line) => mask(maskKnown(line)),
    );
    for (const [i, each] of run.entries()) replace(rows, each, lines[i] ?? '');
  }
}

/** A transaction's rows with every card number masked. Rows that hold none are not copied. */
export function maskRows(rows: readonly Row[]): Row[] {
  const masked = rows.slice();
  const cards: string[] = [];
  const texts: Text[] = [];
  let isAnyTooLong = false;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as Row;
    const { layout, text } = row;
    if (text.length > layout.length) isAnyTooLong = true;
    for (let i = 0; i < layout.exposed.length; i++) {
      const field = layout.exposed[i] as Field;
      const value = text.slice(field.start, field.end);
      const content = value.trim();
      if (content === '') continue;
      if (field.kind === 'text') texts.push({ at, field, value });
      else if (field.kind === 'filler') replace(masked, { at, field, value }, maskUnparsed(value));
      else if (!holdsDocument(row, field, content)) {
        cards.push(content);
        replace(masked, { at, field, value }, maskCardNumber(value));
      }
    }
  }
  maskTexts(masked, texts, cards);
  // In a record that is too long the columns have moved, so a card may stand in any field.
  return isAnyTooLong
    ? masked.map((row) => (row.text.length > row.layout.length ? { ...row, text: maskUnparsed(row.text) } : row))
    : masked;
}
