import { maskCardNumber, maskValue } from '../../kit/cards.ts';
import type { ReadOptions } from '../../kit/format.ts';
import { Unreadable } from '../../kit/issues.ts';
import { blankNoBreak, decodeText } from '../../kit/text.ts';
import type { Opening } from '../common/dialect.ts';
import { type Element, type Spelling, type Syntax, unwrapped } from '../common/spelling.ts';
import { spellingOf } from '../common/split.ts';
import { BARE } from './signature.ts';

const ISA_LENGTH = 106;
/** One character: a byte, or the bytes of UTF-8 that an editor has made of it. */
const CHARACTER = /^(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\s\S])/;

const characterAt = (text: string, at: number): string => CHARACTER.exec(text.slice(at, at + 3))?.[0] ?? '';
const isDelimiter = (character: string): boolean => /^[^A-Za-z0-9 \r\n]/.test(character);

/** An ISA's qualifiers and date. Were one of them out of place, a password could be taken for another element. */
const isInOrder = (values: string[]): boolean =>
  [0, 2, 4, 6].every((i) => (values[i] ?? '').trim().length <= 2) && /^[\d ]{0,8}$/.test(values[8] ?? '');

/** The delimiters are found by counting sixteen separators, since many an ISA is not padded to its fixed length. */
function openInterchange(window: string, offset: number): Opening | undefined {
  const flat = unwrapped(window);
  const element = characterAt(flat, 3);
  const [, ...values] = flat.split(element || '*', 17);
  const unreadable = (found: string): Unreadable =>
    new Unreadable('unreadable-syntax', `Expected an ISA of 16 elements and a terminator, found ${found}`, {
      offset,
      tag: 'ISA',
    });
  if (!(isDelimiter(element) && /^(?:[\dZ ]{0,2})$/.test(values[0] ?? '')) && !/^ISA[*|]/.test(flat)) return undefined;
  if (values.length < 16) throw unreadable('one that is cut off');
  if (!isInOrder(values)) throw unreadable('its elements out of place');

  const lastSeparator = ['ISA', ...values.slice(0, 15), ''].join(element).length;
  const last = characterAt(flat, lastSeparator);
  let length = 0;
  for (let seen = 0; seen < lastSeparator + last.length; length++) if (!'\r\n'.includes(window.charAt(length))) seen++;
  // The terminator is the line end, unless the line was wrapped or padded just before the real one.
  const gap = /^[ \r\n]*/.exec(window.slice(length))?.[0] ?? '';
  const next = characterAt(window, length + gap.length);
  const terminator = isDelimiter(next) && next !== '\t' ? next : '';
  if (terminator === '' && !/[\r\n]/.test(gap))
    throw unreadable(next === '' ? 'one that is cut off' : 'no terminator after ISA16');
  if (terminator === element || last === element || terminator === last)
    throw unreadable('one character as two delimiters');

  const [standard = '', version = ''] = values.slice(10, 12);
  const component = isDelimiter(last) ? last : '';
  const repeats =
    version >= '00402' &&
    isDelimiter(standard) &&
    standard === characterAt(standard, 0) &&
    ![component, terminator].includes(standard);
  const shown = [...values.slice(0, 15), last].map((value, i) =>
    i === 1 || i === 3 ? '' : maskValue(decodeText(value)),
  );
  const characters = decodeText(flat.slice(0, lastSeparator)).length + 2;
  return {
    syntax: { element, component, repetition: repeats ? standard : '', release: '', terminator },
    header: {
      length: terminator === '' ? length + gap.search(/[\r\n]/) + 1 : length + gap.length + terminator.length,
      values: shown,
      remark:
        characters === ISA_LENGTH ? undefined : `Expected an ISA of ${ISA_LENGTH} characters, found ${characters}`,
    },
  };
}

export function openX12(window: string, offset: number, previous: Syntax | undefined): Opening | undefined {
  if (window.startsWith('I') && unwrapped(window.slice(0, 16)).startsWith('ISA'))
    return openInterchange(window, offset);
  if (previous && /^(?:G[SE]|S[TE]|IEA)$/.test(window.slice(0, Math.max(0, window.indexOf(previous.element)))))
    return { syntax: previous };
  const [, group, set, end = ''] = BARE.exec(window) ?? [];
  const element = group ?? set;
  if (previous || !element || end === element) return undefined;
  return {
    syntax: { element, component: '', repetition: '', release: '', terminator: '\r\n'.includes(end) ? '' : end },
  };
}

/** References that are a card by their qualifier. */
const CARD_QUALIFIERS = ['PSM', 'E4'];
const textFrom = (tag: string): number | undefined =>
  tag === 'K1' || tag === 'K2' || tag === 'K3' || tag === 'MSG' ? 1 : tag === 'NTE' || tag === 'MTX' ? 2 : undefined;

function conceal(tag: string, elements: Element[]): void {
  if (tag === 'REF' || tag === 'N9') {
    const value = elements[1];
    if (typeof value === 'string' && CARD_QUALIFIERS.includes(elements[0] as string))
      elements[1] = maskCardNumber(value);
  }
  // An ISA that follows a cut-off segment, or has lost its way otherwise, is read as data.
  for (let at = -1; at <= elements.length - 16; at++) {
    const value = at < 0 ? tag : elements[at];
    if (typeof value === 'string' && value.endsWith('ISA')) elements[at + 2] = elements[at + 4] = '';
  }
}

export const spellX12 = (syntax: Syntax, { transcodedTo }: ReadOptions): Spelling =>
  spellingOf(syntax, {
    header: 'ISA',
    textFrom,
    decoderFor: () => (transcodedTo === 'latin1' ? blankNoBreak : decodeText),
    conceal,
  });
