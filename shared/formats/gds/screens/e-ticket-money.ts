import type { Issue } from '../../../../events/event.ts';
import type { Tax } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { warning } from '../../kit/issues.ts';
import { isZero } from '../../kit/money.ts';
import { spellOut } from '../../kit/taxes.ts';
import { nonEmpty } from '../../kit/text.ts';
import {
  aside,
  currencyIn,
  differences,
  inCurrencyOf,
  isSame,
  newTaxes,
  paidBefore,
  readMoney,
  readTaxBox,
  sum,
  zeroLike,
} from '../common/amounts.ts';
import { type Collection, splitCollection } from '../common/exchanges.ts';
import { isOnlyOld } from '../common/payments.ts';
import { at, type Line } from '../common/reader.ts';
import { type Display, E_TICKET } from './e-ticket-parts.ts';
import { find, type ScreenLine, valueIn } from './screen.ts';

export interface TicketMoney extends Collection {
  isExchange: boolean;
  publishedFare: Money | undefined;
  noTotalBecause?: string;
}

const KNOWN = /^(?:FARE|EQUIV|TAX|TAXES|TOTALTAX|TOTAL|ADD COLL|BSR)(?: |$)/;
/** `TX01 EUR 54.00YQ`, or `PD01 258.00YQ` for a tax that was paid before. */
const TAX_ITEM = /\b(TX|PD)\d{2,3} ((?:[A-Z]{3} ?)?[\d.]{1,15}|(?:[A-Z]{3} )?EXEMPT ?)-?([A-Z][A-Z\d]|\d[A-Z])/g;

/** The first answer to `TWD/TAX` after the ticket. It counts only if its new taxes add up to those of the ticket. */
function itemized(later: readonly ScreenLine[], shown: Tax[], currency: string | undefined, issues: Issue[]): Tax[] {
  const isItems = ({ text }: ScreenLine): boolean => /^(?:TX|PD)\d{2,3} /.test(text);
  const first = later.findIndex(isItems);
  if (first < 0) return shown;
  const taxes: Tax[] = [];
  for (const each of later.slice(first)) {
    if (!isItems(each) && !/^(?:TAXES|PAID|PD)\b/.test(each.text)) break;
    for (const [, mark, figure = '', code] of each.text.matchAll(TAX_ITEM)) {
      const box = (mark === 'PD' ? 'PD ' : '') + figure.replace(/^[A-Z]{3} (?=EXEMPT)/, '') + code;
      taxes.push(...readTaxBox(box, currency, [], at(each.line)));
    }
  }
  const zero = { amount: '0' };
  const [listed, stated] = [newTaxes(taxes) ?? zero, newTaxes(shown) ?? zero];
  if (isSame(listed, stated)) return paidBefore(taxes).length > 0 ? taxes : [...paidBefore(shown), ...taxes];
  const message = `Expected the tax lines to add up to the ticket's taxes of ${stated.amount}, found ${listed.amount}, so they are left out`;
  issues.push(warning('amount-equation', message, at((later[first] as ScreenLine).line, E_TICKET)));
  return shown;
}

function taxesOf({ amounts, elements, later }: Display, known: string | undefined, issues: Issue[]): Tax[] {
  const taxes: Tax[] = [];
  for (const { text, line } of amounts) {
    if (!text.startsWith('TAX ')) continue;
    const box = text.slice(4).replace(/^([A-Z]{3}) (?=PD|EXEMPT)/, '');
    taxes.push(...readTaxBox(box, known, issues, at(line, E_TICKET)));
  }
  const { line, groups } = find(amounts, /^TOTALTAX (?!.*PD)(.*)/);
  const lump = line && taxes.length === 0 ? readMoney(groups[0], known, issues, at(line, E_TICKET)) : undefined;
  if (lump) taxes.push({ code: 'XT', amount: lump });
  return spellOut(itemized(later, taxes, known ?? lump?.currency, issues), () => elements.get('/FC'));
}

/** `totalLine` is the ticket's TOTAL. */
export function moneyOf(display: Display, totalLine: Line, issues: Issue[]): TicketMoney {
  const { amounts, elements } = display;
  const money = (pattern: RegExp, currency?: string, into = issues): Money | undefined => {
    const { line, groups } = find(amounts, pattern);
    return line && readMoney(groups[0], currency, into, at(line, E_TICKET));
  };
  for (const { text, line } of amounts)
    if (!KNOWN.test(text) && /\d/.test(text))
      issues.push(passedOver("A line among the ticket's amounts", at(line, E_TICKET)));
  const publishedFare = money(/^FARE (?:[A-Z] )?(.*)/);
  // A reissue may repeat the currency in place of the amount, and an IT fare may give only the rate.
  const equivalent = money(/^EQUIV (?!BSR)((?:(?! BSR).)*\d)/);
  const named = currencyIn(valueIn(amounts, /^EQUIV (?!BSR)(.*)/)) ?? currencyIn(valueIn(amounts, /^TOTALTAX (.*)/));
  const stated = money(/^TOTAL (.*)/, named ?? publishedFare?.currency);
  const collection = aside(issues, (found) => money(/^ADD COLL (.*)/, stated?.currency ?? named, found));
  const taxes = taxesOf(display, stated?.currency ?? named, issues);
  const letter = valueIn(amounts, /^FARE ([A-Z]) /) ?? 'R';
  const isCollection = valueIn(amounts, /^TOTAL (.*(?:ADC|\d ?A))$/) !== undefined;
  const isExchange =
    elements.has('FO') || isCollection || collection !== undefined || valueIn(amounts, /^FARE ([RWY]) /) !== undefined;

  if (!isExchange) {
    const fare = stated && inCurrencyOf(stated, equivalent, publishedFare);
    const location = at(totalLine, E_TICKET, 'TOTAL');
    issues.push(
      ...differences(fare && sum(fare, newTaxes(taxes)), stated, 'the fare plus the taxes', location, 'error'),
    );
    const noTotalBecause = stated ? undefined : 'the display hides the amounts of an IT or bulk fare';
    return { isExchange, publishedFare, total: stated, fare, taxes: nonEmpty(taxes), noTotalBecause };
  }

  const common = { isExchange, publishedFare, taxes: nonEmpty(paidBefore(taxes)) };
  // Under the letter of a reissue the taxes are the new ones. Otherwise they are those of the whole new ticket.
  const areNew = /[RWY]/.test(letter);
  if (collection) return { ...common, total: collection };
  if (stated && (isCollection || isZero(stated.amount))) {
    const split = splitCollection(stated, taxes, undefined, false);
    if (!areNew) return { ...common, total: stated };
    return { ...common, ...split, fare: split.fare?.amount.startsWith('-') ? undefined : split.fare };
  }
  if (isOnlyOld(elements.get('FP') ?? '')) {
    const zero = zeroLike(stated ?? taxes[0]?.amount);
    return { ...common, total: zero, fare: zero };
  }
  return {
    ...common,
    taxes: areNew ? nonEmpty(taxes) : common.taxes,
    noTotalBecause: 'its TOTAL is not marked as a collection, and the display has no ADD COLL line',
  };
}
