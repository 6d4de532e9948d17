// From a row to the values of its fields, typed and masked.
import type { IssueCode } from '../../../events/issue-codes.ts';
import { maskCardNumber, maskKnownCards, maskText, maskValue } from '../kit/cards.ts';
import { passesLuhn } from '../kit/check-digits.ts';
import { quote } from '../kit/issues.ts';
import { isZero, negate } from '../kit/money.ts';
import { codeAt, isVisible } from '../kit/text.ts';
import { decoderOf } from './code-pages.ts';
import { type Convention, conventionOf } from './conventions.ts';
import { patternReader, readDate, readTime } from './dates.ts';
import { isDigits, isSpoilt, readImplied, readOverpunch, readPacked, readWritten } from './numbers.ts';
import { type Field, type Fit, isNumeric, type Layout, type Place, type Row } from './types.ts';

/** Begins a cell that a workbook holds as a number or a date, and whose spelling is therefore ours. */
export const TYPED = '\x01';

/** `isOfFile`: the fault puts the other rows in doubt too. */
export type OnFault = (field: Field, code: IssueCode, message: string, isOfFile?: boolean) => void;

export type FieldReader = (row: Row) => string | undefined;

/** A value in the wrong place may be a name or a card, so only what looks like a figure is shown. */
export const shown = (text: string): string =>
  /\p{L}{4}/u.test(text) || text.replace(/\D/g, '').length > 12 ? `a text of ${text.length} characters` : quote(text);

/** Null where the fault has been reported. */
type Parse = (text: string) => string | undefined | null;

function byConvention(field: Field, convention: Convention<string>, layout: Layout, fit: Fit, onFault: OnFault): Parse {
  const { key, choices, read, code, what } = convention;
  const chosen = layout[key] ?? fit[key];
  function refuse(problem: string): null {
    const setting = choices.map((choice) => `"${key}: ${choice}"`).join(' or ');
    onFault(field, code, `${problem}. Add ${setting} to the layout`, true);
    return null;
  }
  return (text) => {
    const value = chosen && read(text, chosen);
    if (value !== undefined || layout[key]) return value;
    const [first, second] = [read(text, choices[0]), read(text, choices[1])];
    if (chosen)
      return (first ?? second) === undefined
        ? undefined
        : refuse(`The rows differ in ${what}, as ${shown(text)} shows`);
    const isOpen = first !== undefined && second !== undefined && first !== second;
    return isOpen ? refuse(`The file does not show ${what} in ${shown(text)}`) : (first ?? second);
  };
}

const wholeOf = (value: ReturnType<Parse>): ReturnType<Parse> => value && /^(-?\d+)(?:\.0+)?$/.exec(value)?.[1];

function parserOf(field: Field, layout: Layout, fit: Fit, onFault: OnFault): Parse {
  const { type, places, pattern } = field;
  const convention = conventionOf(field);
  if (type === 'time') return readTime;
  if (type === 'overpunch') return (text) => readOverpunch(text, places ?? 0);
  if (type === 'date')
    return convention ? byConvention(field, convention, layout, fit, onFault) : (patternReader(pattern ?? '') as Parse);
  const isTable = layout.framing === 'table';
  if (!convention || (type === 'int' && !isTable)) return (text) => readImplied(text, places ?? 0);
  const written = byConvention(field, convention, layout, fit, onFault);
  if (type === 'int') return (text) => wholeOf(written(text));
  // A program's own point is a decimal point. Only people group digits with one.
  return isTable || layout.decimal
    ? written
    : (text) => (/^[+-]?\d*\.\d+$/.test(text) ? readWritten(text, 'point') : written(text));
}

export function cutterOf({ from, to }: Place, fit: Fit): (row: Row) => string {
  const decode = decoderOf(fit.encoding);
  return (row) => cutAt(row, from, to, decode);
}

function cutAt(
  { cells, text, isDecoded }: Row,
  from: number,
  to: number | undefined,
  decode: (bytes: string) => string,
): string {
  const piece = cells === undefined ? text.slice(from, to) : (cells[from] ?? '');
  return isDecoded ? piece : decode(piece);
}

/** Most values have no blanks around them, and asking is quicker than trimming. */
const trimmed = (text: string): string =>
  text.length > 0 && isVisible(codeAt(text, 0)) && isVisible(codeAt(text, text.length - 1)) ? text : text.trim();

/** A ticket's number, which is too short to hold a card unless it is one. */
const isShortNumber = (text: string): boolean => text.length === 13 && isDigits(text) && !passesLuhn(text);

function textReader(field: Field, fit: Fit, onFault: OnFault): FieldReader {
  const { mask, pad = 0, empty } = field;
  const [{ from, to }, { isBinary, isWorkbook }, decode] = [field.at, fit, decoderOf(fit.encoding)];
  const hide = mask === 'card' ? maskCardNumber : mask === 'text' ? maskText : maskValue;
  return (row) => {
    let text = trimmed(cutAt(row, from, to, decode));
    if (isBinary) text = text.replaceAll('\0', ' ').trim();
    if (isWorkbook && text.startsWith(TYPED)) text = text.slice(1);
    if (text === '' || empty?.includes(text)) return undefined;
    if (row.cells && isSpoilt(text)) return void spoilt(field, text, onFault);
    if (text.length < pad && isDigits(text)) text = text.padStart(pad, '0');
    return mask === undefined && isShortNumber(text) ? text : hide(text);
  };
}

const spoilt = (field: Field, text: string, onFault: OnFault): void =>
  onFault(
    field,
    'unreadable-number',
    `A spreadsheet has rounded ${field.name} to scientific notation${field.mask ? '' : ` (${shown(text)})`}, and its other digits are lost. Format the column as text, and export it again`,
  );

