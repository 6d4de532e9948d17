import type { Issue, Location } from '../../events/event.ts';
import type { FormatId } from '../../events/names.ts';
import { decodeText } from '../../shared/formats/kit/text.ts';
import { readBytes, type Source } from '../../shared/reading/source.ts';
import { DISH, maskDishRecord } from './dish.ts';
import {
  accessCodes,
  GENERAL_MASKS,
  HIDDEN,
  hide,
  hideFrom,
  maskSegment,
  signOnPasswords,
  together,
  unwrapped,
} from './masks.ts';

export interface ExcerptLine {
  /** Of the record or segment, where the issue gives one to count from. */
  number?: number;
  isFaulty: boolean;
  before: string;
  marked: string;
  after: string;
}

export interface Excerpt {
  lines: ExcerptLine[];
  /** The issue points past the last record. */
  isAtEnd: boolean;
  /** Only the shape of the text is shown. */
  isHidden: boolean;
}

interface Piece {
  /** In the window. */
  start: number;
  text: string;
}

const NEIGHBOURS = 4;
const REACH = 2048;
/** Read and masked but never shown, so that no secret is cut by the edge of what is. */
const MARGIN = 1024;
const HEAD_BYTES = 512;
const LONGEST_LINE = 1000;
const WITH_PASSWORDS: (FormatId | undefined)[] = ['x12', 'edifact', 'dakosy', 'spec2000'];

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
const piecesOf = (text: string, pattern: RegExp): Piece[] =>
  [...text.matchAll(pattern)].map((match) => ({ start: match.index, text: match[0] }));

function segmentPattern(format: FormatId, head: string, window: string): RegExp | undefined {
  const advice = /UNA([\s\S]{6})/.exec(head)?.[1];
  const isa = head.slice(head.indexOf('ISA'));
  const terminator =
    format === 'x12'
      ? (isa.split(isa.charAt(3))[16]?.[1] ?? '~')
      : (advice?.[5] ?? (head.includes('\x1c') ? '\x1c' : "'"));
  if (/[\w\s]/.test(terminator) || !window.includes(terminator)) return undefined;
  const release = format === 'edifact' ? `${escaped(advice?.[3]?.trim() || '?')}[\\r\\n]*[^]|` : '';
  return new RegExp(`(?=\\S)(?:${release}[^${escaped(terminator)}])+${escaped(terminator)}?`, 'g');
}

/** `at` is where a record is known to begin, which is all there is to go by in a file without line ends. */
function cut(format: FormatId | undefined, head: string, window: string, at: number): Piece[] {
  const segments = (format === 'x12' || format === 'edifact') && segmentPattern(format, head, window);
  if (segments) return piecesOf(window, segments);
  const length = format === 'dakosy' ? 80 : format && DISH[format]?.length;
  if (!length || /[\r\n][^\r\n]/.test(window)) return piecesOf(window, /[^\r\n]+/g);
  const first = at % length;
  return piecesOf(window.slice(first), new RegExp(`[^\\r\\n]{1,${length}}`, 'g')).map(({ start, text }) => ({
    start: start + first,
    text,
  }));
}

/** Where the issue's field stands in its record. */
function spanOf(record: string, { column, width, field, tag }: Location, format?: FormatId): [number, number] {
  if (column) return [column - 1, column - 1 + (width ?? 1)];
  const isEdi = format === 'x12' || format === 'edifact';
  const position = isEdi && field && /^(\d+)(?:\.(\d+))?$/.exec(format === 'x12' ? field.slice(-2) : field);
  const separator = tag && record.charAt(tag.length);
  if (position && separator) {
    const release = format === 'edifact' ? '(?<!\\?)' : '';
    const elements = record.replace(/\W$/, '').split(new RegExp(release + escaped(separator)));
    const element = elements[Number(position[1])] ?? '';
    const components = position[2] ? element.split(/(?<!\?):/) : [element];
    const before = [...elements.slice(0, Number(position[1])), ...components.slice(0, Number(position[2] ?? 1) - 1)];
    const start = Math.min(before.join(' ').length + 1, record.length - 1);
    return [start, start + Math.max(1, components[Number(position[2] ?? 1) - 1]?.length ?? 0)];
  }
  const named = format === 'spec2000' && field && piecesOf(record, /[^/]+/g).find(({ text }) => text.startsWith(field));
  return named ? [named.start, named.start + named.text.length] : [0, 0];
}

