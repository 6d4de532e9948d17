import type { Issue } from '../../../../events/event.ts';
import type { Reader, Sink } from '../../kit/format.ts';
import { error, quote, Unreadable, warning } from '../../kit/issues.ts';
import { lookUp } from '../../kit/text.ts';
import type { Closing } from './builder.ts';
import { isRepeated, type Runs } from './control-numbers.ts';
import type { Dialect, Mapping, Profile } from './dialect.ts';
import { createEnvelopes, type EnvelopesState, type InterchangeReceipt, trailerFaults } from './envelopes.ts';
import type { Flaw } from './faults.ts';
import { type Grammar, grammarFor } from './grammar.ts';
import { Lexer, type LexerState, UNTERMINATED } from './lexer.ts';
import { type Around, type MessageState, OpenMessage, type Surroundings } from './message.ts';
import { type Memory, Rules } from './rules.ts';
import { Segment, type StoredSegment } from './segment.ts';

export interface EdiState extends LexerState {
  /** The headers in force, without their passwords. */
  envelope: StoredSegment[];
  remarks: Issue[];
  message?: MessageState;
  memory?: Memory;
  /** The control numbers of the open group's messages. */
  references?: Runs;
}

export type EdiSink = Sink<EdiState, Closing, InterchangeReceipt>;

const MAX_ENVELOPE_SEGMENTS = 20;

const GENERIC: Mapping = {
  prepare:
    ({ type, header }) =>
    () => ({ type: 'message', subject: header.number ?? header.reference, record: { type, header } }),
};

