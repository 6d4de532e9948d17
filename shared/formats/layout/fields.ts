// From a row to the values of its fields, typed and masked.
import type { IssueCode } from '../../../events/issue-codes.ts';
import { maskCardNumber, maskKnownCards, maskText, maskValue } from '../kit/cards.ts';
import { quote } from '../kit/issues.ts';
import { isZero, negate } from '../kit/money.ts';
import { decoderOf } from './code-pages.ts';
import { type Convention, conventionOf } from './conventions.ts';
import { patternReader, readDate, readTime } from './dates.ts';
import { isSpoilt, readImplied, readOverpunch, readPacked, readWritten } from './numbers.ts';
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
  return (row) => {
    const text = row.cells ? (row.cells[from] ?? '') : row.text.slice(from, to);
    return row.isDecoded ? text : decode(text);
  };
}

function textReader(field: Field, fit: Fit, onFault: OnFault): FieldReader {
  const { mask, pad, empty } = field;
  const cut = cutterOf(field.at, fit);
  const hide = mask === 'card' ? maskCardNumber : mask === 'text' ? maskText : maskValue;
  return (row) => {
    let text = cut(row).trim();
    if (fit.isBinary) text = text.replaceAll('\0', ' ').trim();
    if (fit.isWorkbook && text.startsWith(TYPED)) text = text.slice(1);
    if (text === '' || empty?.includes(text)) return undefined;
    if (row.cells && isSpoilt(text)) return void spoilt(field, text, onFault);
    return hide(pad && /^\d+$/.test(text) ? text.padStart(pad, '0') : text);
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
  const [cut, parse, isNumber] = [cutterOf(at, fit), parserOf(field, layout, fit, onFault), isNumeric(field)];
  const code = isNumber ? 'unreadable-number' : 'unreadable-date';
  const expected = isNumber
    ? type === 'int'
      ? 'a whole number'
      : 'a number'
    : `a ${type}${pattern ? ` as ${pattern}` : ''}`;
  // Dates repeat, and take long to read.
  const known = isNumber ? undefined : new Map<string, string>();

  function ofWorkbook(text: string): string | undefined | null {
    if (type === 'date' && text.includes('-')) return readDate(text, 'dmy');
    if (type === 'decimal' && places === undefined) return readWritten(text, 'point');
    return type === 'int' ? wholeOf(readWritten(text, 'point')) : parse(text);
  }

  return (row) => {
    const written = cut(row);
    let text = written.trim();
    if (text === '' || empty?.includes(text)) return undefined;
    // A short line is filled with blanks, but never into a number: its last digits may be what is missing.
    if (
      isNumber &&
      !row.cells &&
      (row.text.length < (at.to ?? 0) || (places !== undefined && written.endsWith(' ') && !/[+-]/.test(text)))
    )
      return void onFault(field, code, `Expected a number that fills ${name}, found one that ends early`);
    const isTyped = fit.isWorkbook && text.startsWith(TYPED);
    if (isTyped) text = text.slice(1);
    const value = isTyped ? ofWorkbook(text) : (known?.get(text) ?? parse(text));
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
    const [value, sign] = [read(row), cut(row).trim()];
    if (value === undefined || isZero(value)) return value;
    if (negative.includes(sign)) return value.startsWith('-') ? value : negate(value);
    if (!positive || positive.includes(sign)) return value;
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
      return isNumeric(field) ? withoutCards(withSign(read, field, fit, onFault), field, onFault) : read;
    }
    const read = textReader(field, fit, onFault);
    if (!cardsOf || field.mask === 'card') return read;
    return (row) => {
      const text = read(row);
      return text && text.length > 11 ? maskKnownCards(text, cardsOf(row)) : text;
    };
  });
}
