import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { IssueCode } from '../../../../events/issue-codes.ts';
import { detach } from '../../kit/detach.ts';
import type { Sink } from '../../kit/format.ts';
import { error, quote, Unreadable, warning } from '../../kit/issues.ts';
import { LIMITS } from '../../kit/limits.ts';
import type { Dialect } from './dialect.ts';
import type { Fault, FaultKind } from './faults.ts';
import { type NamedFault, toIssue } from './findings.ts';
import type { OpenMessage } from './message.ts';
import { find, type Segment } from './segment.ts';

/** A rejected message, as an acknowledgement names it. */
export interface Rejection {
  header: SourceRecord;
  faults: NamedFault[];
}

/** What became of an interchange or a group, and of the messages directly in it. */
export interface Receipt {
  header: SourceRecord;
  /** What is wrong with the envelope itself. */
  faults: FaultKind[];
  /** The count in its trailer. */
  stated?: number;
  received: number;
  accepted: number;
  /** How many of those received are acknowledgements themselves. */
  acknowledgements: number;
  rejections: Rejection[];
}

export interface InterchangeReceipt extends Receipt {
  groups: Receipt[];
}

/** The receipts of the open interchange so far. */
export interface EnvelopesState {
  interchange?: InterchangeReceipt;
  /** An open group outside any interchange. Within one, the open group is its last. */
  bareGroup?: Receipt;
  groups: number;
  named: number;
}

/** Rejections past this many in a file are counted, but not named. */
const NAMED_REJECTIONS = 10_000;
const FAULTS_PER_REJECTION = 10;

const newReceipt = (header: Segment): Receipt => ({
  header: detach(header.toField()),
  faults: [],
  received: 0,
  accepted: 0,
  acknowledgements: 0,
  rejections: [],
});

const statedCount = (trailer: Segment): number | undefined => {
  const text = trailer.text(1) ?? '';
  return /^\d{1,15}$/.test(text) ? Number(text) : undefined;
};

/** X12 defines its group and interchange references as numbers, so leading zeros make no difference there. */
const isSame = (a = '', b = '', isNumeric = false): boolean =>
  a === b || (isNumeric && /^\d+$/.test(a) && a.replace(/^0+/, '') === b.replace(/^0+/, '') && b !== '');

/** Every trailer of both syntaxes holds a count and then the reference of its header. */
export function trailerFaults(
  trailer: Segment,
  header: { tag: string; reference: string | undefined; isNumeric?: boolean },
  found: { count: number; of: string; code: IssueCode },
): Fault[] {
  const faults: Fault[] = [];
  if (statedCount(trailer) !== found.count) {
    const message = `${trailer.tag} gives ${quote(trailer.text(1) ?? '')} as the number of ${found.of}, found ${found.count}`;
    faults.push({ code: found.code, kind: 'count', message, segment: trailer, element: 1 });
  }
  if (!isSame(trailer.text(2), header.reference, header.isNumeric)) {
    const message = `Expected the reference of the ${header.tag}, ${quote(header.reference ?? '')}, found ${quote(trailer.text(2) ?? '')}`;
    faults.push({ code: 'control-reference', kind: 'reference', message, segment: trailer, element: 2 });
  }
  return faults;
}

