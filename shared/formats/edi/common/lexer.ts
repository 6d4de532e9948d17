import { maskUnparsed } from '../../kit/cards.ts';
import type { Reader, ReadOptions } from '../../kit/format.ts';
import { LIMITS, tooLarge } from '../../kit/limits.ts';
import { shortCode } from '../../kit/short-codes.ts';
import { BOM, decodeText, isAscii, lookUp } from '../../kit/text.ts';
import { binaryFlaw, binaryValue, readBinaryHead } from './binary.ts';
import type { Dialect } from './dialect.ts';
import type { Flaw } from './faults.ts';
import { Segment } from './segment.ts';
import type { Spelling, Syntax } from './spelling.ts';
import { plainTag, recentTag } from './tags.ts';
import { findTerminator } from './terminators.ts';

export interface Listener {
  /** Returns true after the segment that closes the outermost envelope: any text may follow it. */
  segment(segment: Segment, flaw: Flaw | undefined): boolean;
  /** Text outside any interchange, once for each stretch of it. */
  stray(offset: number, isCutOffHeader: boolean): void;
}

export const UNTERMINATED: Flaw = {
  code: 'cut-off-record',
  message: 'Expected a segment terminator, found the end of the file',
};

const MALFORMED: Flaw = { code: 'malformed-tag', message: 'Expected a segment tag, found other text' };

const NOT_PADDING = /[^\x00-\x20\xef\xbb\xbf]/;
/** A landmark with line ends in it is no longer than this. */
const LANDMARK_BYTES = 16;
/** A segment longer than this is not searched again from its start with every chunk. */
const LONG_SEGMENT = 16 * 1024;

export interface LexerState {
  syntax?: Syntax;
  /** Segments read so far. */
  segments: number;
}

/** Cuts text into segments. Each decision waits for the bytes that it needs, so chunking has no effect. */
export class Lexer implements Reader {
  syntax: Syntax | undefined;
  private spelling: Spelling | undefined;
  private segments: number;
  private text = '';
  /** Begins with a copy of `text`, which is several times quicker to look through. */
  private bytes = Buffer.allocUnsafeSlow(2 * LONG_SEGMENT);
  /** The offset of `text`, and how far into it everything has been read. */
  private base: number;
  private at = 0;
  /** The length that `text` must reach before it is worth another look. */
  private needed = 0;
  private latest: { previous: Segment | undefined } = { previous: undefined };
  private isInside: boolean;
  /** Where the service characters were last read, so that the header there is then cut like any segment. */
  private openedAt = -1;
  private strayFrom = -1;
  private isAscii = true;
  private readonly dialect: Dialect;
  private readonly options: ReadOptions;
  private readonly listener: Listener;

  constructor(dialect: Dialect, options: ReadOptions, listener: Listener, offset: number, state: LexerState) {
    this.dialect = dialect;
    this.options = options;
    this.listener = listener;
    this.base = offset;
    this.segments = state.segments;
    this.syntax = state.syntax;
    this.spelling = state.syntax && dialect.spell(state.syntax, options);
    this.isInside = state.syntax !== undefined;
  }

  write(text: string): void {
    const length = this.text.length + text.length;
    const isLong = this.text.length > LONG_SEGMENT && length <= LIMITS.lineBytes;
    if (length < this.needed || (isLong && !this.mayEndSegment(text))) {
      this.text += text;
      return;
    }
    // Joining gives a flat string, which is quicker to index than the pair that `+` gives.
    this.text = [this.text, text].join('');
    this.run(false);
  }

  private mayEndSegment(text: string): boolean {
    const last = this.syntax?.terminator.at(-1);
    return last ? text.includes(last) : /[\r\n]/.test(text);
  }

  end(): void {
    this.run(true);
    if (this.strayFrom >= 0) this.listener.stray(this.strayFrom, false);
  }

  /** The offset after all that has been written. */
  get offset(): number {
    return this.base + this.text.length;
  }

  private run(isLast: boolean): void {
    this.needed = 0;
    if (this.bytes.length < this.text.length) this.bytes = Buffer.allocUnsafeSlow(2 * this.text.length);
    this.bytes.write(this.text, 'latin1');
    this.isAscii = !this.dialect.characterFault || isAscii(this.text);
    while (this.isInside && this.spelling ? this.cut(this.spelling, isLast) : this.seek(isLast));
    this.text = this.text.slice(this.at);
    this.base += this.at;
    this.at = 0;
  }

