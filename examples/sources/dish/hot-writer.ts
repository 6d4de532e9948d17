import { LAYOUTS, type Revision } from '../../../shared/formats/dish/hot/layouts.ts';
import { mod7 } from '../../../shared/formats/kit/check-digits.ts';

type Value = string | number | undefined;
export type Values = Record<string, Value | Value[]>;
export type HotRecord = [id: string, values: Values];

/** Amounts are signed minor units, as the airline sees them. */
export interface HotTransaction {
  number: string;
  code?: string;
  currency?: string;
  fare?: number;
  taxes?: [code: string, units: number][];
  commission?: number;
  commissionTax?: number;
  passenger?: string;
  locator?: string;
  /** More than four make a conjunction. */
  legs?: [from: string, to: string, date?: string][];
  /** BKP84 records before the closing cash one, which pays whatever they leave. */
  payments?: Values[];
  paymentText?: string[];
  /** More values for the BKS24, and more records after the itinerary. */
  document?: Values;
  records?: HotRecord[];
}

export interface HotOffice {
  agent: string;
  transactions: HotTransaction[];
}

export interface HotFile {
  header?: Values;
  issueDate?: string;
  offices: Iterable<HotOffice>;
}

const COLUMNS = ['GROS', 'TREM', 'TCOM', 'TTMF', 'TTCA'];
const sum = (list: number[]): number => list.reduce((a, b) => a + b, 0);
const inGroups = <T>(list: T[], size: number): T[][] =>
  Array.from({ length: Math.max(1, Math.ceil(list.length / size)) }, (_, i) => list.slice(i * size, (i + 1) * size));

function overpunch(units: number, length: number): string {
  const digits = String(Math.abs(units)).padStart(length, '0');
  return digits.slice(0, -1) + (units < 0 ? '}JKLMNOPQR' : '{ABCDEFGHI')[Number(digits.at(-1))];
}

function hotRecord(id: string, sequence: number, values: Values, revision: Revision = '230'): string {
  const layout = LAYOUTS[revision].get(id);
  if (!layout) return `${id.slice(0, 3)}${String(sequence).padStart(8, '0')}${id.slice(3)}${values.RESD}`.padEnd(136);
  const all: Values = { SMSG: id.slice(0, 3), SQNR: sequence, STNQ: id.slice(3), ...values };
  return layout.fields
    .map((field) => {
      const value = [all[field.name]].flat()[layout.byName[field.name]?.indexOf(field) ?? 0];
      if (field.kind === 'amount' && typeof value !== 'string') return overpunch(value ?? 0, field.length);
      const text = String(value ?? '');
      return field.kind === 'digits'
        ? text.padStart(field.length, '0').slice(-field.length)
        : text.padEnd(field.length);
    })
    .join('');
}

function recordsOf(
  transaction: HotTransaction,
  agent: string,
  revision: Revision,
): { records: HotRecord[]; sums: number[] } {
  const {
    number,
    code = 'TKTT',
    fare = 0,
    taxes = [],
    commission = 0,
    commissionTax = 0,
    passenger,
    legs = [],
    payments = [],
  } = transaction;
  const taxTotal = sum(taxes.map(([, units]) => units));
  const paid = (list: Values[]): number => sum(list.map(({ FPAM }) => Number(FPAM ?? 0)));
  const cash = fare + taxTotal - paid(payments);
  const remittance =
    cash + paid(payments.filter(({ FPTP }) => /^(CM|MSCA)/.test(String(FPTP)))) + commission + commissionTax;

  const [first = [], ...conjunctions] = inGroups(legs, 4).map((group, i): HotRecord[] => {
    const TDNR = String(Number(number) + i).padStart(13, '0');
    const document = { TDNR, CDGT: mod7(TDNR) };
    const PNRR = transaction.locator && `${transaction.locator}/1A`;
    return [
      [
        'BKS24',
        {
          ...document,
          CPUI: group.length > 0 ? 'F'.repeat(group.length).padEnd(4, 'V') : '',
          CJCP: i > 0 ? 'CNJ' : '',
          AGTN: agent,
          TRNC: code,
          PNRR,
          ...transaction.document,
        },
      ],
      ...group.map(
        ([ORAC, DSTC, date = '10MAR26'], leg): HotRecord => [
          'BKI63',
          {
            ...document,
            SEGI: leg + 1,
            STPO: 'O',
            ORAC,
            DSTC,
            CARR: 'ZZ',
            FTNR: 101 + leg,
            RBKD: 'Y',
            FTDA: revision === '220' ? date.slice(0, 5) : date,
            FTDT: '0930',
            FBST: 'OK',
            FBAL: '1PC',
            FBTD: 'YFLEX',
          },
        ],
      ),
    ];
  });
  const when = (condition: unknown, ...records: HotRecord[]): HotRecord[] => (condition ? records : []);
  const records: HotRecord[] = [
    ...first.slice(0, 1),
    ...inGroups(taxes, 3).map(
      (group, i): HotRecord => [
        'BKS30',
        {
          TMFT: group.map(([type]) => type),
          TMFA: group.map(([, units]) => units),
          ...(i === 0 && { COBL: fare, TDAM: fare + taxTotal }),
        },
      ],
    ),
    ['BKS39', { COAM: commission, EFCO: commission, EFRT: fare && Math.round(Math.abs(commission / fare) * 10_000) }],
    ...when(commissionTax, ['BKS42', { TCTP: 'VAT', TOCA: commissionTax }]),
    ...first.slice(1),
    ...when(passenger, ['BAR65', { PXNM: passenger, PXTP: 'ADT' }]),
    ...(transaction.paymentText ?? []).map((FPIN, i): HotRecord => ['BAR66', { FPSN: i + 1, FPIN }]),
    ...(transaction.records ?? []),
    ...conjunctions.flat(),
    ...payments.map((values): HotRecord => ['BKP84', values]),
    ['BKP84', { FPTP: 'CA', FPAM: cash, REMT: remittance }],
  ];
  return { records, sums: [fare + taxTotal, remittance, commission, taxTotal, commissionTax] };
}

