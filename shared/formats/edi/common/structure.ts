/**
 * The groups of a message, in a notation that reads like the directory's branching diagram:
 *
 * | `DTM`          | A segment that may stand once |
 * | `DTM!*9`       | Mandatory, and up to nine times |
 * | `(NAD CTA)*5`  | A group, which its first segment opens |
 * | `[EQD MEA]*99` | A group that holds events. A misplaced segment in it is never taken for one of the message's head. |
 * | `(LX? M11)`    | Senders leave this opening segment out. That is a break, but the group is still recognised. |
 * | `COM+96A`      | From that release on |
 * | `GIS-02B`      | Before that release |
 * | `FTX!/99B*9`   | From that release on, with this status and these repeats instead |
 * | `LOC=147`      | A segment that the mapping tells from others of its tag |
 */
export interface Structure {
  /** From the header to the trailer. */
  table: string;
  /** Segments that have no fixed place, in the same notation. */
  anywhere?: string;
  /** The forms of elements, where they are not the dialect's. `false` leaves elements unchecked. */
  forms?: Readonly<Record<string, string>> | false;
  /** The table is that of the message in every release, since it comes from no directory. */
  isPrivate?: boolean;
}

/** A position in a message. A group stands for its opening segment too. */
export interface Node {
  /** Unique in its table. */
  id: number;
  name: string;
  tag: string;
  group: Node | undefined;
  /** Among the members of its group. */
  index: number;
  depth: number;
  isMandatory: boolean;
  most: number;
  members: Node[] | undefined;
  holdsEvents: boolean;
  mayLackOpening: boolean;
}

/** Orders releases: an X12 version such as 4010, or an EDIFACT directory from 90A to 89B. */
export const rankOf = (release: string): number =>
  release.length === 4
    ? Number(release)
    : ((Number(release.slice(0, 2)) + 10) % 100) * 2 + (release[2] === 'A' ? 0 : 1);

interface Entry {
  name: string;
  usage: string;
  bracket?: string;
  members?: Entry[];
}

const TOKEN = /([([]?)([A-Z][A-Z0-9=]+\??)([^\s()[\]]*)|[)\]]([^\s()[\]]*)/g;

function entriesOf(table: string): Entry[] {
  const top: Entry = { name: '', usage: '', members: [] };
  const open = [top];
  for (const [, bracket, name, usage = '', closing = ''] of table.matchAll(TOKEN)) {
    if (name === undefined) {
      (open.pop() as Entry).usage = closing;
      continue;
    }
    const entry: Entry = bracket ? { name, usage, bracket, members: [] } : { name, usage };
    open.at(-1)?.members?.push(entry);
    if (bracket) open.push(entry);
  }
  return top.members ?? [];
}

/** Status and repeats in one release, or nothing where that release lacks the entry. */
function usageIn(usage: string, rank: number): string | undefined {
  const [first = '', ...changes] = usage.split(/(?=[-+/])/).filter(Boolean);
  let current = /^[-+/]/.test(first) ? '' : first;
  for (const change of current === first ? changes : [first, ...changes]) {
    const [, sign, release = '', next = ''] = /^(.)(\w+)(.*)$/.exec(change) ?? [];
    const isReached = rank >= rankOf(release);
    if (sign === '/' && isReached) current = next;
    else if (sign === (isReached ? '-' : '+')) return undefined;
  }
  return current;
}

/** Every position of a table in one release, by id. The first is the message itself, which its header opens. */
export function nodesOf(table: string, rank: number): Node[] {
  const nodes: Node[] = [];
  function add({ name, usage, bracket, members }: Entry, group: Node | undefined): void {
    const current = usageIn(usage, rank);
    if (current === undefined) return;
    const node: Node = {
      id: nodes.length,
      name: name.replace('?', ''),
      tag: name.replace(/[=?].*/, ''),
      group,
      index: group?.members?.length ?? 0,
      depth: group ? group.depth + 1 : 0,
      isMandatory: current.includes('!'),
      most: Number(current.split('*')[1] ?? 1),
      members: members && [],
      holdsEvents: bracket === '[',
      mayLackOpening: name.endsWith('?'),
    };
    nodes.push(node);
    group?.members?.push(node);
    for (const member of members ?? []) add(member, node);
  }
  for (const entry of entriesOf(`(${table})`)) add(entry, undefined);
  return nodes;
}
