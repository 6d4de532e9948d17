import type { Issue, SourceRecord } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { fromDDMMM, fromDDMMMYY, fromYYMMDD } from '../../kit/dates.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { error, quote } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { once } from '../../kit/once.ts';
import { filled, lookUp, nonEmpty, present, splitAt } from '../../kit/text.ts';
import { currencyIn } from '../common/amounts.ts';
import { at, type Draft, limitDocuments, NO_FIGURES, type RawRecord, type Reading } from '../common/reader.ts';
import { idOf, related, retransmitted, wholeNumber } from '../common/tickets.ts';
import { checkDocument, identified, personOf } from './documents.ts';
import { detailsOf } from './emds.ts';
import { accountOf, feesOf, invoiceOf, remarksOf } from './invoices.ts';
import { flightsOf, routeOf } from './itinerary.ts';
import { type AirLine, field, joined, moneyAt, place, readLines, type Scope, scopeOf, within } from './lines.ts';
import { fareLine } from './money.ts';
import { numbersOf } from './numbers.ts';
import { type CheckedService, checkService, describeServices } from './services.ts';

type Kind = DocumentRecord['kind'];

const TICKET_TYPES = /^(?:[15678]A|5B)$/;
const MCO_AND_EMD_TYPES = /^(?:[15678]M|5N|7D)$/;
const BOOKING_TYPES = /^(?:IM|BT|IA|IB|MR|CA|AR|HV|CV|IV|RA)$/;
const MOST_NAMED_TAGS = 10;
const ACTIONS: Record<string, Kind> = { VOID: 'void', RSTD: 'reinstate', TRFX: 'refund-void' };

function kindOf(trip: Scope, header: AirLine, type: string, issues: Issue[]): Kind {
  if (TICKET_TYPES.test(type) || MCO_AND_EMD_TYPES.test(type)) return 'sale';
  const action = field(trip.first('AMD'), 'action')?.slice(0, 4) ?? '';
  const kind =
    type === 'RF'
      ? 'refund'
      : type === 'MA'
        ? lookUp(ACTIONS, action)
        : BOOKING_TYPES.test(type)
          ? 'booking'
          : undefined;
  if (kind) return kind;
  const found = type === 'MA' ? `action in an MA record, found ${quote(action)}` : `record type, found ${quote(type)}`;
  issues.push(
    error('unknown-code', `Expected a known ${found}; tolerated, it is read as a booking`, place(header, 'type')),
  );
  return 'booking';
}

function dateOf(trip: Scope, whole: Scope): string | undefined {
  const refundedOn = fromDDMMMYY(field(whole.first('R-'), 'date') ?? '');
  const created = fromYYMMDD(field(trip.first('D-'), 'created') ?? '');
  if (field(trip.first('AIR-BLK'), 'type') !== 'MA') return refundedOn ?? created;
  const action = /\d\d[A-Z]{3}$/.exec(field(trip.first('AMD'), 'action') ?? '')?.[0];
  return fromDDMMM(action ?? '', created ?? refundedOn, 'nearest') ?? created;
}

const isRepeat = (sequence: AirLine | undefined): boolean => sequence?.line.bytes.startsWith('AMDR') ?? false;

/** What every document of the record shares. */
function commonOf(trip: Scope, whole: Scope, services: CheckedService[]): DocumentRecord {
  const sequence = trip.first('AMD');
  const offices = trip.first('MUC1A');
  const office = field(offices, 'ticketingOffice') ?? field(offices, 'bookingOffice');
  const position = splitAt(field(sequence, 'part') ?? '', '/');
  const part = wholeNumber(position[0]);
  const locator = present(offices?.fields[0]?.slice(1, 7));
  const action = /^[A-Z]{4}/.exec(field(sequence, 'action') ?? '')?.[0];
  const type = field(trip.first('AIR-BLK'), 'type');
  return {
    kind: 'booking',
    number: undefined,
    carrier:
      field(trip.first('A-'), 'code')?.slice(0, 2) ??
      /^\d{3}(\w\w)/.exec(field(whole.first('EMD') ?? whole.first('MCO'), 'element') ?? '')?.[1],
    issueDate: dateOf(trip, whole),
    locator: locator === 'NOPNR' ? undefined : locator,
    system: '1A',
    agent: filled({
      code: field(offices, 'ticketingAgency') ?? field(offices, 'bookingAgency'),
      office,
      user: field(sequence, 'agent') ?? present(splitAt(field(trip.first('C-')) ?? '', '-')[1]),
    }),
    services: describeServices(services, whole.all('RM')),
    // Parts share a sequence number, and a void may reuse that of its sale.
    transmission: {
      id: idOf(office, sequence?.fields[0]?.slice(1), part, type, action),
      repeat: isRepeat(sequence),
      part,
      parts: wholeNumber(position[1]),
    },
  };
}

