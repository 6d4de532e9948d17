import type { Node } from './structure.ts';

/**
 * How a segment follows the one before it:
 * - `onward` and `again` keep to the table;
 * - `back` returns to an earlier position, and `aside` belongs to an earlier one of an outer group, which leaves the
 *   inner groups open;
 * - `stray` has no position in any open group.
 */
export interface Move {
  kind: 'onward' | 'again' | 'back' | 'aside' | 'stray';
  to: Node | undefined;
  /** Mandatory positions that the move passes over. */
  skipped: readonly Node[];
  /** Groups that it enters without their opening segment. */
  entered: readonly Node[];
}

const NONE: readonly Node[] = [];
export const STRAY: Move = { kind: 'stray', to: undefined, skipped: NONE, entered: NONE };

/** The open groups from the innermost on, each with the index of its latest member. */
function openAt(at: Node): [group: Node, index: number][] {
  const open: [Node, number][] = at.members ? [[at, -1]] : [];
  for (let node = at; node.group; node = node.group) open.push([node.group, node.index]);
  return open;
}

/** The way to a member through groups that may lack their opening segment. */
function wayInto(group: Node, name: string): Node[] | undefined {
  if (!group.mayLackOpening) return undefined;
  for (const member of group.members ?? []) {
    const rest = member.name === name ? [member] : wayInto(member, name);
    if (rest) return [group, ...rest];
  }
  return undefined;
}

/** Where a segment of that name stands after `at`. It depends on nothing else, so it can be remembered. */
export function findMove(at: Node, name: string): Move {
  const open = openAt(at);
  const skipped: Node[] = [];
  for (const [group, index] of open) {
    for (const to of group.members?.slice(Math.max(index, 0)) ?? []) {
      if (to.name === name) return { kind: to.index === index ? 'again' : 'onward', to, skipped, entered: NONE };
      if (to.index > index && to.isMandatory) skipped.push(to);
    }
  }
  const fence = open.findIndex(([group]) => group.holdsEvents);
  const reachable = fence < 0 ? open : open.slice(0, fence + 1);
  for (const [group, index] of reachable) {
    const to = group.members?.findLast((member) => member.index < index && member.name === name);
    if (to) return { kind: to.members || group === open[0]?.[0] ? 'back' : 'aside', to, skipped: NONE, entered: NONE };
  }
  for (const [group, index] of reachable) {
    for (const member of group.members?.slice(index + 1) ?? []) {
      const way = wayInto(member, name);
      if (way) return { kind: 'onward', to: way.pop(), skipped: way, entered: way };
    }
  }
  return STRAY;
}

export interface WalkerState {
  at: number;
  counts: number[];
  reached: number[];
}

/** Follows a message through its table, one segment at a time. */
export class Walker {
  at: Node;
  /** By depth: how often the open position has occurred in its group. */
  private readonly counts: number[];
  /** By depth: the furthest position that a move back has left. What stands before it is not missing. */
  private readonly reached: number[];

  constructor(nodes: readonly Node[], state?: WalkerState) {
    this.at = nodes[state?.at ?? 0] as Node;
    this.counts = state?.counts.slice() ?? [0, 0, 0, 0, 0, 0, 0, 0];
    this.reached = state?.reached.slice() ?? [-1, -1, -1, -1, -1, -1, -1, -1];
  }

  snapshot(): WalkerState {
    return { at: this.at.id, counts: this.counts.slice(), reached: this.reached.slice() };
  }

  isMissing(skipped: Node): boolean {
    return skipped.index > (this.reached[skipped.depth] as number);
  }

  /** Makes the move. False when its position occurs once too often. */
  take({ kind, to, entered }: Move): boolean {
    if (to === undefined || kind === 'aside') return true;
    const { counts, reached } = this;
    const { depth } = to;
    if (kind === 'back') {
      let left = this.at;
      while (left.depth > depth && left.group) left = left.group;
      reached[depth] = Math.max(reached[depth] as number, left.index);
    }
    for (let i = 0; i < entered.length; i++) {
      counts[depth - 1 - i] = 1;
      reached[depth - i] = -1;
    }
    const count = kind === 'again' ? (counts[depth] as number) + 1 : 1;
    counts[depth] = count;
    if (to.members) reached[depth + 1] = -1;
    this.at = to;
    return count !== to.most + 1;
  }
}
