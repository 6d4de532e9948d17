import { quote } from '../../kit/issues.ts';
import type { Fault, Reporter } from './faults.ts';
import { find, type Segment } from './segment.ts';

/** An element, or an element and one of its components. */
export type Position = number | readonly [element: number, component: number];
export type Test = RegExp | ((value: string) => boolean);

/** What a guide's rules carry from one message of an interchange to the next. */
export type Memory = Record<string, string>;
const REMEMBERED = 5000;

const valueAt = (segment: Segment | undefined, position: Position): string | undefined =>
  typeof position === 'number' ? segment?.text(position) : segment?.at(position[0], position[1]);

/** The checks that profiles are written in. Each takes the name of the rule, and passes over an absent segment. */
export class Rules {
  /** When the file arrived, if the partner has clock checks on. */
  readonly receivedAt: string | undefined;
  memory: Memory;
  private remembered: number;
  private readonly guide: string;
  private reporter: Reporter | undefined;

  constructor(guide: string, receivedAt: string | undefined, memory: Memory = {}) {
    this.guide = guide;
    this.receivedAt = receivedAt;
    this.memory = memory;
    this.remembered = Object.keys(memory).length;
  }

  for(reporter: Reporter): this {
    this.reporter = reporter;
    return this;
  }

  forget(): void {
    this.memory = {};
    this.remembered = 0;
  }

  /** Notes `value` under `key`, and returns what an earlier message of the interchange noted there. */
  recall(key: string, value: string): string | undefined {
    const name = `:${key.slice(0, 64)}`;
    const earlier = this.memory[name];
    if (earlier === undefined && this.remembered < REMEMBERED) {
      this.memory[name] = value;
      this.remembered++;
    }
    return earlier;
  }

  private faultOf(rule: string, segment: Segment, message: string, detail?: Partial<Fault>): Fault {
    return { code: 'business-rule', kind: 'other', message, segment, rule: `${this.guide}/${rule}`, ...detail };
  }

  fail(rule: string, segment: Segment | undefined, message: string, detail?: Partial<Fault>): void {
    if (segment) this.reporter?.reject(this.faultOf(rule, segment, message, detail));
  }

  warn(rule: string, segment: Segment, message: string): void {
    this.reporter?.warn('business-rule', message, segment, undefined, undefined, `${this.guide}/${rule}`);
  }

  /** A rule that warns, and rejects only a message that is validated. */
  advise(rule: string, segment: Segment | undefined, message: string, detail?: Partial<Fault>): void {
    if (segment) this.reporter?.broken(this.faultOf(rule, segment, message, detail));
  }

  /** A mandatory segment, named like `DTM` or `DTM+329`. Its absence is reported at the first of `segments`. */
  segment(rule: string, segments: readonly Segment[], name: string, meaning: string): Segment | undefined {
    const [tag = '', qualifier] = name.split(/[+*]/);
    const found = find(segments, tag, qualifier);
    if (!found)
      this.fail(rule, segments[0], `Expected ${name} with ${meaning}, found none`, {
        kind: 'no-segment',
        missing: tag,
      });
    return found;
  }

  /** A mandatory value. The message shows what was found, so this is not for personal data. */
  value(rule: string, segment: Segment | undefined, position: Position, expected: string, test?: Test): void {
    this.check(rule, segment, position, expected, test, quote);
  }

  /** A mandatory value that no message may show. */
  personal(rule: string, segment: Segment | undefined, position: Position, expected: string, test?: Test): void {
    this.check(rule, segment, position, expected, test, () => 'another value');
  }

  /** A mandatory code, out of a list with blanks between. */
  code(rule: string, segment: Segment | undefined, position: Position, codes: string): void {
    const list = codes.split(' ');
    const expected = list.length === 1 ? codes : `one of ${list.join(', ')}`;
    this.value(rule, segment, position, expected, (value) => list.includes(value));
  }

  optionalCode(rule: string, segment: Segment | undefined, position: Position, codes: string): void {
    if (valueAt(segment, position) !== undefined) this.code(rule, segment, position, codes);
  }

  private check(
    rule: string,
    segment: Segment | undefined,
    position: Position,
    expected: string,
    test: Test | undefined,
    show: (value: string) => string,
  ): void {
    const value = valueAt(segment, position);
    if (value !== undefined && (!test || (test instanceof RegExp ? test.test(value) : test(value)))) return;
    const [element, component] = typeof position === 'number' ? [position] : position;
    const message = `Expected ${expected}, found ${value === undefined ? 'nothing' : show(value)}`;
    this.fail(rule, segment, message, { kind: value === undefined ? 'no-value' : 'value', element, component });
  }
}
