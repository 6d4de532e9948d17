import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { IssueCode } from '../../../../events/issue-codes.ts';
import type { Body, Places, Sink } from '../../kit/format.ts';
import { error, Unreadable } from '../../kit/issues.ts';
import { MIB } from '../../kit/limits.ts';
import { lookUp } from '../../kit/text.ts';
import type { Dialect, Mapping, Normalized, Profile, Progress, Turn, Unit } from './dialect.ts';
import type { Fault, Reporter } from './faults.ts';
import type { Rules } from './rules.ts';
import { before, Segment } from './segment.ts';
import type { Spelling } from './spelling.ts';

/** A message that is open between two units. It holds values, not bytes, so that it holds no secret. */
export interface MessageState {
  head: SourceRecord[];
  context: SourceRecord[];
  contextIssues: Issue[];
  tail: SourceRecord[];
  segments: number;
  units: number;
  headBytes: number;
}

/** What all messages of a reader share. */
export interface Surroundings {
  dialect: Dialect;
  sink: Sink<unknown, SourceRecord[]>;
  profile?: Profile;
  rules?: Rules;
  /** Tells the sink that a part may begin with this segment. */
  boundary(segment: Segment): void;
}

/** The envelope headers around a message. */
export interface Around {
  segments: readonly Segment[];
  fields: readonly SourceRecord[];
  /** Warnings about the interchange header, which each of its events carries. */
  remarks: readonly Issue[];
  test: boolean;
}

/** Every event repeats its message's head, so a large head would multiply the output. */
const SHARED_BYTES = 256 * 1024;
const REPEATED = { free: 64 * MIB, perByte: 200 };
/** Each part stores the head. Past this size, parts are kept longer than it. */
const LARGE_HEAD = 64 * 1024;
const ISSUES_PER_CODE = 20;
const NONE: readonly Segment[] = [];

const GENERIC: Mapping = {
  prepare:
    ({ type, header }) =>
    () => ({ type: 'message', subject: header.number ?? header.reference, record: { type, header } }),
};

const toField = (segment: Segment): SourceRecord => segment.toField();
const bytesOf = (segments: readonly Segment[]): number =>
  segments.reduce((sum, { offset, end }) => sum + end - offset, 0);
const hasRoom = (list: readonly { code: IssueCode }[], code: IssueCode): boolean =>
  list.length < ISSUES_PER_CODE || list.filter((entry) => entry.code === code).length < ISSUES_PER_CODE;

export function toIssue({ code, message, segment, element, component, rule }: Fault): Issue {
  const issue = error(code, message, segment.locate(element, component));
  return rule ? { ...issue, rule } : issue;
}

/** Splits one message into head, units and tail as its segments arrive, and holds one unit at a time. */
export class OpenMessage implements Progress, Reporter {
  readonly type: string;
  readonly opening: Segment;
  readonly places: Places | undefined;
  readonly faults: Fault[] = [];
  section: Progress['section'] = 'head';
  own: Segment[] = [];
  isPastHead = false;
  /** How many segments have been added, and the last of them. */
  segments = 0;
  last: Segment;

  private readonly surroundings: Surroundings;
  private readonly around: Around;
  private readonly mapping: Mapping;
  private readonly guide: Profile[string] | undefined;
  private readonly spelling: Spelling;
  head: Segment[] = [];
  private context: Segment[] = [];
  /** Contexts that had no unit. The next unit carries them in its `fields`. */
  private spare: Segment[] = [];
  private tail: Segment[] = [];
  private current = this.head;
  private readonly warnings: Issue[] = [];
  private contextWarnings: Issue[] = [];
  private currentWarnings = this.warnings;
  private units = 0;
  private unitStart = 0;
  /** The head without its list, the sizes of both, and the bytes that the events so far repeat. */
  private top: readonly Segment[] = NONE;
  private topBytes = 0;
  private headBytes = 0;
  private repeatedBytes = 0;
  private lastBoundary = -1;
  private prepared: { normalize(unit: Unit): Normalized; fields: SourceRecord[] } | undefined;

