// The tables of events: one for each type of record, and five for their lists. A child row leads to its parent by `event_id`.
import type { Records, TransactionEvent } from '../../events/event.ts';
import type { RecordType } from '../../events/names.ts';
import type { DocumentRecord, Tax } from '../../events/records/document.ts';
import type { Equipment, Goods } from '../../events/records/transport.ts';
import type { Measure, Party } from '../../events/records/values.ts';
import { sumDecimals } from '../formats/kit/money.ts';
import { type Cell, type Column, type Columns, cellsOf, columnsOf } from './table.ts';

export interface Marked {
  event: TransactionEvent;
  /** The id of the file that corrects it. */
  replacedBy?: string;
}

export interface RecordTable {
  columns: Column[];
  rowsOf(marked: Marked): Cell[][];
}

const ORIGIN: Columns<Marked> = {
  event_id: ({ event }) => event.id,
  partner: ({ event }) => event.source.slice('/partners/'.length),
  file: ({ event }) => event.data.file.name,
  format: ({ event }) => event.data.file.format,
  message_type: ({ event }) => event.data.messageType,
  test: ['boolean', ({ event }) => event.data.file.test],
  replaced_by: ({ replacedBy }) => replacedBy,
  warnings: ({ event }) => [...new Set(event.data.issues.map(({ code }) => code))].join(' ') || undefined,
};

const PARENT: Columns<Marked> = { event_id: ({ event }) => event.id, subject: ({ event }) => event.subject };

function tableOf<Row>(
  pick: (event: TransactionEvent) => readonly Row[] | undefined,
  own: Columns<Row>,
  shared: Columns<Marked>,
  isSharedFirst = false,
): RecordTable {
  const [ownCells, sharedCells] = [cellsOf(own), cellsOf(shared)];
  const join = <T>(a: T[], b: T[]): T[] => (isSharedFirst ? [...b, ...a] : [...a, ...b]);
  return {
    columns: join(columnsOf(own), columnsOf(shared)),
    rowsOf: (marked) => (pick(marked.event) ?? []).map((row) => join(ownCells(row), sharedCells(marked))),
  };
}

const recordOf = <T extends RecordType>(type: T, event: TransactionEvent): Records[T] | undefined =>
  event.type === `hotdrop.${type}.v1` ? (event.data.record as Records[T]) : undefined;

const records = <T extends RecordType>(type: T, columns: Columns<Records[T]>): RecordTable =>
  tableOf((event) => [recordOf(type, event)].filter((record) => record !== undefined), columns, ORIGIN);

const children = <Row>(
  pick: (event: TransactionEvent) => readonly Row[] | undefined,
  columns: Columns<Row>,
): RecordTable => tableOf(pick, columns, PARENT, true);

/** Units are never converted, so each figure has its own beside it. */
const measured = <Row>(name: string, read: (row: Row) => Measure | undefined): Columns<Row> => ({
  [name]: ['decimal', (row) => read(row)?.value],
  [`${name}_unit`]: (row) => read(row)?.unit,
});

const joined = (values: readonly (string | undefined)[] = []): Cell =>
  [...new Set(values)].filter(Boolean).join(' ') || undefined;
const party = (parties: Party[] = [], role: string): Cell =>
  parties.find((one) => one.role === role)?.name ?? parties.find((one) => one.role === role)?.id;

/** Taxes that were paid before are not part of the total, and a penalty has its own column. */
const taxesIn = ({ taxes }: DocumentRecord): Cell =>
  taxes && sumDecimals(taxes.filter(({ paid, penalty }) => !paid && !penalty).map(({ amount }) => amount.amount));

const routeOf = ({ coupons = [] }: DocumentRecord): Cell =>
  coupons
    .flatMap(({ from, to }, i) => (i > 0 && from === coupons[i - 1]?.to ? [to] : [from, to]))
    .filter(Boolean)
    .join('-') || undefined;

function equipmentOf(event: TransactionEvent): Equipment[] | undefined {
  const movement = recordOf('movement', event);
  if (!movement) return (recordOf('consignment', event) ?? recordOf('voyage', event))?.equipment;
  return [...(movement.equipment ? [movement.equipment] : []), ...(movement.otherEquipment ?? [])];
}

