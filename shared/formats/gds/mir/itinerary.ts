import type { Coupon, Service } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { addDays, clockTime, fromDDMMM, fromDDMMMYY, withTime, yearOf } from '../../kit/dates.ts';
import { flatMap } from '../../kit/lists.ts';
import { readDecimal } from '../../kit/money.ts';
import { type Leg, markSurfaceGaps } from '../../kit/route.ts';
import { lookUp, present } from '../../kit/text.ts';
import type { Values } from '../common/columns.ts';
import { flightNumber, legOf, wholeNumber } from '../common/tickets.ts';
import { type Item, type Mir, moreOf } from './sections.ts';

/** A04IND. */
const DAYS_TO_ARRIVAL: Record<string, number> = { 1: -1, 2: 0, 3: 1, 4: 2 };

const fullDate = (text: string | undefined): string | undefined => fromDDMMMYY(text ?? '');

const CONSTRUCTION_WIDTH = 61;

export function constructionOf(mir: Mir, fare: string | undefined): string | undefined {
  const item = [...mir.of('A09'), ...mir.of('A24')].find(({ values }) => values.FSI === fare && values.text);
  // Values are trimmed, so a blank at the cut shows only in the line itself.
  const lines = item ? [item, ...item.more] : [];
  const pieces = lines.map(({ values: { text = '' }, line: { bytes } }, i) =>
    (i > 0 && bytes.startsWith(' ') ? ` ${text}` : text).padEnd(Math.min(CONSTRUCTION_WIDTH, text.length + 2)),
  );
  return present(pieces.join('').replace(/ {2,}/g, ' '));
}

const isFlight = ({ line }: Item): boolean => !/^A0[45]\d\d *ARNK/.test(line.bytes);

/** Galileo gives a surface gap a segment number, whether it sends the ARNK item or not. Apollo sends no sign of one. */
function markGaps(legs: Leg[], flights: readonly Item[], mir: Mir, fare: string | undefined): void {
  const numberAt = (i: number): number => Number(flights[i]?.code('ITN'));
  markSurfaceGaps(
    legs,
    (i) => numberAt(i) > numberAt(i - 1) + 1 || mir.header('TRC') === '1V',
    () => constructionOf(mir, fare),
  );
}

/** The route of a ticket's `flightsOf`. */
export function routeOf(mir: Mir, fare: string | undefined): Leg[] {
  const flights = mir.of('A04').filter(isFlight);
  const legs = flights.map((flight) => legOf(flight.code('OCC'), flight.code('DCC')));
  markGaps(legs, flights, mir, fare);
  return legs;
}

/** Flights with what the A08 items of one fare add. A flight's year comes from the flight before it. */
export function flightsOf(mir: Mir, segments: readonly Item[], fare?: string): Coupon[] {
  const flights = segments.filter(isFlight);
  const bases = new Map<string | undefined, Values>();
  for (const { values } of mir.of('A08')) if (values.FSI === fare) bases.set(values.ITN, values);
  const DFT = mir.header('DFT');
  const refundedOn = fullDate(mir.of('A23')[0]?.values.DOI);
  let reference = flights[0]?.values.DTE === DFT?.slice(0, 5) ? fullDate(DFT) : undefined;
  reference ??= refundedOn ?? fullDate(mir.header('DTE'));
  const coupons = flights.map(({ values }): Coupon => {
    const basis = bases.get(values.ITN) ?? {};
    const date = fullDate(values.DDL) ?? fromDDMMM(values.DTE ?? '', reference);
    const days = lookUp(DAYS_TO_ARRIVAL, values.IND);
    const arrival = clockTime(values.ARV ?? '');
    if (yearOf(date)) reference = date;
    return {
      document: undefined,
      number: undefined,
      from: values.OCC,
      to: values.DCC,
      carrier: values.CDE,
      operatingCarrierName: values.AC,
      flight: flightNumber(values.FLT),
      bookingClass: values.CLS,
      departure: withTime(date, clockTime(values.TME ?? '')),
      arrival:
        date && yearOf(date) && arrival && days !== undefined
          ? withTime(days === 0 ? date : addDays(date, days), arrival)
          : undefined,
      stopover: values.STP === undefined ? undefined : values.STP !== 'X',
      bookingStatus: values.STS,
      fareBasis: basis.F ?? basis.FBC,
      baggage: basis.B ?? values.BAG,
      meal: values.SVC,
      notValidBefore: fullDate(basis.NVBC),
      notValidAfter: fullDate(basis.NVAC),
    };
  });
  markGaps(coupons, flights, mir, fare);
  return coupons;
}

/** A price that is text for people, so one that cannot be read is simply left in `fields`. */
function priceOf(text: string | undefined, currency: string | undefined): Money | undefined {
  const amount = readDecimal(text ?? '');
  return amount === undefined ? undefined : { amount, currency };
}

const SERVICE_TYPES: Record<string, Service['type']> = {
  A: 'hotel',
  7: 'hotel',
  B: 'car',
  8: 'car',
  6: 'tour',
  5: 'other',
};

function auxiliary(item: Item): Service[] {
  const { values } = item;
  const charge = item.tag === 'A16 U' && priceOf(values.DPD, values.DCR);
  if (charge) return [{ type: 'other', segment: wholeNumber(values.DPP), description: values.text, price: charge }];
  const type = lookUp(SERVICE_TYPES, values.TYP);
  if (!type) return [];
  const [start, options] = [fullDate(values.DTE), moreOf(item, 'OD').text];
  // A rate without a point has implied decimals that the MIR does not state.
  const [, currency, rate] = /\/R[TGQ]-([A-Z]{3}) ?(\d+\.\d+)/.exec(options ?? '') ?? [];
  const due = moreOf(item, 'DP');
  return [
    {
      type,
      segment: wholeNumber(values.NUM),
      status: values.STT ?? values.STA,
      supplier: values.HCC ?? values.CVC ?? values.VEN,
      name: values.NME ?? values.CAR ?? values.VNN,
      product: values.CCT ?? present(values.RMS?.slice(1, 4)),
      description: options,
      start,
      end: fromDDMMM(values.OUT ?? values.CDT ?? '', start),
      city: values.CTY ?? values.CCC,
      from: values.PUP,
      to: values.DOL,
      quantity: wholeNumber(values.CNI ?? values.RMS?.charAt(0)),
      confirmation: moreOf(item, 'CF').text ?? /\/CF-([^/*]+)/.exec(options ?? '')?.[1],
      price: priceOf(due.DPD, due.DCR) ?? priceOf(rate, currency),
    },
  ];
}

function leisure(item: Item): Service {
  const { values } = item;
  const fare = { ...moreOf(item, 'FT'), ...moreOf(item, 'FC') };
  return {
    type: values.CTI === 'C' ? 'cruise' : 'tour',
    segment: wholeNumber(values.SEG),
    status: values.STT,
    supplier: values.TVC,
    name: fare.VEN,
    description: values.PKD,
    start: fullDate(values.PSD) ?? fullDate(values.TSD),
    end: fullDate(values.PED),
    from: values.DEP,
    to: values.RET,
    quantity: wholeNumber(values.NUM),
    confirmation: fare.CFN,
    price: priceOf(fare.TTL, fare.CUR),
    cost: priceOf(fare.NET, fare.CUR),
  };
}

export const servicesOf = (mir: Mir): Service[] => [
  ...flatMap(mir.of('A16'), auxiliary),
  ...mir.of('A17').map(leisure),
];
