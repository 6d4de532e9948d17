import type { TransactionEvent } from '../../../events/event.ts';
import type { DocumentRecord } from '../../../events/records/document.ts';
import { sumDecimals } from '../../formats/kit/money.ts';
import { type Report, reportOf } from '../reports.ts';

export type SideName = 'left' | 'right';

/** A report with all that reconciliation compares. */
export interface Entry extends Report {
  side: SideName;
  fileName: string;
  /** The day as the source gives it, which may lack its year. `issueDate` always has one. */
  day?: string;
  /** The IATA number without its check digit. */
  agent?: string;
  airline?: string;
  /** A HOT's series of files and its number in that series. */
  series?: string;
  sequence?: string;
  fare?: string;
  taxes?: string;
  commission?: string;
  commissionRate?: string;
  /** The forms of payment, where the source gives them without amounts. */
  methods?: string[];
}

type Values = Record<string, string | undefined>;

function seriesOf({
  file,
  fields: [header, cycle],
}: TransactionEvent<'document'>['data']): Pick<Entry, 'series' | 'sequence'> {
  if (file.format !== 'iata-hot') return {};
  const { BSPI, TACN, ISOC, TPST, FSQN } = (header?.values ?? {}) as Values;
  const { DYRI } = (cycle?.values ?? {}) as Values;
  return { series: `${BSPI}/${TACN}/${ISOC}/${TPST}/${DYRI}`, sequence: Number(FSQN) > 0 ? FSQN : undefined };
}

function figuresOf({ total, fare, taxes, commission, payments = [] }: DocumentRecord) {
  const isComparable = (currency: string | undefined): boolean => currency === total?.currency;
  const charged = taxes?.filter(({ paid, penalty }) => !paid && !penalty).map(({ amount }) => amount);
  return {
    fare: fare && isComparable(fare.currency) ? fare.amount : undefined,
    taxes: charged?.every(({ currency }) => isComparable(currency))
      ? sumDecimals(charged.map(({ amount }) => amount))
      : undefined,
    commission: commission?.amount && isComparable(commission.amount.currency) ? commission.amount.amount : undefined,
    commissionRate: commission?.rate,
    methods: payments.some(({ amount }) => !amount)
      ? payments.map(({ method, card }) => formOf(method, card?.scheme))
      : undefined,
  };
}

export const formOf = (method: string, scheme: string | undefined): string => (scheme ? `${method} ${scheme}` : method);

export function entryOf(side: SideName, event: TransactionEvent<'document'>): Entry {
  const { record, file } = event.data;
  const report = reportOf(event);
  const [only, second] = record.payments ?? [];
  // The one form of payment bears all, whether or not the source repeats the amount.
  if (only && !second && !only.amount && record.total) report.shares = [{ ...only, amount: record.total }];
  return Object.assign(report, seriesOf(event.data), figuresOf(record), {
    side,
    fileName: file.name,
    day: report.issueDate,
    agent: /^\d{7,8}$/.test(record.agent?.code ?? '') ? record.agent?.code?.slice(0, 7) : record.agent?.code,
    airline: record.airline ?? (report.number.length === 13 ? report.number.slice(0, 3) : undefined),
  });
}

/** A source that lacks the airline's prefix gives the serial alone. */
export const serialOf = (number: string): string => number.slice(-10);

export const isSameNumber = (a: string, b: string): boolean =>
  a !== '' && (a === b || (Math.min(a.length, b.length) === 10 && serialOf(a) === serialOf(b)));
