import { LAYOUTS, UNKNOWN_RECORD } from '../../../shared/formats/dish/csi/layouts.ts';
import { conjunction, inGroups, taxValues, unsignedRecord } from './dish-writer.ts';
import type { Values } from './hot-writer.ts';

export type CsiRecord = [id: string, values: Values];

export interface CsiTransaction {
  number: string;
  /** TRNC. By default TKTT, or RFND for a negative amount. */
  code?: string;
  /** Signed minor units: a negative amount is a credit. */
  amount: number;
  card?: string;
  expiry?: string;
  approvalCode?: string;
  /** FPTI. It stands in a COR, which is written for it even with no legs. */
  transactionId?: string;
  /** AUTA, in minor units. */
  authorized?: number;
  passenger?: string;
  /** More than four make a conjunction. */
  legs?: [from: string, to: string][];
  /** The first flight, as DDMMM. */
  departure?: string;
  taxes?: [code: string, units: number][];
  /** RTDN: the document that a refund pays back. */
  related?: string;
  /** One COE each. */
  services?: { code: string; ticket?: string; coupon?: number }[];
  /** More values for the CBR, and more records after the others. */
  values?: Values;
  records?: CsiRecord[];
}

export interface CsiBatch {
  agent: string;
  transactions: CsiTransaction[];
}

export interface CsiInvoice {
  scheme?: string;
  currency?: string;
  /** The merchant discount, in minor units. */
  discount?: number;
  /** Batches of one agent stand together. */
  batches: Iterable<CsiBatch>;
}

export interface CsiFile {
  /** Values for the CFH, such as TPST and ISOC. */
  header?: Values;
  /** YYMMDD. */
  issueDate?: string;
  invoices: Iterable<CsiInvoice>;
}

function recordsOf(transaction: CsiTransaction, currency: string): CsiRecord[] {
  const { number: TDNR, amount, legs = [], taxes = [], services = [], transactionId, authorized } = transaction;
  const itineraries = legs.length === 0 && transactionId ? [[]] : inGroups(legs, 4);
  const charge = {
    TDNR,
    TRNC: transaction.code ?? (amount < 0 ? 'RFND' : 'TKTT'),
    CCAC: transaction.card ?? '4111111111111111',
    EXDA: transaction.expiry ?? '1228',
    APLC: transaction.approvalCode,
    PXNM: transaction.passenger,
    DBCR: amount < 0 ? 'CR' : 'DB',
    FPAM: amount,
    AUTA: authorized === undefined ? undefined : currency.slice(0, 3) + authorized,
    FTDA: transaction.departure ?? (legs.length > 0 ? '10MAR' : undefined),
    RTDN: transaction.related,
  };
  return [
    ['CBR', { ...charge, ...transaction.values }],
    ...itineraries.map((group, i): CsiRecord => {
      const each = (value: string): string[] => group.map(() => value);
      const route = { ORAC: group.map(([from]) => from), DSTC: group.map(([, to]) => to) };
      const flights = { STPO: each('O'), RBKD: each('Y'), CARR: each('ZZ'), FBTD: each('YFLEX') };
      const own = i === 0 ? { FPTI: transactionId, FTDT: each('0930') } : { CJCP: 'CNJ' };
      return ['COR', { TDNR: conjunction(TDNR, i), ...route, ...flights, ...own }];
    }),
    ...inGroups(taxes, 10).map((group): CsiRecord => ['COT', { TDNR, ...taxValues(group) }]),
    ...services.map(
      ({ code, ticket, coupon }, i): CsiRecord => [
        'COE',
        { TDNR, EMCP: i + 1, EMSC: code, EMRT: ticket, EMRC: coupon },
      ],
    ),
    ...(transaction.records ?? []).map(([id, values]): CsiRecord => [id, { TDNR, ...values }]),
  ];
}

const noTally = () => ({ debits: 0, debit: 0, credits: 0, credit: 0 });
type Tally = ReturnType<typeof noTally>;

const figures = (names: string, tally: Tally): Values =>
  Object.fromEntries(names.split(' ').map((name, i) => [name, Object.values(tally)[i]]));

/** A CSI with balancing totals, a record at a time. */
export function* csiLines({ header = {}, issueDate = '260114', invoices }: CsiFile): Generator<string> {
  let [SQNR, TNIV, TNBT] = [0, 0, 0];
  const file = noTally();
  const dates = { PRDA: issueDate, BAED: issueDate, INVD: issueDate, DAIS: issueDate };
  const line = (SMSG: string, values: Values): string =>
    unsignedRecord(LAYOUTS.get(SMSG) ?? UNKNOWN_RECORD, {
      SMSG,
      SQNR: ++SQNR,
      INVC: 'ZZ999',
      INVE: 'EXAMPLE AIR',
      ...dates,
      ...values,
    });

  yield line('CFH', { BSNM: 'BSP NETHERLANDS', TIME: '2300', REVN: '230', TPST: 'TEST', ISOC: 'NL', ...header });
  for (const { scheme: CCCC = 'VI', currency: CUTP = 'EUR2', discount = 0, batches } of invoices) {
    const invoice = { ISQN: ++TNIV % 1000, INVN: `${CCCC}${issueDate}${TNIV}`, AGRN: '7001234', CCCC, CUTP };
    const total = noTally();
    let BTCI = 0;
    let agent: { AGTN: string; AFBT: string; ALBT: string; tally: Tally } | undefined;
    function* closeAgent(): Generator<string> {
      if (!agent) return;
      const { tally, ...values } = agent;
      yield line('CAT', { ...invoice, ...values, ...figures('TDIA TDAA TCIA TCAA', tally) });
      agent = undefined;
    }

    yield line('CIH', invoice);
    for (const { agent: AGTN, transactions } of batches) {
      if (agent?.AGTN !== AGTN) yield* closeAgent();
      const [BTNR, tally] = [String(++BTCI).padStart(7, '0'), noTally()];
      const batch = { ...invoice, AGTN, BTNR };
      agent = { AGTN, AFBT: BTNR, tally: noTally(), ...agent, ALBT: BTNR };
      yield line('CBH', { ...batch, POSN: 'EXAMPLE TRAVEL', PLIS: 'UTRECHT' });
      for (const transaction of transactions) {
        for (const [id, values] of recordsOf(transaction, CUTP)) yield line(id, { ...batch, ...values });
        for (const level of [tally, agent.tally, total, file]) {
          level[transaction.amount < 0 ? 'credits' : 'debits']++;
          level[transaction.amount < 0 ? 'credit' : 'debit'] += Math.abs(transaction.amount);
        }
      }
      yield line('CBT', { ...batch, ...figures('TLDI TLDA TLCI TLCA', tally) });
    }
    yield* closeAgent();
    TNBT += BTCI;
    const TNAI = total.debit - total.credit - discount;
    yield line('CIT', {
      ...invoice,
      BTCI,
      ...figures('TDII TDAI TCII TCAI', total),
      TDSI: discount,
      TNAI,
      DBCR: TNAI < 0 ? 'CR' : 'DB',
    });
  }
  yield line('CFT', { TNBT: TNBT % 100_000, TNIV: TNIV % 10_000, FLDE: file.debit, FLCR: file.credit });
}

export const writeCsi = (file: CsiFile): string => `${[...csiLines(file)].join('\n')}\n`;

/** One agent's transactions on one card scheme as a whole file. */
export const csiOf = (transactions: CsiTransaction[], header?: Values, issueDate?: string): string =>
  writeCsi({ header, issueDate, invoices: [{ batches: [{ agent: '57200006', transactions }] }] });
