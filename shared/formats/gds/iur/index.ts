import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { DocumentRecord, Service } from '../../../../events/records/document.ts';
import type { Format, Places } from '../../kit/format.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { once } from '../../kit/once.ts';
import { filled, lookUp, nonEmpty } from '../../kit/text.ts';
import type { Entry } from '../common/columns.ts';
import {
  at,
  type Checked,
  type Draft,
  type GdsState,
  limitDocuments,
  NO_FIGURES,
  openRecords,
  type RawRecord,
  type Reading,
} from '../common/reader.ts';
import { idOf, retransmitted, unlessZeros } from '../common/tickets.ts';
import { type Context, numbersIn } from './context.ts';
import { bookingOf, emdOf, refundOf, shortVoidOf } from './documents.ts';
import { chargesOf, remarksOf } from './invoices.ts';
import { dateInRecord, servicesOf } from './itinerary.ts';
import { RECORDS, TEXT } from './layouts.ts';
import { checkCompleteness, checkSections, type Iur, readSections } from './sections.ts';
import { RECORD_START, signature } from './signature.ts';
import { ticketOf } from './tickets.ts';

type Builder = (issues: Issue[]) => Checked;
type Documents = (context: Context) => Builder[];

const tickets =
  (isVoid: boolean): Documents =>
  (context) =>
    context.iur.of('M2').map((item) => (issues) => ticketOf(context, item, isVoid, issues));
const emds =
  (isVoid: boolean): Documents =>
  (context) =>
    context.iur.of('MG').map((item) => (issues) => emdOf(context, item, isVoid, issues));
const shortVoid: Documents = (context) => [(issues) => shortVoidOf(context, issues)];
const booking: Documents = (context) => [
  () => ({ total: undefined, figures: NO_FIGURES, record: (common) => bookingOf(context, common) }),
];

/** What is new in each type of record. Accounting lines pile up over a booking's life, so they name no sale. */
const TYPES: Record<string, Documents> = {
  1: tickets(false),
  T: tickets(false),
  A: emds(false),
  B: (context) => [...tickets(false)(context), ...emds(false)(context)],
  F: tickets(true),
  G: emds(true),
  5: shortVoid,
  C: shortVoid,
  2(context) {
    const refunds = context.iur.of('M5').filter((item) => item.code('flag') === 'R');
    return (
      nonEmpty(
        refunds.map(
          (item): Builder =>
            (issues) =>
              refundOf(context, item, issues),
        ),
      ) ?? booking(context)
    );
  },
  3: booking,
  4: booking,
  6: booking,
  7: booking,
};

/** The sub-records that become events in each type. A void may repeat the other documents of its sale. */
const READ: Record<string, string[]> = {
  1: ['M2'],
  T: ['M2'],
  A: ['MG'],
  B: ['M2', 'MG'],
  F: ['M2', 'MG'],
  G: ['M2', 'MG'],
};

const isRepeat = ({ header }: Iur): boolean => header.values.duplicate === 'D';

/** What every document of the record shares. */
function commonOf(iur: Iur, charges: Service[]): DocumentRecord {
  const {
    type = '',
    date = '',
    time,
    creationDate,
    locator,
    invoice,
    customer,
    agency,
    issuingOffice,
    issuingAgent,
  } = iur.header.values;
  // The first date is Sabre's own. The second is the office's, but a void keeps that of its sale.
  const issueDate = dateInRecord(iur, (/[FG]/.test(type) ? undefined : creationDate) ?? date);
  return {
    kind: 'booking',
    number: undefined,
    issueDate,
    locator,
    system: '1S',
    agent: filled({ code: agency?.replaceAll(' ', ''), office: issuingOffice, user: issuingAgent }),
    customerAccount: unlessZeros(customer),
    invoiceNumber: unlessZeros(invoice),
    remarks: remarksOf(iur),
    services: nonEmpty([...servicesOf(iur, issueDate), ...charges]),
    transmission: {
      id: idOf(issuingOffice, locator, type, invoice ?? date + time),
      repeat: isRepeat(iur),
    },
  };
}

/** Every line but the empty ones that end a sub-record. */
function fieldsOf({ header, items }: Iur): SourceRecord[] {
  const fields: SourceRecord[] = [];
  for (const { source, more } of [header, ...items]) {
    fields.push(source);
    const last = more.findLastIndex(({ line }) => line.bytes !== '' && line.bytes.trim() !== '');
    for (let i = 0; i <= last; i++) fields.push((more[i] as Entry).source);
  }
  return fields;
}

function read(raw: RawRecord, needsCheck: boolean, places: Places | undefined): Reading {
  const iur = readSections(raw.lines);
  const { header } = iur;
  const { type = '' } = header.values;
  const issues: Issue[] = [];
  const location = at(header.line, 'M0', 'type');
  limitDocuments(Math.max(iur.of('M2').length, iur.of('M5').length, iur.of('MG').length), raw);
  if (needsCheck) {
    const cutOff = checkCompleteness(raw, iur, issues);
    if (cutOff) return { drafts: [], issues: [], cutOff };
    checkSections(iur, lookUp(READ, type) ?? [], issues);
  }

  const context = { iur, places, numbers: once(() => numbersIn(iur)) };
  if (isRepeat(iur)) issues.push(retransmitted(at(header.line, 'M0', 'duplicate')));
  const documents = lookUp(TYPES, type);
  if (!documents) {
    const raise = iur.of('M2').length + iur.of('MG').length > 0 ? error : warning;
    issues.push(
      raise(
        'unknown-code',
        `Expected a known record type, found ${quote(type)}; if accepted, it is read as a booking`,
        location,
      ),
    );
  }
  let builders = (documents ?? booking)(context);
  if (builders.length === 0) {
    // An MCO, prepaid ticket or tour order has no public layout, so its sale cannot be read.
    issues.push(
      error('missing-record', `Expected an M2 or MG document in a record of type ${type}, found none`, location),
    );
    builders = booking(context);
  }

  const charges = chargesOf(context, issues);
  const common = once(() => commonOf(iur, charges));
  const fields = once(() => fieldsOf(iur));
  const drafts = builders.map((build): Draft => {
    const own: Issue[] = [];
    const { total, figures, record } = build(own);
    return { messageType: type, total, issues: own, figures, record: () => record(common()), fields };
  });
  return { drafts, issues };
}

/** The Interface User Record that Sabre sends to an agency's back office. */
export const iur: Format<GdsState> = {
  ...signature,
  revision: 2,
  open: openRecords({
    name: 'IUR',
    starts: ({ bytes }) => RECORD_START.test(bytes),
    stump: /^AA(?:\d|\d\d[A-Z]{0,3}\d{0,4}M?)$/,
    padding: /^[\s*]*(?:EOM[\s*]*)?$/,
    closesAtFormFeed: true,
    read,
  }),
  describe(tag, field) {
    const spec = lookUp(RECORDS, tag) ?? (tag.endsWith(' text') ? TEXT : undefined);
    return field === undefined ? spec?.title : lookUp(spec?.words ?? {}, String(field));
  },
};
