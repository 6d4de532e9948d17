import type { Issue } from '../../../../events/event.ts';
import type { Service } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { clockTime, fromDDMMM, fromDDMMMYY, withTime } from '../../kit/dates.ts';
import { quote, warning } from '../../kit/issues.ts';
import { readDecimal } from '../../kit/money.ts';
import { lookUp } from '../../kit/text.ts';
import { wholeNumber } from '../common/tickets.ts';
import { isFlight } from './itinerary.ts';
import { type AirLine, field, place } from './lines.ts';

type Tags = Map<string, string>;

const TYPES: Record<string, Service['type']> = {
  HHL: 'hotel',
  HTL: 'hotel',
  CCR: 'car',
  CAR: 'car',
  TUR: 'tour',
  TTO: 'tour',
  CRU: 'cruise',
};

/** The `XX-value` items of free text. The guide's own examples write `IVN-` for VN, and dates and times with no dash. */
function tagsOf(text: string): Tags {
  const tags: Tags = new Map();
  for (const piece of text.split(/[/;] *(?=[A-Z]{2,3}-|[SE][DT]\d)/)) {
    const item = /^([A-Z]{2,3}(?=-)|[SE][DT](?=\d))-?([^;]*)/.exec(piece.trim());
    if (!item) continue;
    const tag = item[1] === 'IVN' ? 'VN' : (item[1] ?? '');
    const value = item[2] ?? '';
    if (!tags.get(tag)) tags.set(tag, (value.includes('/') ? value.replace(/\/ *$/, '') : value).trim());
  }
  return tags;
}

const tagged = (tags: Tags, tag: string): string | undefined => tags.get(tag) || undefined;

/** `SD` and `ST`, or both in `SDT`. `side` is S or E. */
function momentOf(tags: Tags, side: string, reference: string | undefined, warn: Warn): string | undefined {
  const both = tagged(tags, `${side}DT`)?.split(/ +/);
  const day = both?.[0] ?? tagged(tags, `${side}D`);
  const time = both?.[1] ?? tagged(tags, `${side}T`);
  const date = day && (fromDDMMMYY(day) ?? fromDDMMM(day, reference));
  const clock = time && clockTime(time);
  if (day && !date) warn('unreadable-date', `${side}D`, `Expected a date in the tag ${side}D, found ${quote(day)}`);
  if (time && !clock) warn('unreadable-date', `${side}T`, `Expected a time in the tag ${side}T, found ${quote(time)}`);
  return withTime(date, clock);
}

type Warn = (code: Issue['code'], tag: string, message: string) => void;

/** A price needs both of its tags. `side` is S for selling or B for buying. */
function priceOf(currency: string | undefined, price: string | undefined, side: string, warn: Warn): Money | undefined {
  const words = side === 'S' ? 'sell' : 'buy';
  const amount = readDecimal(price ?? '');
  if (currency && !price)
    warn('missing-field', `${side}P`, `Expected the tag ${side}P (${words} price) with ${side}C, found none`);
  if (price && !currency)
    warn('missing-field', `${side}C`, `Expected the tag ${side}C (${words} currency) with ${side}P, found none`);
  if (price && amount === undefined)
    warn('unreadable-number', `${side}P`, `Expected an amount in the tag ${side}P, found ${quote(price)}`);
  const isCurrency = /^[A-Z]{3}$/.test(currency ?? '');
  if (currency && !isCurrency)
    warn('invalid-field', `${side}C`, `Expected a currency code in the tag ${side}C, found ${quote(currency)}`);
  return isCurrency && amount !== undefined ? { amount, currency } : undefined;
}

/** The rules of "Amadeus Miscellaneous U-Lines". `home` is the currency of the office, where the record shows it. */
function pricesOf(tags: Tags, home: string | undefined, warn: Warn): Pick<Service, 'price' | 'cost'> {
  const SC = tagged(tags, 'SC');
  const SP = tagged(tags, 'SP');
  const BC = tagged(tags, 'BC');
  const BP = tagged(tags, 'BP');
  if (!tagged(tags, 'PC')) warn('missing-field', 'PC', 'Expected the tag PC (product code), found none');
  if (!SC && !SP && !BC && !BP)
    warn(
      'missing-field',
      'SC',
      'Expected the tags SC and SP (sell currency and price) or BC and BP (buy currency and price), found none',
    );
  if (SC && BC && home && SC !== BC && SC !== home)
    warn(
      'business-rule',
      'SC',
      `Expected the tag SC to be the buy currency ${quote(BC)} or the office's ${home}, found ${quote(SC)}`,
    );
  const price = priceOf(SC, SP, 'S', warn);
  const cost = priceOf(BC, BP, 'B', warn);
  // One price stands for both, unless the other was meant and is broken.
  return { price: SC || SP ? price : cost, cost: BC || BP ? cost : price };
}

/** The parts of a U-line that every kind of service has. */
interface Segment {
  /** What follows the number and the code. */
  head: string;
  rest: string[];
  hasTwoStatuses: boolean;
  status: string | undefined;
  quantity: string | undefined;
  city: string | undefined;
}