function addTo(totals: Map<string, number[]>, key: string, sums: number[]): void {
  totals.set(
    key,
    sums.map((units, i) => units + (totals.get(key)?.[i] ?? 0)),
  );
}

/** A HOT with balancing totals, a record at a time. */
export function* hotLines({ header = {}, issueDate = '260114', offices }: HotFile): Generator<string> {
  const revision = (header.REVN ?? '230') as Revision;
  let [sequence, TRNN, OFCC] = [0, 0, 0];
  const line = (id: string, values: Values): string => hotRecord(id, ++sequence, values, revision);
  const columns = (sums: number[]): Values => Object.fromEntries(COLUMNS.map((name, i) => [name, sums[i]]));
  const fileTotals = new Map<string, number[]>();

  yield line('BFH01', {
    BSPI: 'AMS',
    TACN: '999',
    REVN: revision,
    TPST: 'TEST',
    PRDA: issueDate,
    TIME: '2300',
    ISOC: 'NL',
    FSQN: 1,
    ...header,
  });
  yield line('BCH02', { PDAI: '012', PCYC: 1, BAED: issueDate, DYRI: header.DYRI ?? 'D', HRED: issueDate });
  for (const { agent: AGTN, transactions } of offices) {
    const officeTotals = new Map<string, number[]>();
    OFCC++;
    yield line('BOH03', { AGTN, RMED: issueDate, CUTP: transactions[0]?.currency ?? 'EUR2' });
    let subtotals = new Map<string, number[]>();
    for (const [i, transaction] of transactions.entries()) {
      const { number: TDNR, code: TRNC = 'TKTT', currency: CUTP = 'EUR2' } = transaction;
      const { records, sums } = recordsOf(transaction, AGTN, revision);
      yield line('BKT06', { TRNN: ++TRNN, TREC: records.length + 1, TACN: TDNR.slice(0, 3), RPSI: 'AMAD' });
      for (const [id, values] of records)
        yield line(id, { DAIS: issueDate, TRNN, TDNR, CDGT: mod7(TDNR), CUTP, ...values });
      addTo(subtotals, CUTP, sums);
      addTo(officeTotals, CUTP, sums);
      addTo(fileTotals, CUTP, sums);
      const next = transactions[i + 1];
      if (next && (next.code ?? 'TKTT') === TRNC) continue;
      for (const [currency, total] of subtotals)
        yield line('BOT93', { AGTN, RMED: issueDate, TRNC, CUTP: currency, ...columns(total) });
      subtotals = new Map();
    }
    for (const [CUTP, total] of officeTotals) yield line('BOT94', { AGTN, RMED: issueDate, CUTP, ...columns(total) });
  }
  if (fileTotals.size === 0) fileTotals.set('EUR2', []);
  for (const [CUTP, total] of fileTotals) yield line('BCT95', { PDAI: '012', PCYC: 1, OFCC, CUTP, ...columns(total) });
  for (const [CUTP, total] of fileTotals)
    yield line('BFT99', { BSPI: header.BSPI ?? 'AMS', OFCC, CUTP, ...columns(total) });
}

export const writeHot = (file: HotFile): string => `${[...hotLines(file)].join('\n')}\n`;

/** One agent's transactions as a whole file. */
export const hotOf = (transactions: HotTransaction[], header?: Values): string =>
  writeHot({ header, offices: [{ agent: '57200006', transactions }] });