function booking(common: DocumentRecord, whole: Scope, quotes: Money[]): DocumentRecord {
  const segments = [...whole.all('H-'), ...whole.all('U-')].sort(
    (a, b) => Number.parseInt(a.fields[1] ?? '', 10) - Number.parseInt(b.fields[1] ?? '', 10),
  );
  const numbers = flatMap([...whole.all('T-'), ...whole.all('TMC'), ...whole.all('FH')], numbersOf);
  const passengers = whole
    .all('I-')
    .filter((line) => field(line) !== 'GRP')
    .map(personOf);
  return {
    ...common,
    related: nonEmpty([...new Set(numbers)].map((number) => related('listed', number))),
    passenger: passengers[0],
    passengers: nonEmpty(passengers),
    coupons: nonEmpty(flightsOf(segments, common.issueDate, whole, false)),
    quotes: nonEmpty(quotes),
    customerAccount: accountOf(whole),
    invoiceNumber: invoiceOf(whole),
    remarks: remarksOf(whole),
  };
}

const isDocument = ({ tag }: AirLine): boolean => tag === 'T-' || tag === 'TMC';

/** The lines of a block that each name a document. A record of MCOs or EMDs only mentions a ticket. */
function documentLines(block: readonly AirLine[], type: string): AirLine[] {
  if (MCO_AND_EMD_TYPES.test(type)) return block.filter(({ tag }) => tag === 'TMC');
  const documents =
    nonEmpty(block.filter(isDocument)) ?? (TICKET_TYPES.test(type) ? [] : block.filter(({ tag }) => tag === 'R-'));
  // A refund has one amount, so further lines are its conjunctions.
  return type === 'RF' ? documents.slice(0, 1) : documents;
}

function checkEnd({ lines, isClosed }: RawRecord, trip: Scope): Issue | undefined {
  const last = lines.at(-1) ?? lines[0];
  if (isClosed && !(last.isUnfinished && last.bytes === 'END')) return undefined;
  const [part, parts] = field(trip.first('AMD'), 'part')?.split('/') ?? [];
  if (isClosed && part !== parts) return undefined;
  return error(
    'missing-trailer',
    `Expected the AIR to end with a line ${part === parts ? 'ENDX' : 'END'}, found none`,
    at(last),
  );
}

function checkLines(lines: readonly AirLine[], whole: Scope, issues: Issue[]): void {
  const named = new Set<string>();
  for (const line of lines) {
    // More than a tag's length of the line could be a name.
    const start = line.tag === 'unknown' && line.line.bytes.slice(0, 3);
    if (!start || named.has(start) || named.size === MOST_NAMED_TAGS) continue;
    named.add(start);
    issues.push(passedOver(`The line that begins with ${quote(start)} has no known tag, and`, place(line)));
  }
  for (const tag of ['AMD', 'MUC1A'] as const) {
    // A second header means that two records have run together.
    const found = whole.all(tag);
    if (found.length !== 1)
      issues.push(
        error(
          'unreadable-syntax',
          `Expected one ${tag} line, found ${found.length}`,
          place(found[1] ?? (lines[0] as AirLine)),
        ),
      );
  }
}

/** The lines of the trip, then a block for each passenger. */
function blocksOf(lines: readonly AirLine[]): { tripLines: AirLine[]; blocks: AirLine[][] } {
  const tripLines: AirLine[] = [];
  const blocks: AirLine[][] = [];
  let open = tripLines;
  for (const line of lines) {
    if (line.tag === 'I-') {
      open = [];
      blocks.push(open);
    }
    open.push(line);
  }
  return { tripLines, blocks };
}