function segmentOf({ fields }: AirLine): Segment {
  // Real records give a second status, and a city name after the city code.
  const hasTwoStatuses = /^[A-Z]{2}\d\d /.test(fields[2] ?? '');
  const head = (hasTwoStatuses ? `${fields[1]} ${fields[2]}` : (fields[1] ?? '')).slice(6);
  const rest = fields.slice(hasTwoStatuses ? 3 : 2).filter((value) => !/^[PS]\d[\d,-]*$/.test(value));
  const city = rest.find((value) => /^[A-Z]{3,5}$/.test(value.trim()))?.trim();
  const last = head.match(/\b[A-Z]{2}\d\d?\b/g)?.at(-1);
  return { head, rest, hasTwoStatuses, status: last?.slice(0, 2), quantity: last?.slice(2), city };
}

/** Describes a service, given the record's financial vendors by segment. */
export type CheckedService = (vendors: ReadonlyMap<string | undefined, string | undefined>) => Service;

const DAY = /\d\d[A-Z]{3}/g;

/** A hotel, car or tour, which raises no issue. */
const bookedService =
  (line: AirLine, number: number, code: string, supplier: string | undefined, issueDate?: string): CheckedService =>
  (vendors) => {
    const { head, rest, status, quantity, city } = segmentOf(line);
    const days = `${head} ${rest.slice(0, 3).join(' ')}`.match(DAY);
    const start = fromDDMMM(days?.[0] ?? '', issueDate);
    return {
      type: lookUp(TYPES, code) ?? 'other',
      segment: number,
      status,
      start,
      city,
      quantity: wholeNumber(quantity),
      confirmation: tagged(tagsOf(rest.join(';')), 'CF'),
      financialVendor: vendors.get(`S${number}`),
      supplier,
      end: fromDDMMM(days?.[1] ?? '', start),
    };
  };

function miscellaneous(
  line: AirLine,
  number: number,
  issueDate: string | undefined,
  home: string | undefined,
  warn: Warn,
): CheckedService {
  const { head, rest, hasTwoStatuses, status, quantity, city } = segmentOf(line);
  const free = rest
    .slice(hasTwoStatuses && !/[A-Z]{2}-/.test(rest[1] ?? '') ? 2 : 1)
    .filter((value) => value.trim() !== '')
    .join(';');
  const tags = tagsOf(free);
  const start = momentOf(tags, 'S', issueDate, warn) ?? fromDDMMM(head.match(DAY)?.[0] ?? '', issueDate);
  const described: CheckedService = (vendors) => ({
    type: 'other',
    segment: number,
    status,
    start,
    city,
    quantity: wholeNumber(quantity),
    confirmation: tagged(tags, 'CF'),
    financialVendor: vendors.get(`S${number}`),
  });
  // A line with no text only keeps the booking alive, and sells nothing.
  if (free === '') return described;
  if (!status) warn('missing-field', 'status', 'Expected a status code in the MIS segment, found none');
  if (!city) warn('missing-field', 'city', 'Expected a city code in the MIS segment, found none');
  const end = momentOf(tags, 'E', start ?? issueDate, warn);
  const { price, cost } = pricesOf(tags, home, warn);
  return (vendors) => ({
    ...described(vendors),
    supplier: tagged(tags, 'VC'),
    name: tagged(tags, 'VN'),
    product: tagged(tags, 'PC'),
    description: tagged(tags, 'PD') ?? (tags.size === 0 ? free.trim() : undefined),
    end,
    from: tagged(tags, 'SL') ?? city,
    to: tagged(tags, 'EL') ?? tagged(tags, 'DE')?.slice(0, 5),
    price,
    cost,
  });
}

/** A U-line, unless it is a flight. Its faults are warnings, which never hold back a ticket of the same record. */
export function checkService(
  line: AirLine,
  issueDate: string | undefined,
  home: string | undefined,
  issues: Issue[],
): CheckedService[] {
  const [, number, code, supplier] = /^(\d{3})([A-Z]{3}) +(\w{2})?/.exec(field(line, 'segment') ?? '') ?? [];
  if (!code || isFlight(line)) return [];
  if (code !== 'MIS') return [bookedService(line, Number(number), code, supplier, issueDate)];
  const warn: Warn = (issue, tag, message) => issues.push(warning(issue, message, place(line, tag)));
  return [miscellaneous(line, Number(number), issueDate, home, warn)];
}

export function describeServices(
  services: readonly CheckedService[],
  remarks: readonly AirLine[],
): Service[] | undefined {
  if (services.length === 0) return undefined;
  const vendors = new Map<string | undefined, string | undefined>();
  for (const { fields } of remarks)
    if (/^ ?\*IFV\//.test(fields[0] ?? ''))
      vendors.set(
        fields.find((value) => /^S\d+$/.test(value)),
        fields[0]?.trim().slice(5),
      );
  return services.map((describe) => describe(vendors));
}
