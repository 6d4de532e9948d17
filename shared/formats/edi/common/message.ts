import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { Body, Sink } from '../../kit/format.ts';
import { lookUp } from '../../kit/text.ts';
import { Builder, type Closing, toField } from './builder.ts';
import { Bulk, type BulkState, bytesOf, FEW_LISTED } from './bulk.ts';
import type { Checked, Dialect, Profile, Progress, Turn, Unit } from './dialect.ts';
import { Findings, type FindingsState } from './findings.ts';
import type { Grammar, TagRules } from './grammar.ts';
import { Inspector, type InspectorState } from './inspector.ts';
import type { Rules } from './rules.ts';
import { all, before, Segment, type StoredSegment } from './segment.ts';

/** A message that is open between two units. It holds values, not bytes, so that it holds no secret. */
export interface MessageState {
  head: StoredSegment[];
  context: StoredSegment[];
  contextIssues: Issue[];
  tail: StoredSegment[];
  segments: number;
  units: number;
  unitsInContext: number;
  lastBoundary: number;
  findings: FindingsState;
  inspector?: InspectorState;
  bulk?: BulkState;
}

/** What all messages of a reader share. */
export interface Surroundings {
  dialect: Dialect;
  sink: Sink<unknown, Closing>;
  profile?: Profile;
  rules?: Rules;
  grammarOf(type: string, opening: Segment): Grammar;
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

/** Each part stores the head. Past this size, parts are kept longer than it. */
const LARGE_HEAD = 64 * 1024;
const NONE: readonly Segment[] = [];
const NO_CLOSING: Closing = { tail: [] };

const store = (segment: Segment): StoredSegment => segment.store();

/** Splits one message into head, units and tail as its segments arrive, and holds one unit at a time. */
export class OpenMessage implements Progress {
  readonly type: string;
  readonly opening: Segment;
  readonly findings: Findings;
  section: Progress['section'] = 'head';
  head: Segment[] = [];
  own: Segment[] = [];
  isPastHead = false;
  /** How many segments have been added, and the last of them. */
  segments = 0;
  last: Segment;

  private readonly surroundings: Surroundings;
  private readonly around: Around;
  private readonly grammar: Grammar;
  private readonly inspector: Inspector | undefined;
  private readonly bulk: Bulk | undefined;
  private readonly guide: Profile[string] | undefined;
  private context: Segment[] = [];
  private contextWarnings: Issue[] = [];
  /** Contexts that had no unit. The next unit carries them in its `fields`, or else the last one. */
  private spare: Segment[] = [];
  private tail: Segment[] = [];
  private current = this.head;
  private units = 0;
  private unitsInContext = 0;
  private unitStart = 0;
  /** The head without its list, the bytes of the head that every event repeats, and all its bytes. */
  private top: readonly Segment[] = NONE;
  private topBytes = 0;
  private headBytes = 0;
  private lastBoundary = -1;
  private lastRules: TagRules;
  /** The offset up to which segments are known to match their patterns. */
  private soundUntil = 0;
  private checked: Checked | undefined = undefined;
  /** Whether a part begins within the message. */
  private isCut = false;
  private builder: Builder | undefined = undefined;

  constructor(surroundings: Surroundings, around: Around, opening: Segment, state?: MessageState) {
    const { dialect, sink, profile } = surroundings;
    this.surroundings = surroundings;
    this.around = around;
    this.opening = opening;
    this.last = opening;
    this.type = dialect.typeOf(opening) ?? '';
    this.grammar = surroundings.grammarOf(this.type, opening);
    this.guide = profile && lookUp(profile, this.type);
    this.findings = new Findings(sink.options, opening, state?.findings);
    const { grammar, findings } = this;
    this.inspector = grammar.nodes.length > 0 ? new Inspector(dialect, grammar, findings, state?.inspector) : undefined;
    this.bulk = sink.building ? undefined : new Bulk(opening, state?.bulk);
    this.lastRules = grammar.rulesFor(opening.tag);
    if (state) this.resume(state);
    else this.keep(opening, this.lastRules);
  }

  private resume(state: MessageState): void {
    const restore = (stored: StoredSegment): Segment =>
      Segment.restore(stored, this.opening.spelling, this.grammar.nodes);
    this.head = state.head.map(restore);
    this.context = state.context.map(restore);
    this.tail = state.tail.map(restore);
    this.contextWarnings = state.contextIssues;
    this.segments = state.segments;
    this.units = state.units;
    this.unitsInContext = state.unitsInContext;
    this.measureHead();
    this.lastBoundary = state.lastBoundary;
    this.section = 'between';
    this.isCut = true;
    this.isPastHead = true;
  }

