import type { Charge, ConsignmentRecord, Dimensions } from '../../../../events/records/freight.ts';
import type { Goods } from '../../../../events/records/transport.ts';
import type { Money } from '../../../../events/records/values.ts';
import { error, warning } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { sameAmount, sumDecimals } from '../../kit/money.ts';
import { filled, lookUp, nonEmpty, present } from '../../kit/text.ts';
import { at } from '../common/teletype.ts';
import { type Block, findBlock, joinWrapped, rejoined, valuesOf } from './blocks.ts';
import { coded, RATE_CLASSES } from './codes.ts';
import { decimal, dimensions, measure, money, type Site, unreadable, whole } from './values.ts';

const GOODS_WIDTH = 20;
const PAYMENTS = { P: 'prepaid', C: 'collect', PPD: 'prepaid', COL: 'collect' } as const;
const SUMMARY: Record<string, Pick<Charge, 'type' | 'dueTo'>> = {
  WT: { type: 'weight' },
  VC: { type: 'valuation' },
  TX: { type: 'tax' },
  OA: { type: 'other-charges', dueTo: 'agent' },
  OC: { type: 'other-charges', dueTo: 'carrier' },
  CT: { type: 'total' },
};

const siteOf = ({ line, tag }: Block, { issues }: Site): Site => ({ issues, location: at(line, tag) });

type Declared = Pick<ConsignmentRecord, 'declaredValue' | 'customsValue' | 'insuredValue'>;

const isMark = (value: string | undefined): boolean => value !== undefined && /^[A-Z]{0,2}$/.test(value);

/** The CVD line. The three values follow the prepaid or collect marks, which an FWB has one slot later than an FHL. */
export function readDeclarations(blocks: readonly Block[], site: Site): Declared & { currency?: string } {
  const block = findBlock(blocks, 'CVD');
  if (!block) return {};
  const row = block.rows[0];
  const code = row[0];
  const here = siteOf(block, site);
  const currency = /^[A-Z]{3}$/.test(code ?? '') ? code : undefined;
  if (!currency)
    site.issues.push(
      error('invalid-field', 'Expected a currency code of three letters, found another form', here.location),
    );
  const first = isMark(row[2]) ? 3 : isMark(row[1]) ? 2 : 1;
  const declared = (value = ''): Money | undefined =>
    /^(?:NVD|NCV|XXX|NIL|)$/.test(value.trim()) ? undefined : money(value, currency, here);
  return {
    currency,
    declaredValue: declared(row[first]),
    customsValue: declared(row[first + 1]),
    insuredValue: declared(row[first + 2]),
  };
}

/** The last digit of a charge that has the next one run on to it. */
const CHARGE_END = /[\d.](?=[A-Z])/g;

function otherCharges(block: Block, currency: string | undefined, site: Site): Charge[] {
  const charges: Charge[] = [];
  for (const { 0: mark, 1: text = '' } of block.rows) {
    const payment = lookUp(PAYMENTS, mark);
    let from = 0;
    do {
      const item = text.slice(from, CHARGE_END.test(text) ? CHARGE_END.lastIndex : text.length);
      from += item.length;
      const amount = /^[A-Z]{2}[AC].*$/.test(item)
        ? money(item.slice(3), currency, site)
        : unreadable('a charge such as MYC12.50', item, site);
      if (amount)
        charges.push({ type: item.slice(0, 2), amount, payment, dueTo: item[2] === 'A' ? 'agent' : 'carrier' });
    } while (from < text.length);
  }
  return charges;
}

function summary(block: Block, currency: string | undefined, site: Site): Charge[] {
  const payment = lookUp(PAYMENTS, block.tag);
  const charges: Charge[] = [];
  for (const item of valuesOf(block.rows)) {
    if (item === '') continue;
    const amount = money(item.slice(2), currency, site);
    const kind = lookUp(SUMMARY, item.slice(0, 2)) ?? unreadable('a charge such as WT120.50', item, site);
    if (kind && amount) charges.push({ type: kind.type, dueTo: kind.dueTo, amount, payment });
  }
  const total = charges.find(({ type }) => type === 'total')?.amount.amount;
  if (!total || charges.length === 1) return charges;
  const sum = sumDecimals(charges.filter(({ type }) => type !== 'total').map(({ amount }) => amount.amount));
  // Carriers accept waybills whose total is off, so this does not reject.
  if (total !== sum && !sameAmount(total, sum))
    site.issues.push(
      warning('amount-equation', `Expected the total of the charges to be ${sum}, found ${total}`, site.location),
    );
  return charges;
}

