import type { SourceRecord } from '../../../events/event.ts';
import type { PartRecord } from '../../../events/records/part.ts';
import type { Reference } from '../../../events/records/values.ts';
import { isZero } from '../kit/money.ts';
import { lookUp, nonEmpty } from '../kit/text.ts';
import { editReply, fault, label, onlyKnown } from './edits.ts';
import {
  allValues,
  type Element,
  firstValue,
  isKnown,
  positional,
  type Site,
  shown,
  toElement,
  toSource,
} from './elements.ts';
import { toPart } from './offer.ts';
import { readDate, readPrice } from './values.ts';

/** Builds the record of a command that has been checked. */
export type Reading = () => { record: PartRecord; fields: SourceRecord[] };

interface Form {
  kind: PartRecord['kind'];
  positions: string[];
}

/** A request and its replies share a command code, and are told apart by the number of positional values. */
const FORMS: Record<string, Form[]> = {
  S1STOCKS: [
    { kind: 'stock-inquiry', positions: ['customer', 'PNR'] },
    { kind: 'stock-reply', positions: ['customer', 'PNR', 'RSP', 'KWD', 'UNT', 'ASQ', 'UNP', 'LTM'] },
  ],
  S1QUOTES: [
    { kind: 'quote-request', positions: ['customer', 'requestNumber', 'PNR', 'UNT', 'quantity'] },
    { kind: 'interim-quote', positions: ['customer', 'requestNumber', 'PNR'] },
    {
      kind: 'quote',
      positions: [
        'customer',
        'requestNumber',
        'PNR',
        'RSP',
        'KWD',
        'UNT',
        'quantity',
        'UNP',
        'ICR',
        'firmDays',
        'LTM',
        'quotationNumber',
        'quotationDate',
      ],
    },
  ],
};
/** Shared values go into every part's event. One this long is invalid in any case. */
const LONGEST_SHARED = 200;
const REQUESTS = ['stock-inquiry', 'quote-request', 'price-inquiry', 'discount-inquiry', 'search'];
const PRIORITIES = { AOG: 'Aircraft on ground', WSP: 'Work stoppage', USR: 'Urgent stock request' };
const REFERENCES = [
  { tei: 'requestNumber', type: 'quotation-request' },
  { tei: 'quotationNumber', type: 'quotation' },
  { tei: 'ACK', type: 'acknowledgement' },
];

/** The values before the first identifier. A keyword such as NUT HEX only looks like one. */
function countPositions(command: string, tokens: readonly string[]): number {
  const keyword = lookUp(FORMS, command)?.at(-1)?.positions.indexOf('KWD');
  const count = tokens.findIndex((token, i) => i !== keyword && token[3] === ' ' && /^[A-Z]{3} /.test(token));
  return count < 0 ? tokens.length : count;
}

/** For a request, the values that its further parts share with the first. */
export function sharedPositions(command: string, tokens: readonly string[]): string[] | undefined {
  const request = lookUp(FORMS, command)?.[0];
  return request && request.positions.length === countPositions(command, tokens)
    ? tokens.slice(0, request.positions.indexOf('PNR')).map((token) => token.slice(0, LONGEST_SHARED))
    : undefined;
}

function need(elements: readonly Element[], teis: readonly string[], site: Site): void {
  if (!teis.some((tei) => firstValue(elements, tei)))
    fault(site, 3, 'missing-field', `Expected ${teis.map(label).join(' or ')}, found nothing`, teis[0]);
}

const checked = (written: readonly Element[], kind: string, site: Site): Element[] =>
  editReply(onlyKnown(written, isKnown, REQUESTS.includes(kind) ? 3 : 4, site), site);

function common(kind: PartRecord['kind'], elements: readonly Element[]): PartRecord {
  const one = (tei: string): string | undefined => firstValue(elements, tei);
  const priority = one('PRI');
  const references: Reference[] = [];
  for (const { tei, type } of REFERENCES)
    for (const value of allValues(elements, tei)) references.push({ type, value });
  const record = toPart(kind, REQUESTS.includes(kind) ? 'request' : 'response', elements, 'message');
  record.requestedPartNumber = one('SPN') ?? (one('RSP') && one('PNR'));
  record.customer = one('customer') ?? one('IIC');
  record.priority = priority ? { code: priority, text: lookUp(PRIORITIES, priority) } : undefined;
  record.shipDate = readDate(one('SSD'));
  record.quoteDate = readDate(one('quotationDate'));
  record.noQuote = one('NQT') === 'Y' || undefined;
  record.references = nonEmpty(references);
  return record;
}

