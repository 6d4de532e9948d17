import { lookUp } from '../../kit/text.ts';
import type { Dialect } from './dialect.ts';
import type { Fault, FaultKind, Reporter } from './faults.ts';
import { formFaults } from './forms.ts';
import type { Grammar, TagRules } from './grammar.ts';
import type { Segment } from './segment.ts';
import type { Node } from './structure.ts';
import { findMove, type Move, STRAY, Walker, type WalkerState } from './walker.ts';

export interface InspectorState {
  walker: WalkerState;
  told: string[];
  strayGroup?: string[];
}

const describe = ({ tag, members }: Node): string => (members ? `${tag} group` : `${tag} segment`);
const placeOf = ({ group }: Node): string => (group?.group ? `the ${group.tag} group` : 'the message');

/** Places a message's segments in its table, and reports each kind of break once for a tag. */
export class Inspector {
  private readonly dialect: Dialect;
  private readonly grammar: Grammar;
  private readonly reporter: Reporter;
  private readonly walker: Walker;
  private told: Set<string> | undefined;
  /** The usual members of a group that a stray segment has opened. They stay with it, wherever the table has them. */
  private strayGroup: string[] | undefined;

  constructor(dialect: Dialect, grammar: Grammar, reporter: Reporter, state?: InspectorState) {
    this.dialect = dialect;
    this.grammar = grammar;
    this.reporter = reporter;
    this.walker = new Walker(grammar.nodes, state?.walker);
    this.told = state && new Set(state.told);
    this.strayGroup = state?.strayGroup;
  }

  snapshot(): InspectorState {
    return { walker: this.walker.snapshot(), told: [...(this.told ?? [])], strayGroup: this.strayGroup };
  }

  /** Finds the segment's position, and reports what is missing before it. That is a fault of the unit that it ends. */
  place(segment: Segment, rules: TagRules): Move {
    const { walker } = this;
    if (this.strayGroup?.includes(rules.name) && !rules.turn) return STRAY;
    let move = rules.moves[walker.at.id];
    if (move === undefined) {
      move = findMove(walker.at, rules.name);
      rules.moves[walker.at.id] = move;
    }
    segment.node = move.to;
    if (move.skipped.length > 0) this.tellSkipped(segment, move.skipped);
    return move;
  }

  private tellSkipped(segment: Segment, skipped: readonly Node[]): void {
    for (const node of skipped) {
      if (!this.walker.isMissing(node)) continue;
      const message = `Expected ${placeOf(node)} to have its ${describe(node)} before this ${segment.tag}, found none`;
      this.tell(node.tag, { code: 'missing-record', kind: 'skipped', message, segment, missing: node.tag });
    }
  }

  /** Moves on to the segment, and reports what is wrong with its own position. */
  advance(segment: Segment, rules: TagRules, move: Move): void {
    const { kind, to } = move;
    if (to === undefined) {
      this.stray(segment, rules);
      return;
    }
    const { at } = this.walker;
    this.strayGroup = undefined;
    if (!this.walker.take(move)) {
      const message = `Expected the ${describe(to)} at most ${to.most === 1 ? 'once' : `${to.most} times`} in ${placeOf(to)}, found more`;
      this.misplaced(segment, to.members ? 'groups' : 'repeats', message);
    } else if ((kind === 'back' || kind === 'aside') && !rules.isFree)
      this.misplaced(segment, 'order', `Expected this ${to.tag} earlier in ${placeOf(to)}, found it after a ${at.tag}`);
  }

  private stray(segment: Segment, { isListed, isFree }: TagRules): void {
    const { tag } = segment;
    if (isFree || this.strayGroup?.includes(tag) || !this.dialect.wellFormedTag.test(tag)) return;
    this.strayGroup = lookUp(this.dialect.usualGroups, tag)?.split(' ');
    if (isListed) {
      const message = `Expected a segment that may follow a ${this.walker.at.tag} here, found a ${tag} of another group`;
      this.misplaced(segment, 'order', message);
    } else {
      const message = `Expected a segment of this message in its version, found ${tag.slice(0, 3)}`;
      this.tell('', { code: 'unknown-record', kind: 'unknown', message, segment });
    }
  }

  private misplaced(segment: Segment, kind: FaultKind, message: string): void {
    this.tell(segment.tag, { code: 'unexpected-record', kind, message, segment });
  }

  /** `blamed` is an element that another check has reported. */
  checkForm(segment: Segment, { form }: TagRules, blamed: number | undefined): void {
    if (!form) return;
    for (const fault of formFaults(segment, form, this.dialect.hasComponents))
      if (fault.element !== blamed) this.tell(segment.tag, fault);
  }

  private tell(subject: string, fault: Fault): void {
    const key = `${fault.kind} ${subject}`;
    if (!this.grammar.isChecked || this.told?.has(key)) return;
    this.told ??= new Set();
    this.told.add(key);
    this.reporter.broken(fault);
  }
}
