import { maskAcross, maskText } from '../../shared/formats/kit/cards.ts';

// Raw text that may be damaged cannot be trusted to keep its secrets in their place, so these hide far more than the
// readers do. Each keeps the length of the text.

/** Stands for a hidden character until the text is shown. It is no byte, so no file can hold it. */
export const HIDDEN = '•';

/** Leaves blanks and common separators, so that the shape still shows. */
export const hide = (text: string): string => text.replace(/[^\s*+:;,/~'|]/g, HIDDEN);
export const hideWhole = (text: string): string => text.replace(/\S/g, HIDDEN);
export const hideDigits = (text: string): string => text.replace(/\d/g, HIDDEN);
export const hideFrom = (text: string, from: number): string => text.slice(0, from) + hideWhole(text.slice(from));

type Mask = (text: string) => string;

/** Hides whatever any of the masks hides. Each sees the text as it was sent. */
export function together(text: string, masks: readonly Mask[]): string {
  const results = masks.map((mask) => mask(text));
  return text.replace(/[\s\S]/g, (character, at: number) =>
    results.every((result) => result[at] === character) ? character : HIDDEN,
  );
}

/** Masks the text as it reads without its line ends, since a sender may wrap a line anywhere. */
export const unwrapped =
  (mask: Mask): Mask =>
  (text) => {
    const masked = mask(text.replace(/[\r\n]/g, ''));
    let at = 0;
    return text.replace(/[^\r\n]/g, () => masked.charAt(at++));
  };

const EDIFACT_TIME = /^\d{1,3}:(?:\d{8}|\d{10}|\d{12}|\d{14}):\d{3}$/;

/** Twelve digits or more, whatever their check digit and however they are grouped, but for the value of a DTM. */
const longNumbers: Mask = (text) =>
  text.replace(/\d(?:[ .,:/?#_-]{0,3}\d){11,}/g, (run, at: number) =>
    /DTM\W$/.test(text.slice(Math.max(0, at - 4), at)) && EDIFACT_TIME.test(run) ? run : hideDigits(run),
  );

/** A line that is padded or indented may cut a number too. */
const numbersOverLines: Mask = (text) =>
  text.replace(/\d+(?:[ /]*[\r\n]+[ /]*\d+)+/g, (run) => (run.replace(/\D/g, '').length >= 12 ? hideDigits(run) : run));

/** The beginning of a card, where a payment's line or the whole file breaks off. */
const cutNumbers: Mask = (text) =>
  text
    .replace(/(?<=CC ?[A-Z]{2}|FOP|CCD|CRN|AIU|PSM|\WE4\W|A11)[^\r\n'~]*/g, (rest) =>
      rest.replace(/\d(?:[ .-]?\d){6,}/g, hideDigits),
    )
    .replace(/\d(?:[ .-]?\d){6,10}\s*$/, hideDigits);

/** With its qualifiers, as in `FTX+AAI+++`. */
const LONGEST_TAG = 13;

/** A card may go on in the next record, after a tag of unknown length, or in the next element. */
const cardsOverRecords: Mask = (text) => {
  const characters = text.split('');
  function take(masked: string, from: number): void {
    for (const { index } of masked.matchAll(/\*/g))
      if (/\d/.test(text.charAt(from + index))) characters[from + index] = HIDDEN;
  }
  take(maskText(text.replace(/[+*:]/g, '\n')), 0);
  const records = [...text.matchAll(/(?:(?!\/REM )[^\r\n'~])+/g)];
  for (const [i, next] of records.entries()) {
    const record = records[i - 1];
    for (let tag = 0; record && tag <= LONGEST_TAG; tag++) {
      const [first = '', second = ''] = maskAcross([record[0], next[0].slice(tag)]);
      take(first, record.index);
      take(second, next.index + tag);
    }
  }
  return characters.join('');
};

const SOUND_ISA = /^(ISA(\W)\d\d\2)(.{10})(\2\d\d\2)(.{10})(?=\2\w\w\2)/;

/** An ISA is known by its tag or by its date and control number. Unless it is sound, all of it is hidden. */
function x12Passwords(text: string): string {
  const characters = [...text];
  const cover = (from: number, to: number): void => {
    for (let at = Math.max(0, from); at < Math.min(to, text.length); at++) characters[at] = hideWhole(text.charAt(at));
  };
  for (const { index } of text.matchAll(/ISA[^A-Za-z ]/g)) {
    if (!SOUND_ISA.test(text.slice(index, index + 40))) cover(index + 3, index + 106);
    else for (const from of [7, 21]) cover(index + from, index + from + 10);
  }
  for (const { index } of text.matchAll(/(\W)\d{6}\1\d{4}\1.\1\d{5}\1/g)) {
    const start = text.lastIndexOf('ISA', index);
    if (start < 0 || index - start > 70 || !SOUND_ISA.test(text.slice(start, start + 40))) cover(index - 80, index);
  }
  return characters.join('');
}

/** A SPEC2000 access code has eight characters, and damage can move it out of its element. Commands stay. */
export const accessCodes: Mask = (text) =>
  text
    .replace(/(?<=ACC|SEC)[^/]{1,20}/gi, hideWhole)
    .replace(/[A-Z0-9]{8,}/gi, (word) => word.replace(/^.*?(?=[PRS]1[A-Z]{6}$|$)/, hideWhole));

/** The passwords stand in columns 13 to 20 of a DAKOSY sign-on or receipt. The columns around them go too. */
export const signOnPasswords: Mask = (text) =>
  text
    .replace(/(?<=CT01|GM01|AC01|\*\/\*\/)[\s\S]{1,24}/g, hideWhole)
    .replace(/(?<=(?:DAKO|;;;\d{6} +\S{0,10}) *(?=\S))[\s\S]{1,28}/g, (head) => hideFrom(head, 4));

/** For text of any format. */
export const GENERAL_MASKS: readonly Mask[] = [
  longNumbers,
  numbersOverLines,
  cutNumbers,
  maskText,
  cardsOverRecords,
  unwrapped(longNumbers),
  unwrapped(maskText),
  unwrapped(x12Passwords),
];

const GAP = '[\\r\\n]*';
const spread = (word: string): string => [...word].join(GAP);
const HEADER_TAG = new RegExp(`${spread('UNB')}|${spread('UNG')}${GAP}\\W`);

/** One EDI segment. An interchange or group header is hidden from its date on, and a segment with no tag wholly. */
export const maskSegment: Mask = (segment) => {
  if (!/^\s*[A-Z][A-Z0-9]{1,2}(?:[^\w\s]|\s*$)/.test(segment.replace(/[\r\n]/g, ''))) return hideWhole(segment);
  const header = HEADER_TAG.exec(segment);
  return unwrapped((text) => {
    const date = /[+\x1d]\d{6,8}[:\x1f]\d{4}(?=[+\x1d])/.exec(text);
    if (date) return hideFrom(text, date.index + date[0].length);
    return header ? hideFrom(text, Math.min(header.index, 4) + 3) : text;
  })(segment);
};