/** S1STOCKS and S1QUOTES, whose mandatory values have no identifiers. */
export function readPositional(command: string, tokens: readonly string[], site: Site): Reading | undefined {
  const forms = lookUp(FORMS, command) ?? [];
  const count = countPositions(command, tokens);
  const form = forms.find(({ positions }) => positions.length === count);
  if (!form) {
    const counts = forms.map(({ positions }) => positions.length).join(' or ');
    fault(site, 3, 'unreadable-syntax', `Expected ${counts} values before the first identifier, found ${count}`);
    return undefined;
  }
  const written = positional(form.positions, tokens).concat(tokens.slice(count).map(toElement));
  const elements = checked(written, form.kind, site);
  for (const tei of form.kind === 'quote-request' ? form.positions : ['customer', 'PNR']) need(written, [tei], site);
  const quantities = allValues(written, 'PBQ').length;
  const prices = allValues(written, 'PBP').length;
  if (quantities !== prices)
    fault(
      site,
      3,
      'cut-off-record',
      `Expected a price for each of the ${quantities} price break quantities, found ${prices}`,
      'PBP',
    );
  const price = readPrice(firstValue(elements, 'UNP'), 'message');
  if (price && !isZero(price) && !firstValue(elements, 'ICR'))
    fault(site, 5, 'missing-field', `Expected ${label('ICR')} with the price, found nothing`, 'ICR');
  return () => ({ record: common(form.kind, elements), fields: [toSource(command, written)] });
}

/** How the inquiries of the central data base are built: the elements of the question, and those that open an offer. */
const INQUIRIES: Record<
  string,
  { kinds: [PartRecord['kind'], PartRecord['kind']]; asks: string[]; key: string[]; opener: string }
> = {
  P1PDINQY: {
    kinds: ['price-inquiry', 'price-reply'],
    asks: ['IIC', 'PNR', 'OPN', 'MFR', 'SPL', 'DSC'],
    key: ['PNR', 'OPN'],
    opener: 'MFR',
  },
  P1SEARCH: { kinds: ['search', 'search-reply'], asks: ['IIC', 'DSC', 'SPN'], key: ['SPN'], opener: 'RSP' },
  P1DISINQ: { kinds: ['discount-inquiry', 'discount-reply'], asks: ['IIC'], key: [], opener: 'PCC' },
};

export const isInquiry = (command: string): boolean => Object.hasOwn(INQUIRIES, command);

/** Cuts a reply into its head and its offers. A future price is a second offer of the same maker and supplier. */
function cutOffers(
  elements: readonly Element[],
  command: string,
  opener: string,
): { head: Element[]; offers: Element[][] } {
  // A surplus offer has a command of its own, and names its maker late or not at all.
  const isSurplus = elements[0]?.tei === 'DSC' && command === 'P1PDINQY' && firstValue(elements, 'ONR') !== undefined;
  const [head, offers]: [Element[], Element[][]] = [[], []];
  let hasStatus = false;
  for (const element of elements) {
    const open = offers.at(-1);
    if (isSurplus ? !open && element.tei === 'KWD' : element.tei === opener) {
      offers.push([element]);
      hasStatus = false;
    } else if (open && element.tei === 'STA' && hasStatus)
      offers.push([...open.slice(0, 2).filter(({ tei }) => tei === 'MFR' || tei === 'SPL'), element]);
    else if (!open || (element.tei === 'REM' && command !== 'P1PDINQY')) head.push(element);
    else open.push(element);
    hasStatus ||= element.tei === 'STA';
  }
  return { head, offers };
}

export function readInquiry(command: string, tokens: readonly string[], site: Site): Reading | undefined {
  const inquiry = lookUp(INQUIRIES, command);
  if (!inquiry) return undefined;
  const written = tokens.map(toElement);
  const isReply = written.some(({ tei }) => ['KWD', 'UNP', 'REM', 'RPD', 'RSP', 'DPC'].includes(tei));
  const kind = inquiry.kinds[isReply ? 1 : 0];
  const { head, offers } = isReply ? cutOffers(written, command, inquiry.opener) : { head: written, offers: [] };
  need(head, ['IIC'], site);
  if (inquiry.key.length > 0) need(head, inquiry.key, site);
  const elements = isReply
    ? checked(head, kind, site)
    : editReply(
        onlyKnown(head, (tei) => inquiry.asks.includes(tei), 3, site),
        site,
      );
  const first = head.find(({ tei }) => ['PNR', 'OPN', 'MFR', 'SPL'].includes(tei));
  if (kind === 'price-inquiry' && first && !inquiry.key.includes(first.tei))
    fault(site, 3, 'business-rule', `Expected the part number before ${first.tei}, found another order`, first.tei);
  for (const group of [head, ...offers]) {
    const twice = ['PNR', 'SPN', 'UNP', 'DPC'].find((tei) => allValues(group, tei).length > 1);
    if (twice)
      fault(
        site,
        3,
        'business-rule',
        `Expected one ${label(twice)}, found ${shown(allValues(group, twice)[1] ?? '')} as well`,
        twice,
      );
  }
  const sound = offers.map((offer) => checked(offer, kind, site));
  return () => {
    const record = common(kind, elements);
    record.offers = nonEmpty(sound.map((offer) => toPart(undefined, undefined, offer, 'message')));
    return { record, fields: [toSource(command, head), ...offers.map((offer) => toSource('record', offer))] };
  };
}
