import { LAYOUTS, type Revision, UNKNOWN_RECORD } from '../../../shared/formats/dish/ret/layouts.ts';
import { mod7 } from '../../../shared/formats/kit/check-digits.ts';
import { conjunction, inGroups, taxValues, unsignedRecord } from './dish-writer.ts';
import type { Values } from './hot-writer.ts';

export type RetRecord = [id: string, values: Values];

/** Amounts are unsigned minor units. With no total, the transaction is a lone IT02. */
export interface RetTransaction {
  number: string;
  code?: string;
  total?: number;
  taxes?: [code: string, units: number][];
  passenger?: string;
  legs?: [from: string, to: string, date?: string][];
  /** Up to two. By default all is paid in cash. */
  payments?: Values[];
  /** More values for whichever record has them, and more records at the end. */
  values?: Values;
  records?: RetRecord[];
}

function recordsOf(transaction: RetTransaction, revision: Revision): RetRecord[] {
  const { number, total, taxes = [], legs = [], payments = [{ FPTP: 'CA', FPAM: total }] } = transaction;
  const document = (i: number): RetRecord => {
    const TDNR = conjunction(number, i);
    const values = { TDNR, CDGT: mod7(TDNR), TACN: TDNR.slice(0, 3), CJCP: i > 0 ? 'CNJ' : '' };
    return ['IT02', { ...values, AGTN: '57200006', TRNC: transaction.code ?? 'TKTT', PXNM: transaction.passenger }];
  };
  if (total === undefined) return [document(0)];
  const flights = (coupons: typeof legs): RetRecord[] =>
    inGroups(coupons, 2).map((pair, i) => [
      'IT06',
      {
        ORAC: pair.map(([from]) => from),
        DSTC: pair.map(([, to]) => to),
        FTDA: pair.map(([, , date = '10MAR26']) => (revision === '230' ? date : date.slice(0, 5))),
        SEGI: pair.map((_, slot) => i * 2 + slot + 1),
        FTNR: pair.map((_, slot) => 101 + i * 2 + slot),
        CARR: pair.map(() => 'ZZ'),
        RBKD: pair.map(() => 'Y'),
        FTDT: pair.map(() => '0930'),
      },
    ]);
  const column = (name: string) => [name, payments.map((payment) => (name === 'CUTP' ? 'EUR2' : payment[name]))];
  return [
    document(0),
    ['IT05', { TDAM: total, ...taxValues(taxes.slice(0, 6)) }],
    ...inGroups(taxes.slice(6), 6).map((group): RetRecord => ['IT05', taxValues(group)]),
    ...inGroups(legs, 4).flatMap((group, i) => [...(i > 0 ? [document(i)] : []), ...flights(group)]),
    ['IT08', Object.fromEntries(['CUTP', ...payments.flatMap(Object.keys)].map(column))],
    ...(transaction.records ?? []),
  ];
}

/** A RET with the right record count, a record at a time. */
export function* retLines(transactions: Iterable<RetTransaction>, header: Values = {}): Generator<string> {
  const revision = (header.REVN ?? '230') as Revision;
  let [count, TRNN] = [0, 0];
  function line(id: string, values: Values): string {
    count++;
    const common = { RCID: id.slice(3), TRNN: TRNN % 1_000_000, DAIS: '260114', ISOC: 'NL', CUTP: 'EUR2' };
    return unsignedRecord(LAYOUTS[revision].get(id) ?? UNKNOWN_RECORD, { ...common, ...values });
  }
  yield line('IT01', {
    SPED: '260114',
    RPSI: 'AMAD',
    REVN: revision,
    TPST: 'TEST',
    PRDA: '260114',
    TIME: '2300',
    ...header,
  });
  for (const transaction of transactions) {
    TRNN++;
    for (const [id, values] of recordsOf(transaction, revision)) yield line(id, { ...values, ...transaction.values });
  }
  yield line('IT0Z', { RRDC: count + 1 });
}

export const retOf = (transactions: RetTransaction[], header?: Values): string =>
  `${[...retLines(transactions, header)].join('\n')}\n`;
