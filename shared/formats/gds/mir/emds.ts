import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { fromDDMMM } from '../../kit/dates.ts';
import { error } from '../../kit/issues.ts';
import { isZero } from '../../kit/money.ts';
import { airlineName } from '../../kit/names.ts';
import { nonEmpty } from '../../kit/text.ts';
import { aside, differences, inCurrencyOf, lumpTax, minus, undoing } from '../common/amounts.ts';
import { groupBy } from '../common/groups.ts';
import { settled } from '../common/payments.ts';
import { at, type Placed } from '../common/reader.ts';
import { issuanceReason, related, wholeNumber } from '../common/tickets.ts';
import { type Document, type Kind, ticketIn } from './documents.ts';
import { moneyAt, paymentOf } from './money.ts';
import type { Item, Mir } from './sections.ts';

export function emds(mir: Mir, kind: Kind): Document[] {
  if (mir.of('A29').length === 0) return [];
  // An EMD with several services has an item for each.
  return [...groupBy(mir.of('A29'), ({ values }) => values.EMD).values()].map((items) => {
    const [item, issues] = [items[0] as Item, [] as Issue[]];
    const { EMD = '', CNJ, TYP, RFI, NME = '', CRB, CRE, CRX, CRT, FOP, CAR } = item.values;
    const [number, conjunction] = [ticketIn(EMD), ticketIn(CNJ)];
    const stated = moneyAt(item, 'TTA', CRT, issues);
    if (!number || !item.values.TTA)
      issues.push(
        error(
          'unreadable-number',
          'Expected an EMD number and a total, found one missing or unreadable',
          at(item.line, 'A29'),
        ),
      );
    const [tax, payment] = aside(issues, (found) => [
      moneyAt(item, 'TAX', CRX ?? CRT, found),
      moneyAt(item, 'AMT', CRT, found),
    ]);
    const signed = (money: Money | undefined) => (kind === 'refund' ? minus(money) : money);
    // The total is the value of the new EMD, of which the old one pays a part.
    const total = kind === 'exchange' ? payment : signed(stated);
    const published = moneyAt(item, 'TBF', CRB, issues);
    const isWhole = kind === 'sale' || kind === 'refund';
    const fare = isWhole ? signed(inCurrencyOf(stated, moneyAt(item, 'EQV', CRE, issues), published)) : undefined;
    const taxes = isWhole ? nonEmpty(lumpTax(signed(tax))) : undefined;
    const conjunctions = conjunction && conjunction !== number && !isZero(conjunction) ? [conjunction] : undefined;
    const couponItems = mir
      .of('A30')
      .filter((coupon) => coupon.code('EMD') === EMD || conjunctions?.[0] === (coupon.code('EMD') ?? ''));
    const undone = kind === 'void' ? undoing(kind, stated) : undefined;

    function record(common: DocumentRecord): DocumentRecord {
      const ticket = /\/RL-(\d{13})/.exec(item.more.map(({ values }) => values.text).join())?.[1];
      const coupons = couponItems.map(({ values }) => ({
        document: values.EMD,
        number: wholeNumber(values.CPN),
        from: values.CTY,
        carrier: values.CAR,
        departure: fromDDMMM(values.DTE ?? '', common.issueDate),
        service: values.SUB ? { code: values.SUB, text: values.NME } : undefined,
      }));
      return {
        ...common,
        kind,
        number,
        documentType: TYP === 'A' ? 'emd-associated' : TYP === 'S' ? 'emd-standalone' : 'emd',
        conjunctions,
        related: ticket ? [related('associated', ticket)] : undefined,
        carrier: CAR,
        passenger: airlineName(NME),
        coupons: nonEmpty(coupons),
        reason: issuanceReason(RFI),
        publishedFare: published,
        total: undone?.total ?? total,
        voided: undone?.voided,
        fare,
        taxes,
        payments: FOP && !undone ? settled([paymentOf(FOP, item.values)], total) : undefined,
      };
    }
    function figures(found: Issue[]): Placed {
      if (kind === 'sale')
        found.push(...differences(stated, payment, 'the total of the EMD', at(item.line, 'A29', 'AMT')));
      return {
        kind,
        number,
        conjunctions,
        documentType: 'emd',
        total: undone?.total ?? total,
        fare,
        publishedFare: published,
        taxes,
        coupons: couponItems.map(({ values }) => ({ document: values.EMD, number: wholeNumber(values.CPN) })),
        location: at(item.line, 'A29', 'TTA'),
        noTotalBecause: 'A29 shows the whole new EMD and no payment',
      };
    }
    return { total: undone?.total ?? total, figures, record, issues, item };
  });
}
