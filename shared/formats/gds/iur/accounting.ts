import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord, Payment, RelatedDocument } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { error } from '../../kit/issues.ts';
import { readDecimal } from '../../kit/money.ts';
import { minus, readMoney, sum, sumAll } from '../common/amounts.ts';
import { readPayment } from '../common/payments.ts';
import { at } from '../common/reader.ts';
import { related } from '../common/tickets.ts';
import type { Item } from './sections.ts';

/** An M5 line: `serial/commission/fare/tax/ONE/payment name/documents/...`. */
export interface AccountingLine {
  fare?: Money;
  tax?: Money;
  total?: Money;
  commission: DocumentRecord['commission'];
  payment(): Payment | undefined;
  documents: number;
  /** On a refund. */
  coupons?: string;
  exchanged: RelatedDocument[];
}

/** Masking is slow, and most lines can hold a card only in their payment, which is read from the masked text. */
const ONLY_AMOUNTS = /^[ -~]{11}((?: {0,12}[A-Z]{0,3}[\d.]{1,10}\/){4,6}ONE\/[^/@]*(?:\/\w{0,10}){0,6}) *$/;

const textOf = (item: Item): string => ONLY_AMOUNTS.exec(item.line.bytes)?.[1] ?? item.values.text ?? '';

function paymentIn({ values }: Item, position: number, currency: string | undefined): Payment | undefined {
  const form = values.text?.split('-@')[0]?.split('/')[position]?.trim();
  return form ? readPayment(form.replace(/ \d+\.\d.*/, ''), currency) : undefined;
}

export function readAccounting(item: Item, known: string | undefined, issues: Issue[]): AccountingLine {
  const whole = textOf(item);
  const [body = '', old = ''] = whole.includes('-@') ? whole.split('-@') : [whole];
  const fields = body.split('/').map((text) => text.trim());
  const location = at(item.line, 'M5');
  // Some countries add tax fields, so the word after them is looked for.
  const marker = fields.findIndex((text) => text === 'ONE' || text === 'PER' || text === 'ALL');
  if (marker < 4) {
    issues.push(
      error(
        'unreadable-number',
        'Expected commission, fare and tax before ONE, PER or ALL, found other fields',
        location,
      ),
    );
    return { commission: undefined, payment: () => undefined, documents: 1, exchanged: [] };
  }
  const [, earned = '', fareText = '', ...taxTexts] = fields.slice(0, marker);
  const fare = readMoney(fareText, known, issues, location);
  const currency = fare?.currency ?? known;
  const tax = sumAll(taxTexts.map((text) => readMoney(text.replace(/^D(?=[ \d])/, ''), currency, issues, location)));
  const [count, coupons] = fields.slice(marker + 2);
  const [, number, given] = /^(\d{13})\d?(?:\/(\d+))?/.exec(old) ?? [];
  return {
    fare,
    tax,
    total: fare && sum(fare, tax),
    commission: earned.startsWith('P')
      ? { rate: readDecimal(earned.slice(1)) }
      : { amount: minus(readMoney(earned, currency, issues, location)) },
    payment: () => paymentIn(item, marker + 1, currency),
    documents: Number(count) || 1,
    coupons: /^\d+$/.test(coupons ?? '') ? coupons : undefined,
    exchanged: number ? [related('exchanged', number, given)] : [],
  };
}
