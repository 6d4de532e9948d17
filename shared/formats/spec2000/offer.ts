import type { PartOffer, PartRecord } from '../../../events/records/part.ts';
import type { Money } from '../../../events/records/values.ts';
import { isZero, readDecimal } from '../kit/money.ts';
import { lookUp, nonEmpty, present } from '../kit/text.ts';
import { words } from '../type-b/common/split.ts';
import { allValues, type Element, firstValue } from './elements.ts';
import { type Channel, readCount, readDate, readPercent, readPrice } from './values.ts';

const ASK_FOR_STOCK = 99_999;
const CONTACTS = [
  { tei: 'TEL', type: 'phone' },
  { tei: 'FAX', type: 'fax' },
  { tei: 'COM', type: 'teletype' },
];
const VALIDITY = { CURRENT: 'current', FUTURE: 'future' } as const;

type ReadMoney = (text: string | undefined, currency?: string) => Money | undefined;

/** The values of an element that repeats, if it is there. */
const listed = (elements: readonly Element[], tei: string): string[] | undefined =>
  firstValue(elements, tei) === undefined ? undefined : allValues(elements, tei);

function priceBreaks(elements: readonly Element[], money: ReadMoney): PartOffer['priceBreaks'] {
  const breaks: NonNullable<PartOffer['priceBreaks']> = [];
  const add = (text: string | undefined, amount: string | undefined): void => {
    const quantity = readCount(text);
    if (quantity !== undefined) breaks.push({ quantity, unitPrice: money(amount) });
  };
  for (const pair of listed(elements, 'PQA')?.map(words) ?? []) add(pair[0], pair[1]);
  const quantities = listed(elements, 'PBQ');
  if (quantities) {
    const prices = allValues(elements, 'PBP');
    for (const [i, quantity] of quantities.entries()) add(quantity, prices[i]);
  }
  return nonEmpty(breaks);
}

function unitContent(text: string | undefined): PartOffer['unitContent'] {
  if (text === undefined) return undefined;
  const [written = '', unit] = words(text);
  const quantity = readDecimal(written);
  return quantity && unit ? { quantity, unit } : undefined;
}

function otherCharge(text: string | undefined, money: ReadMoney): PartOffer['otherCharge'] {
  if (text === undefined) return undefined;
  const [code, amount] = words(text);
  return code ? { code, amount: money(amount) } : undefined;
}

const alternateSources = (elements: readonly Element[], money: ReadMoney): PartOffer['alternateSources'] =>
  listed(elements, 'ASL')
    ?.map(words)
    .map(([supplier = '', amount, currency, day]) => ({
      supplier,
      unitPrice: money(amount, currency),
      effectiveDate: readDate(day),
    }));

const originalParts = (elements: readonly Element[]): PartOffer['originalParts'] =>
  listed(elements, 'OMD')
    ?.map(words)
    .map(([partNumber = '', manufacturer = '']) => ({ partNumber, manufacturer }));

function replacedBy(elements: readonly Element[], asked?: string, response?: string): PartOffer['replacedBy'] {
  if (response && asked && response !== asked)
    return [
      { partNumber: response, interchangeability: firstValue(elements, 'INC'), reason: firstValue(elements, 'RFC') },
    ];
  return listed(elements, 'RPD')
    ?.map(words)
    .map(([partNumber = '', manufacturer, interchangeability, ...reason]) => ({
      partNumber,
      manufacturer,
      interchangeability,
      reason: present(reason.join(' ')),
    }));
}

function warranties(elements: readonly Element[]): PartOffer['warranties'] {
  const counts = listed(elements, 'WTC');
  if (!counts) return undefined;
  const bases = allValues(elements, 'WCR');
  return counts.map((count, i) => ({ count: Number(count), basis: bases[i] }));
}

function contact(elements: readonly Element[]): PartOffer['contact'] {
  const contacts: { type: string; value: string }[] = [];
  for (const { tei, type } of CONTACTS) {
    const value = firstValue(elements, tei);
    if (value) contacts.push({ type, value });
  }
  const name = firstValue(elements, 'WHO');
  return name || contacts.length > 0 ? { role: 'supplier', name, contacts: nonEmpty(contacts) } : undefined;
}

/**
 * What elements say of a part. They have passed their edits. An offer within a reply has no kind and no action: they
 * are given here because putting them ahead of so many members afterwards would mean copying all.
 */
export function toPart<Kind extends PartRecord['kind'] | undefined>(
  kind: Kind,
  action: PartRecord['action'],
  elements: readonly Element[],
  channel: Channel,
): Omit<PartRecord, 'kind'> & { kind: Kind } {
  const one = (tei: string): string | undefined => firstValue(elements, tei);
  const ownCurrency = one('ICR');
  const money: ReadMoney = (text, currency = ownCurrency) => {
    const amount = readPrice(text, channel);
    return amount === undefined ? undefined : { amount, currency };
  };

  const price = money(one('UNP'));
  const isOnRequest = price ? isZero(price.amount) : one('UNP') === 'ON QUOTE';
  const stock = readCount(one('ASQ'));
  const response = one('RSP');
  const asked = one('PNR');
  return {
    kind,
    action,
    partNumber: response ?? asked,
    longPartNumber: one('OPN'),
    manufacturer: one('MFR'),
    supplier: one('SPL'),
    keyword: one('KWD'),
    validity: lookUp(VALIDITY, one('STA')),
    unit: one('UNT'),
    unitContent: unitContent(one('UNC')),
    unitPrice: isOnRequest ? undefined : price,
    priceOnRequest: isOnRequest || undefined,
    priceBreaks: priceBreaks(elements, money),
    containerPrice: money(one('CAT')),
    otherCharge: otherCharge(one('OCH'), money),
    discountPercent: readPercent(one('DPC') ?? one('PDP')) ?? readDecimal(one('DIS') ?? ''),
    effectiveDate: readDate(one('PED') ?? one('DED')),
    priceFirmUntil: readDate(one('PFD')),
    priceFirmDays: readCount(one('firmDays')),
    leadTimeDays: readCount(one('LTM')),
    quantity: readCount(one('quantity')),
    stock: stock === ASK_FOR_STOCK ? undefined : stock,
    stockOnRequest: stock === ASK_FOR_STOCK || undefined,
    minimumQuantity: readCount(one('MSQ')),
    packageQuantity: readCount(one('SPQ')),
    productCategory: one('PCC'),
    customerCategory: one('CCC'),
    models: listed(elements, 'MOA'),
    condition: one('CND'),
    location: one('LOC'),
    owner: one('ONR'),
    serialNumbers: listed(elements, 'SER'),
    hazardCode: one('HAZ'),
    commodityCode: one('ICC'),
    alternateSources: alternateSources(elements, money),
    replacingSuppliers: listed(elements, 'RSS'),
    originalParts: originalParts(elements),
    replacedBy: replacedBy(elements, asked, response),
    warranties: warranties(elements),
    contact: contact(elements),
    remarks: listed(elements, 'REM'),
  };
}