/** The reader of both syntaxes: it follows the envelopes, and hands each message's segments to an `OpenMessage`. */
export function openEdi(
  dialect: Dialect,
  sink: EdiSink,
  offset: number,
  state: EdiState = { segments: 0, envelope: [], remarks: [] },
  checks?: EnvelopesState,
): Reader {
  const { guide, receivedAt, map } = sink.options;
  const [interchangeHeader, interchangeTrailer] = dialect.interchange;
  const [groupHeader, groupTrailer] = dialect.group;
  const [messageHeader, messageTrailer] = dialect.message;
  const isService = (tag: string): boolean =>
    tag === messageTrailer ||
    tag === messageHeader ||
    tag === groupTrailer ||
    tag === groupHeader ||
    tag === interchangeTrailer ||
    tag === interchangeHeader;
  const profile = lookUp(dialect.profiles as Record<string, Profile>, guide);
  const rules = profile && new Rules(guide ?? '', receivedAt, state.memory);
  const envelopes = sink.building ? undefined : createEnvelopes(dialect, sink);
  let around: Around = { segments: [], fields: [], remarks: [], test: false };
  let message: OpenMessage | undefined;
  let { remarks } = state;
  let references = state.references?.slice() ?? [];
  let latest: { type: string; version: string; spelling: unknown; grammar: Grammar } | undefined;

  function grammarOf(type: string, opening: Segment): Grammar {
    const { spelling } = opening;
    const version = dialect.versionOf(opening, around.segments);
    if (latest?.type === type && latest.version === version && latest.spelling === spelling) return latest.grammar;
    const mapping =
      lookUp(dialect.mappings, type) ?? (map === 'all' ? lookUp(dialect.optionalMappings, type) : undefined);
    const grammar = grammarFor(dialect, mapping ? type : '', mapping ?? GENERIC, dialect.releaseOf(version), spelling);
    latest = { type, version, spelling, grammar };
    return grammar;
  }

  const surroundings: Surroundings = {
    dialect,
    sink,
    profile,
    rules,
    grammarOf,
    boundary: (segment) =>
      sink.boundary(segment.offset, () => ({
        syntax: lexer.syntax,
        segments: segment.number - 1,
        envelope: around.segments.map((header) => header.store()),
        remarks,
        message: message?.snapshot(),
        memory: rules?.memory,
        references: references.slice(),
      })),
  };

  function surround(segments: readonly Segment[]): void {
    const test = segments[0]?.tag === interchangeHeader && dialect.readInterchange(segments[0]).test;
    around = { segments, fields: segments.map((segment) => segment.toField()), remarks, test };
  }

  function leaveGroup(): void {
    const at = around.segments.findIndex(({ tag }) => tag === groupHeader);
    if (at >= 0) surround(around.segments.slice(0, at));
  }

  function openMessage(header: Segment): OpenMessage {
    surroundings.boundary(header);
    sink.openMessage();
    const opened = new OpenMessage(surroundings, around, header);
    const { findings } = opened;
    if (around.segments[0]?.tag !== interchangeHeader)
      findings.warn('no-envelope', `Expected a ${interchangeHeader} before this message, found none`, header);
    if (opened.type === '')
      findings.reject({
        code: 'missing-field',
        kind: 'type',
        message: `Expected a message type in the ${header.tag}, found nothing`,
        segment: header,
      });
    const reference =
      dialect.hasUniqueReferences && header.tag === messageHeader ? dialect.messageReference(header) : undefined;
    if (reference && around.segments.length > 1 && isRepeated(references, reference))
      findings.broken({
        code: 'control-reference',
        kind: 'duplicate',
        message: `Expected a control number that no other set of this group has, found ${quote(reference)} again`,
        segment: header,
        element: 2,
      });
    return opened;
  }

  /** `next` is the trailer, or whatever stands in its place. */
  function closeMessage(open: OpenMessage, next: Segment | undefined): void {
    const trailer = next?.tag === messageTrailer ? next : undefined;
    if (trailer && sink.needsCheck(trailer.tag)) {
      const header = { tag: messageHeader, reference: dialect.messageReference(open.opening) };
      for (const fault of trailerFaults(trailer, header, {
        count: open.segments + 1,
        of: 'segments',
        code: 'record-count',
      }))
        open.findings.reject(fault);
    } else if (!trailer) {
      const text = `Expected the ${messageTrailer} of this message, found ${next?.tag ?? 'the end of the file'}`;
      open.findings.reject({ code: 'missing-trailer', kind: 'trailer', message: text, segment: next ?? open.last });
    }
    message = undefined;
    const isAccepted = open.close(trailer);
    envelopes?.countMessage(open, isAccepted);
  }

  function noteFlaw(open: OpenMessage, segment: Segment, { code, message: text }: Flaw): void {
    if (code === 'character-set') open.findings.warn(code, text, segment);
    else open.findings.reject({ code, kind: code === 'malformed-tag' ? 'tag' : 'other', message: text, segment });
  }

  function onEnvelope(segment: Segment, flaw: Flaw | undefined): void {
    const { tag } = segment;
    if (tag === messageHeader) {
      message = openMessage(segment);
      if (flaw) noteFlaw(message, segment, flaw);
    } else if (tag === interchangeHeader) {
      envelopes?.openInterchange(segment);
      rules?.forget();
      remarks = flaw ? [warning(flaw.code, flaw.message, segment.locate())] : [];
      surround([segment]);
    } else if (tag === interchangeTrailer) {
      envelopes?.closeInterchange(segment);
      remarks = [];
      surround([]);
    } else if (tag === groupHeader) {
      envelopes?.openGroup(segment);
      references = [];
      leaveGroup();
      surround([...around.segments, segment]);
    } else if (tag === groupTrailer) {
      envelopes?.closeGroup(segment);
      leaveGroup();
    } else if (tag === dialect.loneMessage) {
      const lone = openMessage(segment);
      if (flaw) noteFlaw(lone, segment, flaw);
      lone.close(undefined);
      envelopes?.countLone();
    } else if (dialect.envelopeExtras.test(tag) && around.segments.length > 0) {
      if (around.segments.length < MAX_ENVELOPE_SEGMENTS) surround([...around.segments, segment]);
    } else if (flaw !== UNTERMINATED) {
      const found =
        flaw?.code === 'malformed-tag' ? 'text that is no segment' : `${tag.slice(0, 3)} outside any message`;
      envelopes?.unexpected(
        error('unexpected-record', `Expected a header or a trailer, found ${found}`, segment.locate()),
      );
    }
  }

  function onSegment(segment: Segment, flaw: Flaw | undefined): boolean {
    const { tag } = segment;
    if (message && !isService(tag)) {
      message.add(segment);
      if (flaw) noteFlaw(message, segment, flaw);
      return false;
    }
    const isMessageEnd = message !== undefined && tag === messageTrailer;
    if (message) closeMessage(message, segment);
    if (!isMessageEnd) onEnvelope(segment, flaw);
    const isOutside = !message && around.segments.length === 0;
    // A last trailer with the right count and reference is whole, so its terminator alone is no loss.
    if (flaw === UNTERMINATED && isOutside && segment.spelling.terminator !== '')
      sink.fileIssue(warning('missing-trailer', flaw.message, segment.locate()));
    return isOutside;
  }

  function onStray(at: number, isCutOffHeader: boolean): void {
    sink.fileIssue(
      isCutOffHeader
        ? error('missing-trailer', 'Expected a whole header, found the end of the file', { offset: at })
        : warning('unexpected-record', 'Text outside any interchange is passed over', { offset: at }),
    );
  }

  const lexer = new Lexer(dialect, sink.options, { segment: onSegment, stray: onStray }, offset, state);
  if (state.syntax) {
    const spelling = dialect.spell(state.syntax, sink.options);
    surround(state.envelope.map((stored) => Segment.restore(stored, spelling)));
    if (checks) envelopes?.resume(checks, around.segments);
    const [header] = state.message?.head ?? [];
    if (header) message = new OpenMessage(surroundings, around, Segment.restore(header, spelling), state.message);
  }

  /** An interchange that cannot be read to its end is still owed an answer. */
  function guarded(work: () => void): void {
    try {
      work();
    } catch (fault) {
      if (fault instanceof Unreadable) envelopes?.report();
      throw fault;
    }
  }

  return {
    write: (text) => guarded(() => lexer.write(text)),
    checkState: () => envelopes?.snapshot(),
    end: () =>
      guarded(() => {
        lexer.end();
        const end = lexer.offset;
        if (message && around.segments.length === 0)
          sink.fileIssue(
            error('missing-trailer', `Expected the ${messageTrailer} of the last message, found the end of the file`, {
              offset: end,
            }),
          );
        if (message) closeMessage(message, undefined);
        envelopes?.abandon(end);
        if (!lexer.syntax)
          throw new Unreadable(
            'unreadable-syntax',
            `Expected a ${interchangeHeader} or a ${messageHeader}, found neither`,
            { offset },
          );
      }),
  };
}
