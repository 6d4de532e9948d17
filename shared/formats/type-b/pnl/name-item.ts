import type { Issue, SourceRecord } from '../../../../events/event.ts';
import { maskAcross, maskText, maskUnparsed } from '../../kit/cards.ts';
import { error } from '../../kit/issues.ts';
import { splitAtSlashes } from '../common/split.ts';
import { at, type Line } from '../common/teletype.ts';

/** The start of a name item, which is all of it that can be at fault. */
export interface Name {
  written: string;
  partySize: number;
  surname: string;
  givenNames: string[];
  /** Ties the items of one booking together. */
  partyMark?: string;
  /** The rest of the first line, where the elements begin. */
  rest: string;
}

export interface Element {
  tag: string;
  text: string;
}

const NAME_END = /\.[A-Z]{1,3}\d?\/| \.[A-Z]{3}(?: |$)/;
const NAME = /^(\d{1,3})(\p{L}[^/]*)(?:\/(.*))?$/su;
const ELEMENT_START = / (?=\.(?:[A-Z]{1,3}\d?\/|[A-Z]{3}(?: |$)))/g;
const TAG = /\.[A-Z]{1,3}\d?(?=[/ ]|$)/y;

export function readName(line: Line, issues: Issue[]): Name {
  const { text } = line;
  const found = text.search(NAME_END);
  const nameEnd = found < 0 ? text.length : found;
  const written = maskUnparsed(text.slice(0, nameEnd)).trim();
  const partyMark = written.includes('-') ? /-([A-Z]{1,3}\d{1,3})$/.exec(written)?.[1] : undefined;
  const match = NAME.exec(partyMark ? written.slice(0, -partyMark.length - 1) : written);
  const partySize = Number(match?.[1]);
  const surname = match?.[2] ?? '';
  if (!match || surname.length > 200)
    issues.push(error('unreadable-syntax', 'Expected a number of seats and a name, found other text', at(line)));
  const givenNames = splitAtSlashes(match?.[3] ?? '').filter((name) => name.trim());
  if (givenNames.length > partySize)
    issues.push(
      error('record-count', `Expected at most ${partySize} names for the seats, found ${givenNames.length}`, at(line)),
    );
  return { written, partySize, surname, givenNames, partyMark, rest: text.slice(nameEnd) };
}

function addElement(elements: Element[], piece: string): void {
  TAG.lastIndex = 0;
  if (TAG.test(piece)) elements.push({ tag: piece.slice(0, TAG.lastIndex), text: piece.slice(TAG.lastIndex + 1) });
  else if (piece.trim()) elements.push({ tag: 'text', text: piece });
}

function addLine(elements: Element[], text: string): void {
  let from = 0;
  ELEMENT_START.lastIndex = 0;
  while (ELEMENT_START.test(text)) {
    addElement(elements, text.slice(from, ELEMENT_START.lastIndex - 1));
    from = ELEMENT_START.lastIndex;
  }
  addElement(elements, text.slice(from));
}

/** The item's elements, each joined to the `.RN` elements that continue it. They go to `fields` one by one. */
export function readElements(name: Name, lines: readonly Line[], fields: SourceRecord[]): Element[] {
  const written: Element[] = [];
  for (const line of lines) addLine(written, line === lines[0] ? name.rest : line.text);
  const elements: Element[] = [];
  for (let first = 0, end = 1; first < written.length; first = end++) {
    const { tag, text } = written[first] as Element;
    while (written[end]?.tag === '.RN') end++;
    if (end === first + 1) {
      const values = maskText(text);
      fields.push({ tag, values });
      elements.push({ tag, text: values.trim() });
      continue;
    }
    const texts = maskAcross(written.slice(first, end).map((element) => element.text));
    for (const [i, values] of texts.entries()) fields.push({ tag: i === 0 ? tag : '.RN', values });
    elements.push({ tag, text: texts.join('').trim() });
  }
  return elements;
}
