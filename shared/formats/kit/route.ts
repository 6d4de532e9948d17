import type { Coupon } from '../../../events/records/document.ts';

export const COUPONS_PER_DOCUMENT = 4;

/** What places a coupon on its ticket and in its journey. */
export type Leg = Pick<Coupon, 'document' | 'number' | 'from' | 'to' | 'surfaceBefore'>;

/** Cities and regions with several airports. A ticket need not mark a change between those as a surface gap. */
const CITIES = `LON LHR LGW STN LTN LCY SEN, PAR CDG ORY BVA, NYC JFK LGA EWR, WAS IAD DCA BWI, CHI ORD MDW, HOU IAH, DFW DAL,
  MIA FLL PBI, LAX BUR LGB ONT SNA, SFO OAK SJC, YTO YYZ YTZ, YMQ YUL YHU, MEX NLU, SAO GRU CGH VCP, RIO GIG SDU, BHZ CNF PLU,
  BUE EZE AEP, MIL MXP LIN BGY, ROM FCO CIA, BER TXL SXF, STO ARN BMA NYO, OSL TRF, REK KEF RKV, BRU CRL, BFS BHD, WAW WMI,
  BUH OTP BBU, TCI TFN TFS, MOW SVO DME VKO ZIA, IEV KBP, IST SAW ISL, DXB DWC, THR IKA, JNB HLA, NBO WIL, TYO HND NRT,
  OSA KIX ITM UKB, SEL ICN GMP, BJS PEK PKX, SHA PVG, CTU TFU, TPE TSA, BKK DMK, KUL SZB, JKT CGK HLP, MEL AVV`;

const CITY_OF = new Map(
  CITIES.split(',').flatMap((city, i) => (city.match(/\w+/g) ?? []).map((airport) => [airport, i] as const)),
);

export const isSameCity = (a: string, b: string): boolean => CITY_OF.has(a) && CITY_OF.get(a) === CITY_OF.get(b);

/**
 * Marks the coupons that start elsewhere than the one before ended, if the source shows a surface gap there.
 * `isMarked` asks the format's own sign for the gap before a coupon. A fare calculation shows each gap as `/-` or `//`.
 */
export function markSurfaceGaps(
  legs: readonly Leg[],
  isMarked: (index: number) => boolean,
  fareCalculation: () => string | undefined,
): void {
  const gaps: number[] = [];
  for (let i = 1; i < legs.length; i++) if (legs[i - 1]?.to !== legs[i]?.from) gaps.push(i);
  if (gaps.length === 0) return;
  const arePriced = (fareCalculation()?.match(/\/[-/]/g)?.length ?? 0) >= gaps.length;
  for (const i of gaps) if (arePriced || isMarked(i)) (legs[i] as Leg).surfaceBefore = true;
}