  private passOver(to: number): void {
    if (to <= this.at) return;
    const first = this.strayFrom < 0 ? this.text.slice(this.at, to).search(NOT_PADDING) : -1;
    if (first >= 0) this.strayFrom = this.base + this.at + first;
    this.at = to;
  }

  /** Looks for the next interchange. False when it needs more text. */
  private seek(isLast: boolean): boolean {
    const { text, dialect } = this;
    dialect.landmark.lastIndex = this.at;
    const at = dialect.landmark.exec(text)?.index ?? text.length;
    if (!isLast && text.length - at < dialect.lookahead) {
      // What is held back may turn out to be a landmark, or the end of the file.
      this.passOver(Math.min(at, text.length - LANDMARK_BYTES));
      return false;
    }
    const from = Math.max(this.at, text.length - LANDMARK_BYTES);
    const cutOff = isLast ? text.slice(from).search(dialect.cutOffHeader) : -1;
    if (at === text.length || (cutOff >= 0 && from + cutOff <= at)) {
      // After other text, the first letters of a header are more likely the end of a word.
      if (cutOff >= 0) this.passOver(from + cutOff);
      if (cutOff >= 0 && this.strayFrom < 0) this.listener.stray(this.base + this.at, true);
      else this.passOver(text.length);
      this.at = text.length;
      return false;
    }
    this.passOver(at);
    if (!this.open(at)) this.passOver(at + 1);
    return true;
  }

  private open(at: number): boolean {
    const { dialect, base } = this;
    const opening = dialect.open(this.text.slice(at, at + dialect.lookahead), base + at, this.syntax);
    if (!opening) return false;
    if (this.strayFrom >= 0) this.listener.stray(this.strayFrom, false);
    const { syntax, skip = 0, header } = opening;
    this.strayFrom = -1;
    this.syntax = syntax;
    this.spelling = dialect.spell(syntax, this.options);
    this.isInside = true;
    this.at = at + skip + (header?.length ?? 0);
    this.openedAt = base + at + skip;
    if (header) {
      const place = { offset: base + at, end: base + this.at, number: ++this.segments };
      const segment = Segment.of({ tag: dialect.interchange[0], values: header.values }, this.spelling, place);
      this.listener.segment(segment, header.remark ? { code: 'record-length', message: header.remark } : undefined);
    }
    return true;
  }

  /** Cuts segments until the interchange ends or another begins. False when it needs more text. */
  private cut(spelling: Spelling, isLast: boolean): boolean {
    const { text, bytes, base, dialect, listener } = this;
    const { length } = text;
    const separator = spelling.element.length === 1 ? spelling.element.charCodeAt(0) : -1;
    const { terminator } = spelling;
    const terminatorLength = terminator.length || 1;
    const stop = terminator.length === 1 ? terminator.charCodeAt(0) : -1;
    const release = spelling.release === '' ? -1 : spelling.release.charCodeAt(0);
    const shortest = dialect.needsGroups ? 2 : 3;
    const initial = dialect.interchange[0].charCodeAt(0);
    // The engine takes note of each young object that is stored in an old one, so the holder is kept young too.
    const latest = { previous: this.latest.previous };
    this.latest = latest;
    for (;;) {
      let { at } = this;
      while (at < length && (bytes[at] as number) <= 32) at++;
      this.at = at;
      if (at === length) return false;

      const first = bytes[at];
      if ((first === initial || first === 0xef) && base + at !== this.openedAt) {
        if (!isLast && text.length - at < LANDMARK_BYTES && findTerminator(text, at, at, spelling) < 0) return false;
        if (text.startsWith(BOM, at)) {
          this.at += BOM.length;
          continue;
        }
        if (this.mayOpen(at)) {
          if (!isLast && text.length - at < dialect.lookahead) return false;
          if (this.open(at)) return true;
        }
      }

      let to = stop < 0 ? length : at;
      while (to < length && bytes[to] !== stop) to++;
      const last = to > at && to < length ? (bytes[to - 1] as number) : 0;
      // Only after a release character or a line end may a terminator be text.
      if (last <= 13 || last === release) to = findTerminator(text, at, at, spelling);
      if ((to < 0 ? text.length : to) - at > LIMITS.lineBytes && !this.isBinary(at, separator))
        throw tooLarge('A segment', LIMITS.lineBytes, base + at);
      let flaw: Flaw | undefined;
      if (to < 0) {
        if (!isLast && !(text.length - at > LIMITS.lineBytes)) return false;
        to = text.length;
        flaw = UNTERMINATED;
      }
      const end = Math.min(to + terminatorLength, length);
      if (to === at) {
        this.at = end;
        continue;
      }

      const tag = recentTag(text, bytes, at, to, separator, shortest) ?? plainTag(text, at, to, separator, shortest);
      let segment: Segment;
      if (tag === undefined) {
        segment = this.oddSegment(at, to, end, spelling);
        if (!dialect.wellFormedTag.test(segment.tag)) flaw ??= MALFORMED;
      } else if (first === 66 && dialect.binary && lookUp(dialect.binary, tag)) {
        const binary = this.binarySegment(tag, at, to, spelling, isLast);
        if (!binary) return false;
        [segment, flaw] = binary;
      } else
        segment = new Segment(tag, text, at + tag.length + 1, to, base + at, base + end, this.segments + 1, spelling);

      const { previous } = latest;
      if (previous?.tag === segment.tag && previous.number === this.segments) previous.adjoin(segment);
      latest.previous = segment;
      if (!this.isAscii && !flaw) flaw = this.characterFlaw(segment);
      this.segments++;
      this.at = segment.end - base;
      if (listener.segment(segment, flaw)) {
        this.isInside = false;
        return true;
      }
    }
  }

