import type { Issue } from '../../../events/event.ts';
import type { DocumentRecord } from '../../../events/records/document.ts';
import { quote } from './issues.ts';
import { COUPONS_PER_DOCUMENT, isSameCity, type Leg } from './route.ts';

export type Warn = (code: Issue['code'], message: string) => void;

type Journey = Pick<DocumentRecord, 'number' | 'conjunctions' | 'documentType'> & { coupons?: Leg[] };

/** The first fault of a document's coupons. Those after it would only repeat it. */
function faultOf(
  { number: first, conjunctions = [], documentType = 'ticket' }: Journey,
  legs: Leg[],
): string | undefined {
  // The coupons of an EMD are services, which need not make a journey.
  const isJourney = documentType === 'ticket';
  let previous: Leg | undefined;
  let last = 0;
  for (const leg of legs) {
    const { document, number = 0, from = '', to = '' } = leg;
    const booklet = document === first ? 0 : conjunctions.indexOf(document ?? '') + 1 || -1;
    if (booklet < 0 || number < 1 || number > COUPONS_PER_DOCUMENT)
      return `Expected at most ${COUPONS_PER_DOCUMENT} coupons on each of ${conjunctions.length + 1} documents, found one that fits none after coupon ${last}`;
    const position = booklet * COUPONS_PER_DOCUMENT + number;
    if (isJourney && (from === '' || to === ''))
      return `Expected an origin and a destination for coupon ${position}, found ${quote(from)} and ${quote(to)}`;
    const ended = previous?.to ?? from;
    const isGap = isJourney && ended !== from;
    if (isGap && !leg.surfaceBefore && !isSameCity(ended, from))
      return `Expected coupon ${position} to start at ${quote(ended)}, where the one before ends, or a marked surface gap, found ${quote(from)}`;
    // A surface gap may take a number.
    if (position !== last + 1 && !(position === last + 2 && (isGap || leg.surfaceBefore)))
      return `Expected coupon ${last + 1} next, found coupon ${position}`;
    previous = leg;
    last = position;
  }
  return isJourney && last <= conjunctions.length * COUPONS_PER_DOCUMENT
    ? `Expected coupons on each of ${conjunctions.length + 1} documents, found none after coupon ${last}`
    : undefined;
}

/** Coupons are counted over the whole conjunction set, so coupon 5 is the first of the second document. */
export function proveCoupons(journey: Journey, warn: Warn): void {
  const { coupons } = journey;
  const fault = coupons && coupons.length > 0 && faultOf(journey, coupons);
  if (fault) warn('business-rule', fault);
}