export const RECORD_TABLES = {
  documents: records('document', {
    number: (r) => r.number,
    kind: (r) => r.kind,
    document_type: (r) => r.documentType,
    issue_date: ['date', (r) => r.issueDate?.slice(0, 10)],
    currency: (r) => (r.total ?? r.fare)?.currency,
    total: ['decimal', (r) => r.total?.amount],
    fare: ['decimal', (r) => r.fare?.amount],
    taxes: ['decimal', taxesIn],
    penalty: ['decimal', (r) => r.penalty?.amount],
    fees: ['decimal', (r) => r.fees?.amount],
    net_fare: ['decimal', (r) => r.netFare?.amount],
    commission: ['decimal', (r) => r.commission?.amount?.amount],
    commission_rate: ['decimal', (r) => r.commission?.rate],
    remittance: ['decimal', (r) => r.remittance?.amount],
    payment: (r) => joined(r.payments?.map(({ method }) => method)),
    agent: (r) => r.agent?.code,
    airline: (r) => r.airline,
    locator: (r) => r.locator,
    passenger: (r) => r.passenger?.name,
    route: routeOf,
    conjunctions: (r) => joined(r.conjunctions),
    related: (r) => joined(r.related?.map(({ number }) => number)),
    customer_account: (r) => r.customerAccount,
    invoice_number: (r) => r.invoiceNumber,
    period_end: ['date', (r) => r.billing?.periodEnd],
    key: (r) => r.key,
  }),
  coupons: children((event) => recordOf('document', event)?.coupons, {
    document: (c) => c.document,
    coupon: ['integer', (c) => c.number],
    origin: (c) => c.from,
    destination: (c) => c.to,
    carrier: (c) => c.carrier,
    operating_carrier: (c) => c.operatingCarrier,
    flight: (c) => c.flight,
    booking_class: (c) => c.bookingClass,
    departure: ['time', (c) => c.departure],
    fare_basis: (c) => c.fareBasis,
    status: (c) => c.status,
    service: (c) => c.service?.code,
    value: ['decimal', (c) => c.value?.amount],
    currency: (c) => c.value?.currency,
  }),
  taxes: children<Tax>((event) => recordOf('document', event)?.taxes, {
    code: (t) => t.code,
    amount: ['decimal', (t) => t.amount.amount],
    currency: (t) => t.amount.currency,
    exempt: ['boolean', (t) => t.exempt ?? false],
    paid_before: ['boolean', (t) => t.paid ?? false],
    is_penalty: ['boolean', (t) => t.penalty ?? false],
  }),
  payments: children((event) => recordOf('document', event)?.payments, {
    method: (p) => p.method,
    code: (p) => p.code,
    amount: ['decimal', (p) => p.amount?.amount],
    currency: (p) => p.amount?.currency,
    card_scheme: (p) => p.card?.scheme,
    card_number: (p) => p.card?.number,
    approval_code: (p) => p.card?.approvalCode,
  }),
  travellers: records('traveller', {
    role: (r) => r.role,
    action: (r) => r.action,
    surname: (r) => r.surname,
    given_name: (r) => r.givenName,
    gender: (r) => r.gender,
    birth_date: ['date', (r) => r.birthDate],
    nationality: (r) => r.nationality,
    document_number: (r) => r.documents?.[0]?.number,
    document_country: (r) => r.documents?.[0]?.issuingCountry,
    carrier: (r) => r.flight?.carrier,
    flight: (r) => r.flight?.number,
    departure: ['time', (r) => r.flight?.departure],
    origin: (r) => r.embarkation ?? r.flight?.from?.code,
    destination: (r) => r.debarkation ?? r.flight?.to?.code,
    locator: (r) => r.locator,
    seat: (r) => r.seat,
  }),
  consignments: records('consignment', {
    number: (r) => r.number,
    master_number: (r) => r.masterNumber,
    action: (r) => r.action,
    status: (r) => r.status?.code,
    origin: (r) => r.origin?.code,
    destination: (r) => r.destination?.code,
    shipper: (r) => party(r.parties, 'shipper'),
    consignee: (r) => party(r.parties, 'consignee'),
    description: (r) => r.description,
    pieces: ['integer', (r) => r.pieces],
    ...measured('gross_weight', (r) => r.grossWeight),
    ...measured('volume', (r) => r.volume),
  }),
  movements: records('movement', {
    equipment: (r) => r.equipment?.number,
    consignment: (r) => r.consignment,
    action: (r) => r.action,
    status: (r) => r.status?.code,
    status_text: (r) => r.status?.text,
    time: ['time', (r) => r.time],
    time_zone: (r) => r.timeZone,
    place: (r) => r.place?.code ?? r.place?.name,
    carrier: (r) => r.transport?.[0]?.carrier,
    voyage: (r) => r.transport?.[0]?.number,
    pieces: ['integer', (r) => r.pieces],
    ...measured('weight', (r) => r.weight),
  }),
  voyages: records('voyage', {
    number: (r) => r.number,
    action: (r) => r.action,
    carrier: (r) => r.transport?.carrier,
    voyage: (r) => r.transport?.number,
    vessel: (r) => r.transport?.name,
    origin: (r) => r.transport?.from?.code,
    destination: (r) => r.transport?.to?.code,
    departure: ['time', (r) => r.transport?.departure],
    arrival: ['time', (r) => r.transport?.arrival],
    calls: (r) => r.calls?.map(({ code, name }) => code ?? name).join('-'),
  }),
  goods: children<Goods>((event) => (recordOf('consignment', event) ?? recordOf('movement', event))?.goods, {
    description: (g) => g.description,
    pieces: ['integer', (g) => g.pieces],
    packaging: (g) => g.packaging,
    ...measured('gross_weight', (g) => g.grossWeight),
    ...measured('volume', (g) => g.volume),
    value: ['decimal', (g) => g.value?.amount],
    currency: (g) => g.value?.currency,
    commodity_codes: (g) => joined(g.commodityCodes),
    un_numbers: (g) => joined(g.dangerousGoods?.map(({ unNumber }) => unNumber)),
    equipment: (g) => joined(g.equipment),
  }),
  equipment: children(equipmentOf, {
    number: (e) => e.number,
    kind: (e) => e.kind,
    size_type: (e) => e.sizeType,
    operator: (e) => e.operator,
    full: ['boolean', (e) => e.full],
    ...measured('gross_weight', (e) => e.grossWeight),
    ...measured('verified_gross_mass', (e) => e.verifiedGrossMass),
    seals: (e) => joined(e.seals),
    stowage: (e) => e.stowage,
  }),
  responses: records('response', {
    outcome: (r) => r.outcome,
    status: (r) => r.status?.code,
    status_text: (r) => r.status?.text,
    answers_type: (r) => r.answers?.type,
    answers: (r) => r.answers?.reference ?? r.answers?.group ?? r.answers?.interchange,
    errors: (r) => joined(r.errors?.map(({ code }) => code)),
    items: ['integer', (r) => r.items?.length],
  }),
  parts: records('part', {
    part_number: (r) => r.longPartNumber ?? r.partNumber ?? r.requestedPartNumber,
    kind: (r) => r.kind,
    action: (r) => r.action,
    manufacturer: (r) => r.manufacturer,
    supplier: (r) => r.supplier,
    keyword: (r) => r.keyword,
    unit: (r) => r.unit,
    unit_price: ['decimal', (r) => r.unitPrice?.amount],
    currency: (r) => r.unitPrice?.currency,
    effective_date: ['date', (r) => r.effectiveDate],
    lead_time_days: ['integer', (r) => r.leadTimeDays],
    stock: ['integer', (r) => r.stock],
  }),
  messages: records('message', {
    type: (r) => r.type,
    number: (r) => r.header?.number,
    reference: (r) => r.header?.reference,
    sender: (r) => r.header?.sender,
    receiver: (r) => r.header?.receiver,
    created_at: ['time', (r) => r.header?.createdAt],
  }),
} satisfies Record<string, RecordTable>;
export type TableName = keyof typeof RECORD_TABLES;

export const TABLE_NAMES = Object.keys(RECORD_TABLES) as TableName[];

/** The table that has one row for the event. */
export const mainTableOf = ({ type }: Pick<TransactionEvent, 'type'>): TableName =>
  `${type.split('.')[1]}s` as TableName;