/** Control characters become their pictures, and the line ends of wrapping go. */
const readable = (bytes: string): string =>
  bytes
    .replace(/[\r\n]/g, '')
    .split(HIDDEN)
    .map(decodeText)
    .join(HIDDEN)
    .replace(/[\x00-\x1f]/g, (control) => String.fromCharCode(0x2400 + control.charCodeAt(0)))
    .replace(/[\p{Cc}\p{Cf}]/gu, '\ufffd');

/**
 * The record that an issue points to, with its neighbours, masked. `issues` are all of the file's: once a format
 * that carries passwords has lost its syntax, they may stand anywhere.
 */
export async function excerptOf(
  source: Source,
  format: FormatId | undefined,
  location: Location,
  issues: readonly Issue[],
): Promise<Excerpt> {
  const offset = Math.min(location.offset, source.size);
  const from = Math.max(0, offset - REACH - MARGIN);
  const read = async (start: number, end: number): Promise<string> =>
    (await readBytes(source, start, Math.min(end, source.size))).toString('latin1');
  const [head, window] = await Promise.all([read(0, HEAD_BYTES), read(from, offset + REACH + MARGIN)]);
  const at = offset - from;

  const dish = format && DISH[format];
  const isHidden =
    !format ||
    format === 'layout' ||
    (WITH_PASSWORDS.includes(format) && issues.some(({ code }) => code === 'unreadable-syntax'));
  const masks = [
    ...GENERAL_MASKS,
    ...(format === 'spec2000' ? [accessCodes, unwrapped(accessCodes)] : []),
    ...(format === 'dakosy' ? [unwrapped(signOnPasswords)] : []),
  ];
  const masked = dish ? window : together(window, masks);

  function mask({ start, text }: Piece, isFaulty: boolean, neighbours: string[]): string {
    if (dish) return maskDishRecord(dish, text, { fileHead: head, neighbours }, isFaulty ? location.column : undefined);
    const general = (): string => masked.slice(start, start + text.length);
    if (isHidden) return together(text, [general, hide]);
    if (format === 'x12' || format === 'edifact') return together(text, [general, maskSegment]);
    // A sign-on whose code is damaged is still known by its direction and session number.
    const isSignOn = format === 'dakosy' && /^.{20}[02][\w ]{3}\d{10}/.test(text);
    return isSignOn ? together(text, [general, () => hideFrom(text, 4)]) : general();
  }

  const pieces = cut(format, head, window, at)
    .filter(({ start, text }) => start < at + REACH && start + text.length > at - REACH)
    .map(({ start, text }) => ({ start, text: text.slice(0, at + REACH - start) }));
  const found = pieces.findIndex(({ start, text }) => start + text.length > at);
  const faulty = found < 0 ? pieces.length : found;
  const first = Math.max(0, faulty - NEIGHBOURS);
  const number = found < 0 ? undefined : (location.segment ?? location.record);

  const lines = pieces.slice(first, faulty + NEIGHBOURS + 1).map((piece, i): ExcerptLine => {
    const isFaulty = first + i === faulty;
    const [start, end] = isFaulty ? spanOf(piece.text, location, format) : [0, 0];
    const skipped = Math.max(0, at - REACH - piece.start, isFaulty ? at - piece.start - LONGEST_LINE / 2 : 0);
    const neighbours = [-1, 1].map((step) => pieces[first + i + step]?.text ?? '');
    const whole = mask(piece, isFaulty, neighbours).padEnd(end).slice(skipped);
    const text = whole.slice(0, LONGEST_LINE);
    const [a, b] = skipped > 0 ? [0, 0] : [start, end];
    return {
      number: number && number + first + i - faulty > 0 ? number + first + i - faulty : undefined,
      isFaulty,
      before: (skipped > 0 ? '…' : '') + readable(text.slice(0, a)),
      marked: readable(text.slice(a, b)),
      after: readable(text.slice(b)).trimEnd() + (whole.length > text.length ? '…' : ''),
    };
  });
  return { lines, isAtEnd: found < 0, isHidden };
}
