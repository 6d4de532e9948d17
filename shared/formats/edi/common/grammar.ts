import { once } from '../../kit/once.ts';
import { interned, lookUp } from '../../kit/text.ts';
import type { Check, Dialect, Mapping, Naming, Turning } from './dialect.ts';
import { type Form, formOf, type Marks, marksOf, patternOf } from './forms.ts';
import type { Syntax } from './spelling.ts';
import { type Node, nodesOf } from './structure.ts';
import type { Move } from './walker.ts';

/** All that a message needs to know of one tag, so that a segment costs one look-up. */
export interface TagRules {
  name: string;
  rename: Naming | undefined;
  turn: Turning | undefined;
  check: Check | undefined;
  form: Form | undefined;
  /** Matches a segment that has its form and, if `coversCheck`, that `check` has nothing to say about. */
  sound: RegExp | undefined;
  soundWithRelease(): RegExp;
  coversCheck: boolean;
  /** Whether the table has it somewhere, and whether it needs no place there. */
  isListed: boolean;
  isFree: boolean;
  /** By the id of the position before. */
  moves: (Move | undefined)[];
  /** The first few tags that have come after it. */
  followers: TagRules[];
}

/** A mapping, made ready for one release and one set of separators. */
export class Grammar {
  readonly mapping: Mapping;
  /** Empty for a message that has no table. */
  readonly nodes: readonly Node[];
  /** False for a release that the table does not cover. Its segments are still placed as well as they can be. */
  readonly isChecked: boolean;
  private readonly dialect: Dialect;
  private readonly rank: number;
  private readonly marks: Marks | undefined;
  private readonly marksWithRelease: Marks | undefined;
  private readonly free: readonly Node[];
  private runPattern: RegExp | undefined = undefined;
  private waited = 0;
  private readonly byName = new Map<string, TagRules>();

  constructor(dialect: Dialect, mapping: Mapping, rank: number | undefined, syntax: Syntax) {
    const { structure } = mapping;
    this.dialect = dialect;
    this.mapping = mapping;
    this.rank = rank ?? 0;
    this.isChecked = structure !== undefined && (rank !== undefined || structure.isPrivate === true);
    this.nodes = structure ? nodesOf(structure.table, this.rank) : [];
    this.free = structure?.anywhere ? nodesOf(`ANY ${structure.anywhere}`, this.rank).slice(1) : [];
    this.marks = marksOf(syntax, dialect.hasComponents);
    this.marksWithRelease = syntax.release ? marksOf(syntax, dialect.hasComponents, true) : undefined;
  }

  rulesFor(name: string): TagRules {
    return this.byName.get(name) ?? this.learn(name);
  }

  /** Messages are much alike, so a tag nearly always follows one that it has followed before, and needs no looking up. */
  rulesAfter(last: TagRules, name: string): TagRules {
    const { followers } = last;
    for (let i = 0; i < followers.length; i++)
      if ((followers[i] as TagRules).name === name) return followers[i] as TagRules;
    const rules = this.rulesFor(name);
    if (followers.length < MOST_FOLLOWERS) followers.push(rules);
    return rules;
  }

  /**
   * Matches a run of sound segments from the start of the first, which costs far less than a match for each. It takes a
   * while to compile, so it is made only once many segments have been read, and from the tags among them.
   */
  run(): RegExp | undefined {
    if (this.runPattern || !this.marks || ++this.waited < RUN_FROM) return this.runPattern;
    const { element, stop } = this.marks;
    const each = [...this.byName].flatMap(([name, { sound }]) =>
      sound ? name.split('=')[0] + element + sound.source : [],
    );
    this.runPattern = new RegExp(`(?:(?:${[...new Set(each)].join('|')})${stop}[^][\\x00- ]*){1,${LONGEST_RUN}}`, 'y');
    return this.runPattern;
  }

  private learn(name: string): TagRules {
    const { mapping } = this;
    const tag = name.split('=')[0] ?? name;
    const isListed = this.nodes.some((node) => node.name === name);
    const own = mapping.structure?.forms;
    const isFormed = this.isChecked && isListed && own !== false;
    const written = isFormed ? (lookUp(own || {}, tag) ?? lookUp(this.dialect.forms, tag)) : undefined;
    const form = written === undefined ? undefined : formOf(written, this.rank);
    const check = lookUp(mapping.checks ?? {}, tag);
    const soundWith = (marks: Marks | undefined): RegExp | undefined =>
      form && marks && new RegExp(patternOf(form, marks, check?.passes?.(marks)), 'y');
    const rules: TagRules = {
      name,
      rename: lookUp(mapping.names ?? {}, name),
      turn: lookUp(mapping.turns ?? {}, name),
      check,
      form,
      sound: soundWith(this.marks),
      soundWithRelease: once(() => soundWith(this.marksWithRelease) ?? NOTHING),
      coversCheck: check?.passes !== undefined,
      isListed,
      isFree: this.free.some((node) => node.name === name) || this.dialect.envelopeExtras.test(name),
      moves: new Array<Move | undefined>(this.nodes.length).fill(undefined),
      followers: [],
    };
    if (rules.sound) {
      this.runPattern = undefined;
      this.waited = 0;
    }
    // Stray text makes tags without end.
    if (name.length <= 8 && this.byName.size < MOST_TAGS) this.byName.set(interned(name), rules);
    return rules;
  }
}

const NOTHING = /(?!)/y;
const [RUN_FROM, LONGEST_RUN] = [200, 256];
const MOST_TAGS = 500;
const MOST_FOLLOWERS = 4;
const MOST_GRAMMARS = 200;
const known = new Map<string, Grammar>();

/** `name` tells the mapping from every other of both dialects. */
export function grammarFor(
  dialect: Dialect,
  name: string,
  mapping: Mapping,
  rank: number | undefined,
  syntax: Syntax,
): Grammar {
  const { element, component, repetition, release, terminator } = syntax;
  const key = JSON.stringify([dialect.message[0], name, rank, element, component, repetition, release, terminator]);
  const grammar = known.get(key) ?? new Grammar(dialect, mapping, rank, syntax);
  if (known.size >= MOST_GRAMMARS) known.clear();
  known.set(key, grammar);
  return grammar;
}