function sourcesOf(groups: readonly AirLine[][]): SourceRecord[] {
  const sources: SourceRecord[] = [];
  for (const lines of groups) for (const line of lines) sources.push(line.source);
  return sources;
}

function checkServices(trip: Scope, whole: Scope, issues: Issue[]): CheckedService[] {
  if (!whole.first('U-')) return [];
  const issueDate = dateOf(trip, whole);
  const home = currencyIn(field(fareLine(whole)?.fare, 'total'));
  return flatMap(whole.all('U-'), (line) => checkService(line, issueDate, home, issues));
}

/** An MCO or EMD line to which no document number points is a sale that no event would show. */
function checkUnclaimed(trip: Scope, passengers: readonly Scope[], whole: Scope, issues: Issue[]): void {
  const details = [...whole.all('MCO'), ...whole.all('EMD')];
  // A TMC line that points to none is an error of its own.
  if (details.length <= whole.all('TMC').length) return;
  const claimed = flatMap(passengers, (block) =>
    flatMap(block.all('TMC'), (line) => detailsOf(within(trip, block), line)),
  );
  const line = details.find((detail) => !claimed.includes(detail));
  if (line) issues.push(passedOver(`An ${line.tag} line to which no TMC line points`, place(line)));
}

export function readAir(raw: RawRecord, needsCheck: boolean): Reading {
  // What is left of a line that the end of the file cuts is not read, since its last number may be cut too.
  const lines = readLines(raw.isClosed ? raw.lines : raw.lines.filter((line, i) => i === 0 || !line.isUnfinished));
  const { tripLines, blocks } = blocksOf(lines);
  limitDocuments(Math.max(blocks.length, lines.filter(isDocument).length), raw);
  const trip = scopeOf(tripLines);
  const passengers = blocks.map(scopeOf);
  const whole = joined([trip, ...passengers]);
  const issues: Issue[] = [];
  const header = tripLines[0] as AirLine;
  const type = field(header, 'type') ?? '';
  if (needsCheck) checkLines(lines, whole, issues);
  const stated = kindOf(trip, header, type, issues);
  const sequence = trip.first('AMD');
  if (sequence && isRepeat(sequence)) issues.push(retransmitted(place(sequence, 'sequence')));
  const services = checkServices(trip, whole, issues);
  if (whole.first('RI')) for (const fee of feesOf([trip, ...passengers], issues)) services.push(() => fee);
  if (needsCheck && stated === 'sale') checkUnclaimed(trip, passengers, whole, issues);
  const common = once(() => commonOf(trip, whole, services));

  const documents = blocks.map((block) => (stated === 'booking' ? [] : documentLines(block, type)));
  const drafts = flatMap(passengers, (block, i) => {
    const scope = within(trip, block);
    const kind = stated === 'void' && scope.first('R-') ? 'refund-void' : stated;
    const fields = () => sourcesOf([tripLines, ...blocks.filter((_, j) => j === i || documents[j]?.length === 0)]);
    return (documents[i] ?? []).map((line): Draft => {
      const own: Issue[] = [];
      const { total, figures, record } = checkDocument(kind, scope, line, own);
      return {
        messageType: type,
        total,
        issues: own,
        figures,
        record: () => identified(record(common()), scope, line),
        fields,
      };
    });
  });
  if (drafts.length === 0) {
    if (stated !== 'booking')
      issues.push(
        error('missing-record', `Expected a document number in a record of type ${type}, found none`, place(header)),
      );
    const quotes = passengers
      .map((block) => moneyAt(fareLine(within(trip, block))?.fare, 'total', undefined, issues))
      .filter((money) => money !== undefined);
    routeOf(whole, issues);
    const record = () => booking(common(), whole, quotes);
    drafts.push({
      messageType: type,
      total: undefined,
      issues: [],
      figures: NO_FIGURES,
      record,
      fields: () => sourcesOf([lines]),
    });
  }
  return { drafts, issues, cutOff: checkEnd(raw, trip), test: field(header, 'training') === 'T' };
}
