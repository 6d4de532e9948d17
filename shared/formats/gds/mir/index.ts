import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import type { Format, Places } from '../../kit/format.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { once } from '../../kit/once.ts';
import { filled, lookUp, nonEmpty, present } from '../../kit/text.ts';
import { textsOf } from '../common/columns.ts';
import {
  at,
  type Draft,
  type GdsState,
  limitDocuments,
  openRecords,
  type RawRecord,
  type Reading,
} from '../common/reader.ts';
import { retransmitted } from '../common/tickets.ts';
import { checkCompleteness, checkPassedOver, checkSections } from './completeness.ts';
import { booking, type Document, refunds } from './documents.ts';
import { emds } from './emds.ts';
import { servicesOf } from './itinerary.ts';
import { columnsOf } from './layouts.ts';
import { type Item, type Mir, readSections } from './sections.ts';
import { RECORD_START, signature } from './signature.ts';
import { issuedTickets, undoneTickets } from './tickets.ts';

type Command = (mir: Mir, issues: Issue[]) => Document[];

const copy: Command = (mir) => [booking(mir)];
/** With no ticket, a ticketing command invoices hotels, cars or tours. */
const issue: Command = (mir, issues) =>
  nonEmpty([...issuedTickets(mir, issues), ...emds(mir, 'sale')]) ?? [booking(mir)];
const asEmd = (documents: Document[]): Document[] =>
  documents.map((document) => ({
    ...document,
    figures: (issues) => ({ ...document.figures(issues), documentType: 'emd' }),
    record: (common) => ({ ...document.record(common), documentType: 'emd' }),
  }));

/** T50IN12. */
const COMMANDS: Record<string, Command> = {
  H: issue,
  L: issue,
  B: issue,
  E: issue,
  G: issue,
  X: issue,
  A: copy,
  N: copy,
  J: copy,
  V: (mir, issues) => undoneTickets(mir, 'void', issues),
  S: (mir, issues) => undoneTickets(mir, 'void', issues),
  U: (mir, issues) => undoneTickets(mir, 'reinstate', issues),
  R: (mir) => refunds(mir, 'refund'),
  C: (mir) => refunds(mir, 'refund-void'),
  F: (mir) => emds(mir, 'sale'),
  I: (mir) => emds(mir, 'exchange'),
  Z: (mir, issues) => nonEmpty(emds(mir, 'void')) ?? asEmd(undoneTickets(mir, 'void', issues)),
  D: (mir) => nonEmpty(asEmd(refunds(mir, 'refund'))) ?? emds(mir, 'refund'),
};

/** The field that marks the record as sent before. A dual MIR goes to two offices, and the target's copy names the sender. */
const repeatMark = ({ header }: Mir): string | undefined =>
  header('IN1') === 'Y' ? 'IN1' : header('IN12') === 'X' && header('DST') === 'S' ? 'DST' : undefined;

function checkHeader(mir: Mir, issues: Issue[]): void {
  const date = mir.header('DTE') ?? '';
  if (!fromDDMMMYY(date))
    issues.push(warning('unreadable-date', `Expected a date, found ${quote(date)}`, at(mir.first, 'T5', 'DTE')));
  const mark = repeatMark(mir);
  if (mark) issues.push(retransmitted(at(mir.first, 'T5', mark)));
}

/** What every document of the record shares. */
function commonOf(mir: Mir): DocumentRecord {
  const { header } = mir;
  const date = header('DTE') ?? '';
  const office = header('TPC');
  return {
    kind: 'booking',
    number: undefined,
    airline: mir.prefix(),
    carrier: header('ISC'),
    issueDate: fromDDMMMYY(date),
    locator: header('RCL') === 'ZZZZZZ' ? undefined : header('RCL'),
    system: header('TRC'),
    agent: filled({ code: header('AAN'), office, user: header('SIN') }),
    customerAccount: present(
      mir
        .of('A14')
        .find(({ line }) => line.bytes.startsWith('A14CA-'))
        ?.values.text?.slice(3),
    ),
    customerReference: mir.of('A11')[0]?.values.H,
    remarks: textsOf([...mir.of('A00'), ...mir.of('A14'), ...mir.of('A15')]),
    services: nonEmpty(servicesOf(mir)),
    transmission: { id: [office, date, header('SEQ')].join('/'), repeat: repeatMark(mir) !== undefined },
  };
}

/** Every line but the items of the record's other documents. */
function fieldsOf(
  { headers, items }: Mir,
  own: Item | undefined,
  owned: ReadonlySet<Item | undefined>,
): SourceRecord[] {
  const fields = headers.map(({ source }) => source);
  for (const item of items) {
    if (item !== own && owned.has(item)) continue;
    fields.push(item.source);
    for (const { source } of item.more) fields.push(source);
  }
  return fields;
}

function read(raw: RawRecord, needsCheck: boolean, places: Places | undefined): Reading {
  const mir = readSections(raw.lines, places);
  const issues: Issue[] = [];
  limitDocuments(Math.max(mir.of('A02').length, mir.of('A23').length, mir.of('A29').length), raw);
  if (needsCheck) {
    const cutOff = checkCompleteness(raw, mir, issues);
    if (cutOff) return { drafts: [], issues: [], cutOff };
    checkSections(mir, issues);
  }

  const command = mir.header('IN12') ?? '';
  const location = at(mir.first, 'T5', 'IN12');
  const documentsOf = lookUp(COMMANDS, command);
  if (!documentsOf)
    issues.push(
      error(
        'unknown-code',
        `Expected a known ticketing command, found ${quote(command)}; tolerated, it is read as a booking`,
        location,
      ),
    );
  checkHeader(mir, issues);
  let documents = (documentsOf ?? copy)(mir, issues);
  if (documents.length === 0) {
    issues.push(error('missing-record', `Expected a document for the command ${command}, found none`, location));
    documents = copy(mir, issues);
  }
  if (needsCheck) checkPassedOver(mir, issues);
  const common = once(() => commonOf(mir));
  const owned = once(() => new Set(documents.map(({ item }) => item)));
  const drafts = documents.map(
    ({ total, figures, record, item, issues: own }): Draft => ({
      messageType: command,
      total,
      issues: own,
      figures,
      record: () => record(common()),
      fields: () => fieldsOf(mir, item, owned()),
    }),
  );
  return { drafts, issues };
}

/** The Machineable Interface Record that Galileo and Apollo send to an agency's back office. */
export const mir: Format<GdsState> = {
  ...signature,
  revision: 2,
  open: openRecords({
    name: 'MIR',
    starts: ({ bytes }) => RECORD_START.test(bytes),
    stump: /^T5(?:1(?:[GV]\d*)?)?$/,
    padding: /^[\s*]*$/,
    closesAtFormFeed: true,
    read,
  }),
  describe: (tag, field) =>
    field === undefined ? columnsOf(tag)?.title : lookUp(columnsOf(tag)?.words ?? {}, String(field)),
};
