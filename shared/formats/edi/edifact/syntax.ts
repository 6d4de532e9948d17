import { maskCardNumber, maskPaymentText } from '../../kit/cards.ts';
import type { ReadOptions } from '../../kit/format.ts';
import { Unreadable } from '../../kit/issues.ts';
import type { Opening } from '../common/dialect.ts';
import { mapComponents } from '../common/masking.ts';
import { type Element, type Spelling, type Syntax, unwrapped } from '../common/spelling.ts';
import { spellingOf } from '../common/split.ts';
import { decoderFor } from './character-sets.ts';

const LEVEL_A: Syntax = { component: ':', element: '+', release: '?', repetition: '*', terminator: "'" };
/** The information separators, which level B uses when there is no UNA. */
const LEVEL_B: Syntax = { component: '\x1f', element: '\x1d', release: '', repetition: '', terminator: '\x1c' };

/** Repetition exists only in version 4, whatever the UNA lists: airlines' messages have `*` there and in their text. */
function completed(syntax: Syntax, header: string): Syntax {
  const [, identifier = ''] = header.startsWith('UNB') ? header.split(syntax.element, 2) : [];
  const [charset, version] = identifier.split(syntax.component).map((value) => value.trim());
  return {
    ...syntax,
    repetition: version === '4' ? syntax.repetition : '',
    charset: /^[A-Z]{4}$/.test(charset ?? '') ? charset : undefined,
  };
}

/** The syntax that six service characters give, if a header that uses it follows them. */
function advised(characters: string, rest: string): Syntax | undefined {
  const [component = '', element = '', , release = '', repetition = '', terminator = ''] = characters;
  const header = unwrapped(rest).replace(/^[\x00-\x20]+/, '');
  const used = [component, element, release, terminator].filter((character) => character !== ' ');
  const isSound =
    new Set(used).size === used.length &&
    !/[A-Za-z0-9 ]/.test(component + element + terminator) &&
    !/[A-Za-z0-9\r\n]/.test(characters.slice(0, 5));
  if (!isSound || !/^UN[BGH] ?$/.test(header.slice(0, Math.max(0, header.indexOf(element))))) return undefined;
  return completed(
    {
      component,
      element,
      release: release.trim(),
      repetition: used.includes(repetition) ? '' : repetition.trim(),
      terminator: '\r\n'.includes(terminator) ? '' : terminator,
    },
    header,
  );
}

function openAdvice(window: string, offset: number): Opening | undefined {
  const flat = unwrapped(window);
  if (!/^UNA[^\w ]{2}/.test(flat)) return undefined;
  // A line end is the terminator where the UNA says so, and else a sign of wrapping.
  const syntax = window.startsWith('UNA') ? advised(window.slice(3, 9), window.slice(9)) : undefined;
  if (syntax) return { syntax, skip: 9 };
  const skip = /^(?:[\r\n]*[^\r\n]){9}/.exec(window)?.[0].length ?? 0;
  const wrapped = advised(flat.slice(3, 9), flat.slice(9));
  if (wrapped) return { syntax: wrapped, skip };
  throw new Unreadable(
    'unreadable-syntax',
    'Expected a UNA of six different service characters and then a UNB, found something else',
    { offset, tag: 'UNA' },
  );
}

export function openEdifact(window: string, offset: number, previous: Syntax | undefined): Opening | undefined {
  const flat = unwrapped(window);
  const [, tag, separator] = /^(UN[ABGHTEZ]) ?([\s\S]?)/.exec(flat) ?? [];
  if (tag === 'UNA') return openAdvice(window, offset);

  // A UNA holds for one interchange. But some senders write theirs once, and go on in the same separators.
  const isAsBefore = previous !== undefined && separator === previous.element;
  if (tag !== 'UNB' && isAsBefore) return { syntax: previous };
  const standard = [LEVEL_A, LEVEL_B].find(({ element }) => element === separator);
  const keeps = isAsBefore && (!standard || !window.includes(standard.terminator) || flat[8] !== standard.component);
  const syntax = keeps && previous.terminator !== standard?.terminator ? previous : standard;
  if (tag === 'UNB' && !syntax && /^UNB[^\w ][A-Z]{4}[^\w ]\d/.test(flat))
    throw new Unreadable(
      'unreadable-syntax',
      'Expected the standard separators in a UNB with no UNA before it, found others',
      { offset, tag },
    );
  return tag && syntax ? { syntax: completed(syntax, flat) } : undefined;
}

const textFrom = (tag: string): number | undefined =>
  tag === 'FTX' ? 4 : tag === 'IFT' || tag === 'TXT' ? 2 : tag === 'LTS' ? 1 : undefined;
export const FOP_ACCOUNT = 4;

function blank(elements: Element[], element: number): void {
  if (elements.length >= element) elements[element - 1] = '';
}

function maskPayment(tag: string, elements: Element[]): void {
  const mask = (value: string, i: number): string =>
    tag === 'FOP' && i === FOP_ACCOUNT ? maskCardNumber(value) : maskPaymentText(value);
  for (const [i, element] of elements.entries())
    elements[i] = mapComponents(element, (components) => components.map(mask));
}

const isSyntaxIdentifier = (element: Element): boolean =>
  Array.isArray(element) && /^(?:UNO|IAT)[A-Z]$/.test(element[0] ?? '') && /^\d$/.test(element[1] ?? '');

function conceal(tag: string, elements: Element[]): void {
  const reference = elements[0];
  if (tag === 'UNB') blank(elements, 6);
  else if (tag === 'UNG') blank(elements, 8);
  else if (tag === 'FOP' || tag === 'CCD') maskPayment(tag, elements);
  else if (tag === 'RFF' && Array.isArray(reference) && reference[0] === 'AIU' && reference[1] !== undefined)
    reference[1] = maskCardNumber(reference[1]);
  if (elements.length < 6 || tag === 'UNB') return;
  // A UNB that follows a cut-off segment is read as data. Its syntax identifier gives it away.
  const at = elements.findIndex(isSyntaxIdentifier);
  if (at >= 0) blank(elements, at + 6);
}

export const spellEdifact = (syntax: Syntax, options: ReadOptions): Spelling =>
  spellingOf(syntax, {
    header: 'UNB',
    textFrom,
    decoderFor: (bytes) => decoderFor(bytes, syntax, options),
    conceal,
  });