  snapshot(): MessageState {
    this.isCut = true;
    const { segments, units, unitsInContext, lastBoundary } = this;
    return {
      head: this.head.map(store),
      context: this.context.map(store),
      contextIssues: this.contextWarnings,
      tail: this.tail.map(store),
      segments,
      units,
      unitsInContext,
      lastBoundary,
      findings: this.findings.snapshot(),
      inspector: this.inspector?.snapshot(),
      bulk: this.bulk?.snapshot(),
    };
  }

  add(segment: Segment): void {
    const { grammar, inspector } = this;
    let rules = grammar.rulesAfter(this.lastRules, segment.tag);
    this.lastRules = rules;
    const name = rules.rename?.(segment, this);
    if (name !== undefined) rules = grammar.rulesFor(name);
    const move = inspector?.place(segment, rules);
    const turn = typeof rules.turn === 'function' ? rules.turn(segment, this) : rules.turn;
    if (turn) this.turn(turn, segment);
    if (move) inspector?.advance(segment, rules, move);
    this.keep(segment, rules);
  }

  private keep(segment: Segment, rules: TagRules): void {
    this.segments++;
    this.last = segment;
    this.current.push(segment);
    this.bulk?.hold(segment);
    if (!this.bulk && !this.surroundings.sink.needsCheck(segment.tag)) return;
    const isSound =
      rules.sound !== undefined && (segment.end <= this.soundUntil || this.isSound(segment, rules, rules.sound));
    // No pattern knows the operator's lists of places.
    if (isSound && rules.coversCheck && !this.findings.places) return;
    if (isSound && rules.check?.isFine?.(segment)) return;
    this.findings.blamed = undefined;
    rules.check?.(segment, this.findings);
    if (!isSound) this.inspector?.checkForm(segment, rules, this.findings.blamed);
  }

  private isSound(segment: Segment, rules: TagRules, pattern: RegExp): boolean {
    const run = this.bulk && this.grammar.run();
    if (run) this.soundUntil = segment.reachOf(run);
    return (
      (run ? segment.end <= this.soundUntil : segment.matches(pattern)) || segment.matches(rules.soundWithRelease())
    );
  }

  private turn(to: Turn, segment: Segment): void {
    const { findings, section: from } = this;
    if (to === 'tail' && (from === 'tail' || (from !== 'unit' && this.units === 0))) return;
    if (from === 'unit') this.closeUnit();
    if (from === 'context' && to !== 'unit') this.setContextAside();
    else if (to === 'context') this.contextWarnings = [];
    if (to === 'context') {
      this.context = [];
      this.unitsInContext = 0;
    }
    if (to !== 'tail' && from !== 'context' && this.spare.length === 0) {
      this.unitStart = segment.offset;
      this.bulk?.startOver(this.context);
      if (this.units > 0) this.offerBoundary(segment, from === 'between');
    }
    this.section = to;
    if (to === 'unit') this.own = [];
    this.current = to === 'unit' ? this.own : to === 'context' ? this.context : this.tail;
    findings.current =
      to === 'unit' ? this.contextWarnings.slice() : to === 'context' ? this.contextWarnings : findings.shared;
  }

  /** Its warnings stay, and go on with the next context. */
  private setContextAside(): void {
    for (const segment of this.context) this.spare.push(segment);
    this.context = [];
  }

  private offerBoundary(segment: Segment, isResumed: boolean): void {
    if (!isResumed && this.headBytes > LARGE_HEAD && segment.offset - this.lastBoundary < 2 * this.headBytes) return;
    this.lastBoundary = segment.offset;
    this.surroundings.boundary(segment);
  }

  private measureHead(): void {
    const { head } = this;
    const { listedFrom } = this.grammar.mapping;
    this.top = listedFrom ? before(head, listedFrom) : head;
    this.headBytes = bytesOf(head);
    this.topBytes = listedFrom && all(head, listedFrom).length > FEW_LISTED ? bytesOf(this.top) : this.headBytes;
    this.lastBoundary = this.unitStart;
  }