export const readCharges = (blocks: readonly Block[], currency: string | undefined, site: Site): Charge[] | undefined =>
  nonEmpty(
    flatMap(blocks, (block) => {
      if (block.tag === 'OTH') return otherCharges(block, currency, siteOf(block, site));
      return block.tag === 'PPD' || block.tag === 'COL' ? summary(block, currency, siteOf(block, site)) : [];
    }),
  );

/** The lettered columns of a rate line. */
function rateColumns(
  columns: readonly string[],
  currency: string | undefined,
  units: { weight?: string },
  site: Site,
): Goods {
  const goods: Goods = {};
  const amount = (text: string): Money | undefined => money(text, currency, site);
  for (const column of columns) {
    if (column === '') continue;
    const letter = column[0];
    const value = column.slice(1);
    // In place of pieces, P may name the city at which rates are combined. S may hold a commodity or a percentage.
    if (letter === 'S' || (letter === 'P' && /^[A-Z]{3}$/.test(value))) continue;
    if (letter === 'P') goods.pieces = whole(value, 'a number of pieces', site);
    else if (letter === 'K' || letter === 'L') {
      goods.grossWeight = measure(column, site);
      units.weight = goods.grossWeight?.unit;
    } else if (letter === 'C') goods.rateClass = coded(RATE_CLASSES, value);
    else if (letter === 'R') goods.rate = amount(value);
    else if (letter === 'T') goods.charge = amount(value);
    else if (letter === 'W') {
      const weight = decimal(value, 'a chargeable weight', site);
      goods.chargeableWeight = weight === undefined ? undefined : { value: weight, unit: units.weight };
    } else unreadable('a rate column that begins with P, K, L, C, S, W, R or T', column, site);
  }
  return goods;
}

interface RatedItem {
  goods: Goods;
  texts: string[];
  codes: string[];
}

interface Rates {
  items: RatedItem[];
  sizes: Dimensions[];
  devices: string[];
  volumes: Goods['volume'][];
}

/** Each rate line is a goods item. The lines with no rate columns go on describing the item above them. */
export function readRates(
  blocks: readonly Block[],
  currency: string | undefined,
  weight: string | undefined,
  outer: Site,
): Rates {
  const rates: Rates = { items: [], sizes: [], devices: [], volumes: [] };
  const units = { weight };
  for (const block of blocks) {
    if (block.tag !== 'RTD') continue;
    const site = siteOf(block, outer);
    for (const row of block.rows) {
      const found = row.findIndex((value) => value.length === 2 && /^N[A-Z]$/.test(value));
      const split = found < 0 ? row.length : found;
      const { [split]: kind, [split + 1]: value } = row;
      const goods = rateColumns(row.slice(/^\d+$/.test(row[0] ?? '') ? 1 : 0, split), currency, units, site);
      let item = rates.items.at(-1);
      if (!item || filled(goods)) {
        item = { goods, texts: [], codes: [] };
        rates.items.push(item);
      }
      if (kind === 'NG' || kind === 'NC') item.texts.push(rejoined(row, split + 1));
      else if (kind === 'NH') item.codes.push(value ?? '');
      else if (kind === 'NU') rates.devices.push(value ?? '');
      else if (kind === 'ND') {
        const size = dimensions(row.slice(split + 1), site);
        if (size) rates.sizes.push(size);
      } else if (kind === 'NV') {
        item.goods.volume = measure(value, site);
        rates.volumes.push(item.goods.volume);
      }
    }
  }
  return rates;
}

export const describeGoods = ({ items }: Rates): string | undefined =>
  joinWrapped(
    flatMap(items, ({ texts }) => texts),
    GOODS_WIDTH,
  );

export const toGoods = ({ goods, texts, codes }: RatedItem): Goods =>
  Object.assign({ description: joinWrapped(texts, GOODS_WIDTH) }, goods, {
    commodityCodes: nonEmpty(codes.filter(present)),
  });