  constructor(surroundings: Surroundings, around: Around, opening: Segment, state?: MessageState) {
    this.surroundings = surroundings;
    this.around = around;
    this.opening = opening;
    this.last = opening;
    this.spelling = opening.spelling;
    this.places = surroundings.sink.options.places;
    this.type = surroundings.dialect.typeOf(opening) ?? '';
    this.mapping = lookUp(surroundings.dialect.mappings, this.type) ?? GENERIC;
    this.guide = surroundings.profile && lookUp(surroundings.profile, this.type);
    if (!state) return;
    // The first pass has judged a message that reaches over a cut, so its faults need not be found again.
    this.head = this.restore(state.head);
    this.context = this.restore(state.context);
    this.tail = this.restore(state.tail);
    this.contextWarnings = state.contextIssues;
    this.segments = state.segments;
    this.units = state.units;
    this.measureHead();
    this.headBytes = state.headBytes;
    this.section = 'between';
    this.isPastHead = true;
  }

  snapshot(): MessageState {
    const { head, context, contextWarnings, tail, segments, units, headBytes } = this;
    return {
      head: head.map(toField),
      context: context.map(toField),
      contextIssues: contextWarnings,
      tail: tail.map(toField),
      segments,
      units,
      headBytes,
    };
  }

  private restore(fields: readonly SourceRecord[]): Segment[] {
    return fields.map((field) => Segment.of(field, this.spelling));
  }

  warn(code: IssueCode, message: string, segment: Segment, element?: number, component?: number, rule?: string): void {
    if (hasRoom(this.currentWarnings, code))
      this.currentWarnings.push({
        code,
        severity: 'warning',
        message,
        location: segment.locate(element, component),
        rule,
      });
  }

  reject(fault: Fault): void {
    if (hasRoom(this.faults, fault.code)) this.faults.push(fault);
  }

  add(segment: Segment): void {
    const { turns, checks } = this.mapping;
    const turn = turns?.get(segment.tag)?.(segment, this);
    if (turn) this.turn(turn, segment);
    this.segments++;
    this.last = segment;
    this.current.push(segment);
    if (this.surroundings.sink.needsCheck(segment.tag)) checks?.get(segment.tag)?.(segment, this);
  }

  private turn(to: Turn, segment: Segment): void {
    const from = this.section;
    if (to === 'tail' && (from === 'tail' || (from !== 'unit' && this.units === 0))) return;
    if (from === 'unit') this.closeUnit();
    if (from === 'context' && to !== 'unit') this.setContextAside(to === 'tail' ? this.tail : this.spare);
    if (to === 'context') this.context = [];
    if (to !== 'tail' && from !== 'context') {
      this.unitStart = segment.offset;
      if (this.units > 0) this.offerBoundary(segment, from === 'between');
    }
    this.section = to;
    if (to === 'unit') this.own = [];
    if (to === 'context') this.contextWarnings = [];
    this.current = to === 'unit' ? this.own : to === 'context' ? this.context : this.tail;
    this.currentWarnings =
      to === 'unit' ? this.contextWarnings.slice() : to === 'context' ? this.contextWarnings : this.warnings;
  }

  private setContextAside(destination: Segment[]): void {
    if (destination !== this.spare) for (const segment of this.spare.splice(0)) destination.push(segment);
    for (const segment of this.context) destination.push(segment);
    this.context = [];
  }

  private offerBoundary(segment: Segment, isResumed: boolean): void {
    if (!isResumed && this.headBytes > LARGE_HEAD && segment.offset - this.lastBoundary < 2 * this.headBytes) return;
    this.lastBoundary = segment.offset;
    this.surroundings.boundary(segment);
  }

  private measureHead(): void {
    const { head, mapping } = this;
    this.top = mapping.listedFrom ? before(head, mapping.listedFrom) : head;
    this.topBytes = bytesOf(this.top);
    this.headBytes = this.top === head ? this.topBytes : bytesOf(head);
    this.lastBoundary = this.unitStart;
  }

