import type { TransactionEvent } from '../../events/event.ts';
import type { Card, DocumentRecord, RelatedDocument } from '../../events/records/document.ts';
import type { Money } from '../../events/records/values.ts';
import { isZero, sumDecimals } from '../formats/kit/money.ts';

/** What one means of payment bears of a transaction. The amount is negative when money goes back. */
export interface Share {
  method: 'cash' | 'card' | 'other';
  amount: Money;
  card?: Omit<Card, 'authorized'>;
}

/** What one transaction of one file says of a document. It holds nothing about the passenger. */
export interface Report
  extends Pick<DocumentRecord, 'kind' | 'documentType' | 'conjunctions' | 'issueDate' | 'total' | 'remittance'> {
  /** The id of its event. */
  id: string;
  fileId: string;
  index: number;
  format: string;
  /** The format's own name for the transaction, such as `CANX`. */
  code: string;
  /** Empty when the file gives none. */
  number: string;
  bsp?: string;
  country?: string;
  related: RelatedDocument[];
  shares: Share[];
  /** When the sender made the file, as text that sorts. The first six characters are the day. */
  produced?: string;
  /** Reports that the caller took in together share this. It sorts by time. */
  round?: string;
  /** What copies of one refund share, beside their day. By default that is the refunded coupons. */
  sameness?: string;
  /** The file that corrects it. */
  replacedBy?: string;
}

/** Cash of every kind is one means of payment. A card is one for each approval code. */
export const meansOf = ({ method, card }: Pick<Share, 'method' | 'card'>): string =>
  method === 'card' ? `card ${card?.number ?? ''} ${card?.approvalCode ?? ''}` : method;

function sharesOf({ payments = [] }: DocumentRecord): Share[] {
  const shares = new Map<string, Share>();
  for (const { method, amount, card: used } of payments) {
    if (!amount) continue;
    const { authorized: _, ...card } = used ?? {};
    const share: Share = method === 'card' ? { method, amount, card } : { method, amount };
    const key = `${meansOf(share)} ${amount.currency}`;
    const earlier = shares.get(key);
    if (earlier) earlier.amount = { ...amount, amount: sumDecimals([earlier.amount.amount, amount.amount]) };
    else shares.set(key, share);
  }
  return [...shares.values()].filter(({ amount }) => !isZero(amount.amount));
}

/** The processing date, time and sequence number in the header of a HOT or a CSI. */
function producedOf({ fields: [header] }: TransactionEvent<'document'>['data']): string | undefined {
  const { PRDA, TIME = '', FSQN = '' } = (header?.values ?? {}) as Record<string, unknown>;
  return typeof PRDA === 'string' ? `${PRDA} ${TIME} ${FSQN}` : undefined;
}

export function reportOf({ id, data }: TransactionEvent<'document'>): Report {
  const { kind, number = '', documentType, conjunctions, issueDate, total, remittance, related = [] } = data.record;
  return {
    id,
    fileId: data.file.id,
    index: data.index,
    format: data.file.format,
    code: data.messageType,
    kind,
    number,
    documentType,
    conjunctions,
    issueDate: issueDate?.slice(0, 10),
    bsp: data.record.billing?.bsp,
    country: data.record.billing?.country,
    related,
    shares: sharesOf(data.record),
    total,
    remittance,
    produced: producedOf(data),
  };
}

/** A CSI reports one card's share at a time. Every other format lists all payments of a transaction together. */
export const isWhole = ({ format }: Pick<Report, 'format'>): boolean => format !== 'iata-csi';

export const byText = (a = '', b = ''): number => (a < b ? -1 : a > b ? 1 : 0);

const byPosition = (a: Report, b: Report): number => byText(a.fileId, b.fileId) || a.index - b.index;

/** Earlier rounds first. Within a round only the files' content counts, and never the order in which they came. */
export const byRound = (a: Report, b: Report): number =>
  byText(a.round, b.round) || byText(a.produced, b.produced) || byPosition(a, b);

/** The sender's last word comes last. */
export const byProduction = (a: Report, b: Report): number => byText(a.produced, b.produced) || byRound(a, b);

/** Senders fill a number that they do not know with zeros or nines. It must not tie unrelated tickets together. */
const PLACEHOLDER = /^(?:\d{3})?(?:0+|9+)$/;

export const relatedOf = (report: Report, ...relations: RelatedDocument['relation'][]): RelatedDocument[] =>
  report.related.filter(({ relation, number }) => relations.includes(relation) && !PLACEHOLDER.test(number));

/** The other numbers whose reports are needed to understand this one. */
export const linksOf = (report: Report): string[] =>
  [
    ...new Set([
      ...(report.conjunctions ?? []),
      ...relatedOf(report, 'exchanged', 'refunded', 'original').map(({ number }) => number),
    ]),
  ].filter((number) => number !== report.number);