  private closeUnit(): void {
    const { findings, context, own } = this;
    if (this.units === 0) this.measureHead();
    const { rules } = this.surroundings;
    const { segments: envelope, remarks } = this.around;
    if (rules) this.guide?.unit?.(rules.for(findings), { envelope, remarks, head: this.top, context, own });
    const pieces = this.grammar.mapping.divide?.(own);
    if (!pieces) {
      this.finishUnit(context, own, this.unitStart, this.last.end);
      return;
    }
    // A warning about one piece goes to that piece alone, and one about what they share goes to all.
    const warnings = findings.current;
    const ownerOf = warnings.map(({ location }) =>
      pieces.findIndex((piece) => piece.own.some(({ number }) => number === location?.segment)),
    );
    for (const [i, piece] of pieces.entries()) {
      findings.current = warnings.filter((_, k) => ownerOf[k] === i || ownerOf[k] === -1);
      const start = i === 0 ? this.unitStart : (piece.own[0]?.offset ?? 0);
      this.finishUnit(
        context.concat(...piece.shared),
        piece.own,
        start,
        pieces[i + 1]?.own[0]?.offset ?? this.last.end,
      );
    }
  }

  private finishUnit(context: readonly Segment[], own: readonly Segment[], start: number, end: number): void {
    const { tail } = this;
    const unit = { context, own, index: this.units++, indexInContext: this.unitsInContext++ };
    if (this.units > 1)
      this.bulk?.repeat(
        this.topBytes,
        context.length + tail.length === 0 ? 0 : bytesOf(context) + bytesOf(tail),
        1,
        this.last,
      );
    this.report(unit, this.spare.length > 0 ? this.spare.splice(0) : NONE, start, end);
  }

  private report(unit: Unit, spare: readonly Segment[], offset: number, end: number): void {
    const { sink } = this.surroundings;
    const { findings, around } = this;
    const { prove } = this.grammar.mapping;
    if (prove && sink.needsCheck()) {
      this.checked ??= { envelope: around.segments, remarks: around.remarks, head: this.head };
      prove(unit, findings, this.checked);
    }
    const build = (closing = NO_CLOSING): Body => this.builderFor(closing).build(unit, spare, closing);
    sink.transaction({ offset, length: end - offset, issues: findings.current, test: around.test, build });
  }

  private builderFor(closing: Closing): Builder {
    if (this.builder) return this.builder;
    const { type, head, around, opening } = this;
    const header = this.surroundings.dialect.headerOf(around.segments, head);
    const tail = closing.tail.map((field) => Segment.of(field, opening.spelling));
    const message = { type, envelope: around.segments, head, tail, header, places: this.findings.places };
    this.builder = new Builder(this.grammar.mapping, message, around.fields);
    return this.builder;
  }

  /** Reports what is left, and the verdict on the whole. False if the message is rejected. */
  close(trailer: Segment | undefined): boolean {
    const { sink, rules } = this.surroundings;
    const { findings, around, opening, head, tail, spare } = this;
    if (trailer) this.inspector?.place(trailer, this.grammar.rulesFor(trailer.tag));
    if (this.section === 'unit') this.closeUnit();
    if (this.section === 'context') this.setContextAside();
    if (spare.length > 0) findings.shared.push(...this.contextWarnings);
    const { units } = this;
    if (units === 0) for (const segment of spare.splice(0)) head.push(segment);
    findings.current = findings.shared;
    if (trailer) tail.push(trailer);
    if (units > 1) this.bulk?.repeat(this.topBytes, bytesOf(tail), units, this.last);
    if (units > 1) this.bulk?.leaveOver(spare);
    if (rules)
      this.guide?.message?.(rules.for(findings), {
        envelope: around.segments,
        remarks: around.remarks,
        head,
        tail,
        units,
      });
    if (units === 0) {
      findings.current = [];
      const whole = { context: NONE, own: NONE, index: 0, indexInContext: 0 };
      this.report(whole, NONE, opening.offset, (trailer ?? this.last).end);
    }
    const leftOver = spare.length > 0 ? { index: units - 1, fields: spare.map(toField) } : undefined;
    const issues =
      findings.faults.length + around.remarks.length === 0
        ? findings.shared
        : findings.faults.map(({ issue }) => issue).concat(around.remarks, findings.shared);
    // The second pass finds the closing segments by itself, unless they lie in a later part.
    if (!sink.building && !this.isCut) return sink.closeMessage(issues);
    return sink.closeMessage(issues, { tail: tail.map(toField), leftOver });
  }
}