/** Checks interchanges and groups, and keeps what an acknowledgement needs. Only the first pass has use for it. */
export function createEnvelopes(dialect: Dialect, sink: Sink<unknown, unknown, InterchangeReceipt>) {
  let interchange: { header: Segment; receipt: InterchangeReceipt } | undefined;
  let group: { header: Segment; receipt: Receipt } | undefined;
  let [groups, named] = [0, 0];

  function fail(issue: Issue, kind: FaultKind, receipt: Receipt | undefined): void {
    sink.fileIssue(issue);
    if (sink.stands(issue) && !receipt?.faults.includes(kind)) receipt?.faults.push(kind);
  }

  function check(
    trailer: Segment,
    header: Segment,
    reference: string | undefined,
    receipt: Receipt,
    count: number,
    of: string,
  ): void {
    receipt.stated = statedCount(trailer);
    const expected = { tag: header.tag, reference, isNumeric: dialect.needsGroups };
    for (const fault of trailerFaults(trailer, expected, { count, of, code: 'envelope-count' }))
      fail(toIssue(fault), fault.kind, receipt);
  }

  /** `next` is the segment that shows that the trailer is missing, or the offset of the end of the file. */
  function missing(
    [header, trailer]: readonly [string, string],
    opened: Segment,
    next: Segment | number,
    receipt: Receipt,
  ): void {
    const [found, location] =
      typeof next === 'number' ? ['the end of the file', { offset: next }] : [next.tag, next.locate()];
    const message = `Expected the ${trailer} of the ${header} in segment ${opened.number}, found ${found}`;
    fail(error('missing-trailer', message, location), 'trailer', receipt);
  }

  function orphan(segment: Segment, header: string): void {
    const message = `Expected a ${header} before this ${segment.tag}, found none`;
    fail(error('missing-header', message, segment.locate()), 'other', interchange?.receipt);
  }

  function abandonGroup(next: Segment | number): void {
    if (group) missing(dialect.group, group.header, next, group.receipt);
    group = undefined;
  }

  /** Reports the open interchange as it stands. */
  function report(end?: number): void {
    if (!interchange) return;
    const { header, receipt } = interchange;
    const { sender = '', receiver = '', reference, date = '', test } = dialect.readInterchange(header);
    interchange = undefined;
    sink.envelope({
      start: header.offset,
      end,
      identity: reference && JSON.stringify([sender, receiver, reference, date]),
      test,
      detail: receipt,
    });
  }

  function abandon(next: Segment | number): void {
    abandonGroup(next);
    if (interchange) missing(dialect.interchange, interchange.header, next, interchange.receipt);
    report();
  }

  return {
    snapshot: (): EnvelopesState => ({
      interchange: interchange?.receipt,
      bareGroup: interchange ? undefined : group?.receipt,
      groups,
      named,
    }),
    /** `headers` are the envelope segments in force. */
    resume(state: EnvelopesState, headers: readonly Segment[]): void {
      const [outer, inner] = [find(headers, dialect.interchange[0]), find(headers, dialect.group[0])];
      const { interchange: receipt, bareGroup = receipt?.groups.at(-1) } = detach(state);
      interchange = outer && receipt && { header: outer, receipt };
      group = inner && bareGroup && { header: inner, receipt: bareGroup };
      ({ groups, named } = state);
    },
    abandon,
    report,
    openInterchange(header: Segment): void {
      abandon(header);
      interchange = { header, receipt: { ...newReceipt(header), groups: [] } };
    },
    closeInterchange(trailer: Segment): void {
      abandonGroup(trailer);
      if (!interchange) {
        orphan(trailer, dialect.interchange[0]);
        return;
      }
      const { header, receipt } = interchange;
      const { length } = receipt.groups;
      const [count, of] = length > 0 || dialect.needsGroups ? [length, 'groups'] : [receipt.received, 'messages'];
      check(trailer, header, dialect.readInterchange(header).reference, receipt, count, of);
      if (length > 0 && receipt.received > 0 && !dialect.needsGroups)
        sink.fileIssue(
          warning('unexpected-record', 'Expected groups or messages in the interchange, found both', trailer.locate()),
        );
      report(trailer.end);
    },
    openGroup(header: Segment): void {
      abandonGroup(header);
      if (++groups > LIMITS.envelopes)
        throw new Unreadable(
          'limit-exceeded',
          `The file holds more than the limit of ${LIMITS.envelopes} groups`,
          header.locate(),
        );
      group = { header, receipt: newReceipt(header) };
      interchange?.receipt.groups.push(group.receipt);
    },
    closeGroup(trailer: Segment): void {
      if (!group) {
        orphan(trailer, dialect.group[0]);
        return;
      }
      check(
        trailer,
        group.header,
        dialect.groupReference(group.header),
        group.receipt,
        group.receipt.received,
        'messages',
      );
      group = undefined;
    },
    /** A TA1 is in no count, but shows that its interchange is an answer. */
    countLone(): void {
      if (interchange) interchange.receipt.acknowledgements++;
    },
    unexpected(issue: Issue): void {
      fail(issue, 'other', interchange?.receipt);
    },
    countMessage({ opening, type, findings }: OpenMessage, isAccepted: boolean): void {
      if (interchange && !group && dialect.needsGroups) orphan(opening, dialect.group[0]);
      const receipt = (group ?? interchange)?.receipt;
      if (!receipt) return;
      receipt.received++;
      if (isAccepted) receipt.accepted++;
      if (dialect.isAcknowledgement(type)) receipt.acknowledgements++;
      if (isAccepted || named++ >= NAMED_REJECTIONS) return;
      const standing = findings.faults.filter(({ issue }) => sink.stands(issue)).slice(0, FAULTS_PER_REJECTION);
      const listed = standing.map((fault) => fault.named);
      receipt.rejections.push(detach({ header: opening.toField(), faults: listed }));
    },
  };
}