function packedReader(field: Field, onFault: OnFault): FieldReader {
  const { from, to = from } = field.at;
  return ({ raw = '' }) => {
    const bytes = raw.slice(from, to);
    // Blanks and zero bytes are how a mainframe leaves a field unset.
    if (/^(?:\x40*| *|\0*)$/.test(bytes)) return undefined;
    const value = bytes.length === to - from ? readPacked(bytes, field.places ?? 0) : undefined;
    if (value === undefined)
      onFault(field, 'unreadable-number', `Expected a packed number in ${field.name}, found other bytes`);
    return value;
  };
}

function typedReader(field: Field, layout: Layout, fit: Fit, onFault: OnFault): FieldReader {
  const { name, type, places, pattern, empty, at } = field;
  const [decode, parse, isNumber] = [decoderOf(fit.encoding), parserOf(field, layout, fit, onFault), isNumeric(field)];
  const [{ from, to }, { isWorkbook }] = [at, fit];
  const code = isNumber ? 'unreadable-number' : 'unreadable-date';
  const expected = isNumber
    ? type === 'int'
      ? 'a whole number'
      : 'a number'
    : `a ${type}${pattern ? ` as ${pattern}` : ''}`;
  // Dates repeat, and take long to read.
  const known = isNumber ? undefined : new Map<string, string>();
  let [lastWritten, lastValue]: (string | undefined)[] = [];

  function ofWorkbook(text: string): string | undefined | null {
    if (type === 'date' && text.includes('-')) return readDate(text, 'dmy');
    if (type === 'decimal' && places === undefined) return readWritten(text, 'point');
    return type === 'int' ? wholeOf(readWritten(text, 'point')) : parse(text);
  }

  return (row) => {
    const written = cutAt(row, from, to, decode);
    // A date is most often that of the row before.
    if (written === lastWritten) return lastValue;
    let text = trimmed(written);
    if (text === '' || empty?.includes(text)) return undefined;
    // A short line is filled with blanks, but never into a number: its last digits may be what is missing.
    if (
      isNumber &&
      !row.cells &&
      (row.text.length < (to ?? 0) || (places !== undefined && written.endsWith(' ') && !/[+-]/.test(text)))
    )
      return void onFault(field, code, `Expected a number that fills ${name}, found one that ends early`);
    const isTyped = isWorkbook && text.startsWith(TYPED);
    if (isTyped) text = text.slice(1);
    const seen = isTyped ? undefined : known?.get(text);
    if (seen) {
      lastWritten = written;
      lastValue = seen;
      return seen;
    }
    const value = isTyped ? ofWorkbook(text) : parse(text);
    if (value) {
      if (known && known.size < 4096 && !isTyped) known.set(text, value);
      return value;
    }
    if (value === null || (type === 'date' && /^[0 ./-]+$/.test(text))) return undefined;
    if (isSpoilt(text)) spoilt(field, text, onFault);
    else onFault(field, code, `Expected ${expected} in ${name}, found ${shown(text)}`);
    return undefined;
  };
}

function withSign(read: FieldReader, field: Field, fit: Fit, onFault: OnFault): FieldReader {
  if (!field.sign) return read;
  const { at, negative, positive } = field.sign;
  const cut = cutterOf(at, fit);
  return (row) => {
    const value = read(row);
    if (value === undefined) return value;
    const sign = trimmed(cut(row));
    if (negative.includes(sign)) return value.startsWith('-') ? value : negate(value);
    if (!positive || positive.includes(sign) || isZero(value)) return value;
    return void onFault(
      field,
      'unreadable-number',
      `Expected ${[...positive, ...negative].map(quote).join(' or ')} as the sign of ${field.name}, found ${shown(sign)}`,
    );
  };
}

/** A card is no less a card for being declared a number. */
function withoutCards(read: FieldReader, field: Field, onFault: OnFault): FieldReader {
  return (row) => {
    const value = read(row);
    if (!value || value.length < 14 || value.includes('.') || maskValue(value) === value) return value;
    const message = `Expected a number in ${field.name}, found what looks like a card. Make it text, with "mask: card"`;
    return void onFault(field, 'unreadable-number', message);
  };
}

/** The numbers in a record's card fields, if it has any, to be masked wherever else they stand. */
export function cardsReader(fields: readonly Field[], fit: Fit): ((row: Row) => string[]) | undefined {
  const cards = fields.filter(({ mask }) => mask === 'card').map(({ at }) => cutterOf(at, fit));
  return cards.length > 0
    ? (row) => cards.map((cut) => cut(row).replace(/\D/g, '')).filter(({ length }) => length > 11)
    : undefined;
}

/** A reader for each field of a record. A mapping never sees more than these give. */
export function fieldReaders(fields: readonly Field[], layout: Layout, fit: Fit, onFault: OnFault): FieldReader[] {
  const cardsOf = cardsReader(fields, fit);
  return fields.map((field): FieldReader => {
    if (field.mask === 'drop') return () => undefined;
    if (field.type !== 'text') {
      const read = field.type === 'packed' ? packedReader(field, onFault) : typedReader(field, layout, fit, onFault);
      const signed = withSign(read, field, fit, onFault);
      const isNarrow =
        !fit.separator && field.type !== 'packed' && (field.at.to ?? Number.POSITIVE_INFINITY) - field.at.from < 14;
      return isNumeric(field) && !isNarrow ? withoutCards(signed, field, onFault) : signed;
    }
    const read = textReader(field, fit, onFault);
    if (!cardsOf || field.mask === 'card') return read;
    return (row) => {
      const text = read(row);
      return text && text.length > 11 ? maskKnownCards(text, cardsOf(row)) : text;
    };
  });
}