  /** Notes that `times` events repeat these bytes besides the head. Only the first pass can refuse a file. */
  private limitRepeated(bytes: number, times: number): void {
    if (this.units < 2 || this.surroundings.sink.building) return;
    this.repeatedBytes += this.topBytes + bytes * times;
    const allowed = REPEATED.free + REPEATED.perByte * (this.last.end - this.opening.offset);
    if (this.topBytes + bytes <= SHARED_BYTES && this.repeatedBytes <= allowed) return;
    const limit =
      this.repeatedBytes > allowed ? `${REPEATED.perByte} times the message in all` : `${SHARED_BYTES / 1024} KiB each`;
    throw new Unreadable(
      'limit-exceeded',
      `The segments that the events of a message repeat are larger than the limit of ${limit}`,
      this.opening.locate(),
    );
  }

  private closeUnit(): void {
    const { context, own, guide, around } = this;
    if (this.units === 0) this.measureHead();
    const unit = { context, own, index: this.units++ };
    this.limitRepeated(context.length + this.tail.length === 0 ? 0 : bytesOf(context) + bytesOf(this.tail), 1);
    const { rules } = this.surroundings;
    if (rules)
      guide?.unit?.(rules.for(this), { envelope: around.segments, remarks: around.remarks, head: this.top, ...unit });
    this.report(unit, this.spare.length > 0 ? this.spare.splice(0) : NONE, this.unitStart, this.currentWarnings);
  }

  private report(unit: Unit, spare: readonly Segment[], offset: number, issues: Issue[], end = this.last.end): void {
    const build = (tail: SourceRecord[] = []): Body => this.build(unit, spare, tail);
    this.surroundings.sink.transaction({ offset, length: end - offset, issues, test: this.around.test, build });
  }

  private build(unit: Unit, spare: readonly Segment[], tail: SourceRecord[]): Body {
    const { type, head, around, places } = this;
    if (!this.prepared) {
      const header = this.surroundings.dialect.headerOf(around.segments, head);
      const message = { type, envelope: around.segments, head, tail: this.restore(tail), header, places };
      this.prepared = { normalize: this.mapping.prepare(message), fields: around.fields.concat(head.map(toField)) };
    }
    const normalized = this.prepared.normalize(unit);
    const shared = normalized.head ? around.fields.concat(normalized.head.map(toField)) : this.prepared.fields;
    const own = normalized.own ?? unit.own;
    const rest = spare.length + unit.context.length === 0 ? own : [...spare, ...unit.context, ...own];
    const fields = new Array<SourceRecord>(shared.length + rest.length + tail.length);
    let count = 0;
    for (let i = 0; i < shared.length; i++) fields[count++] = shared[i] as SourceRecord;
    for (let i = 0; i < rest.length; i++) fields[count++] = (rest[i] as Segment).toField();
    for (let i = 0; i < tail.length; i++) fields[count++] = tail[i] as SourceRecord;
    return {
      type: normalized.type,
      messageType: type,
      subject: normalized.subject,
      record: normalized.record,
      fields,
    } as Body;
  }

  /** Reports what is left, and the verdict on the whole. False if the message is rejected. */
  close(trailer: Segment | undefined): boolean {
    const { sink, rules } = this.surroundings;
    if (this.section === 'unit') this.closeUnit();
    if (this.section === 'context') this.setContextAside(this.units > 0 ? this.tail : this.head);
    const { head, tail, units, around, opening } = this;
    this.currentWarnings = this.warnings;
    if (trailer) tail.push(trailer);
    this.limitRepeated(bytesOf(tail), units);
    if (rules)
      this.guide?.message?.(rules.for(this), { envelope: around.segments, remarks: around.remarks, head, tail, units });
    if (units === 0) this.report({ context: NONE, own: NONE, index: 0 }, NONE, opening.offset, [], trailer?.end);
    return sink.closeMessage([...this.faults.map(toIssue), ...around.remarks, ...this.warnings], tail.map(toField));
  }
}