  private mayOpen(at: number): boolean {
    const { text, dialect } = this;
    const tag = at + 3 <= text.length ? shortCode(text, at, at + 3) : undefined;
    if (tag !== undefined) return dialect.openers.includes(tag);
    const start = text.slice(at, at + LANDMARK_BYTES);
    return dialect.openers.includes((this.syntax?.terminator ? start.replace(/[\r\n]/g, '') : start).slice(0, 3));
  }

  private isBinary(at: number, separator: number): boolean {
    return lookUp(this.dialect.binary ?? {}, plainTag(this.text, at, this.text.length, separator, 3)) !== undefined;
  }

  private characterFlaw({ bytes, spelling }: Segment): Flaw | undefined {
    const message = isAscii(bytes) ? undefined : this.dialect.characterFault?.(bytes, spelling, this.options);
    return message ? { code: 'character-set', message } : undefined;
  }

  /** A segment whose tag is wrapped, padded or malformed. */
  private oddSegment(at: number, to: number, end: number, spelling: Spelling): Segment {
    const bytes = this.text.slice(at, to).replace(/[\r\n]+/g, '');
    const separator = bytes.indexOf(spelling.element);
    const tag = maskUnparsed(decodeText(separator < 0 ? bytes : bytes.slice(0, separator)).trim());
    const from = separator < 0 ? bytes.length + 1 : separator + spelling.element.length;
    return new Segment(tag, bytes, from, bytes.length, this.base + at, this.base + end, this.segments + 1, spelling);
  }

  /** Counts the data out, since it may hold any service character. Undefined when it needs more text. */
  private binarySegment(
    tag: string,
    at: number,
    firstTo: number,
    spelling: Spelling,
    isLast: boolean,
  ): [Segment, Flaw?] | undefined {
    const { text, base } = this;
    const count = lookUp(this.dialect.binary ?? {}, tag) ?? 1;
    const head = readBinaryHead(text.slice(at, Math.min(firstTo, at + 64)), spelling.element, count, base + at);
    const { leading, length } = head;
    const from = at + head.bytes;

    const found = findTerminator(text, leading.length > 0 ? from + length : at, at, spelling);
    const to = found < 0 ? text.length : found;
    if (to - from - length > LIMITS.lineBytes) throw tooLarge('A segment', LIMITS.lineBytes, base + at);
    if (found < 0 && !isLast) {
      this.needed = from + length - at;
      return undefined;
    }
    const place = {
      offset: base + at,
      end: base + Math.min(to + (spelling.terminator.length || 1), text.length),
      number: this.segments + 1,
    };
    const segment = Segment.of({ tag, values: [...leading, binaryValue(text.slice(from, to))] }, spelling, place);
    return [segment, found < 0 ? UNTERMINATED : binaryFlaw(tag, head, to - from)];
  }
}
