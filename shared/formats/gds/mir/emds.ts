import type { Issue } from '../../../../events/event.ts';
import type { DocumentRecord } from '../../../../events/records/document.ts';
import { fromDDMMM } from '../../kit/dates.ts';
import { error } from '../../kit/issues.ts';
import { isZero } from '../../kit/money.ts';
import { airlineName } from '../../kit/names.ts';
import { nonEmpty } from '../../kit/text.ts';
import { inCurrencyOf, minus, undoing } from '../common/amounts.ts';
import { groupBy } from '../common/groups.ts';
import { settled } from '../common/payments.ts';
import { at } from '../common/reader.ts';
import { issuanceReason, related, wholeNumber } from '../common/tickets.ts';
import { type Document, type Kind, ticketIn } from './documents.ts';
import { moneyAt, paymentOf } from './money.ts';
import type { Item, Mir } from './sections.ts';

export function emds(mir: Mir, kind: Kind): Document[] {
  if (mir.of('A29').length === 0) return [];
  // An EMD with several services has an item for each.
  return [...groupBy(mir.of('A29'), ({ values }) => values.EMD).values()].map((items) => {
    const [item, issues] = [items[0] as Item, [] as Issue[]];
    const { EMD = '', CNJ, TYP, RFI, NME = '', CRB, CRE, CRT, FOP, CAR } = item.values;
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
    const total = kind === 'refund' ? minus(stated) : stated;
    const published = moneyAt(item, 'TBF', CRB, issues);
    const fare = kind === 'sale' ? inCurrencyOf(stated, moneyAt(item, 'EQV', CRE, issues), published) : undefined;
    const undone = kind === 'void' ? undoing(kind, stated) : undefined;

    function record(common: DocumentRecord): DocumentRecord {
      const ticket = /\/RL-(\d{13})/.exec(item.more.map(({ values }) => values.text).join())?.[1];
      const coupons = mir
        .of('A30')
        .filter(({ values }) => values.EMD === EMD)
        .map(({ values }) => ({
          document: number,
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
        conjunctions: conjunction && conjunction !== number && !isZero(conjunction) ? [conjunction] : undefined,
        related: ticket ? [related('associated', ticket)] : undefined,
        carrier: CAR,
        passenger: airlineName(NME),
        coupons: nonEmpty(coupons),
        reason: issuanceReason(RFI),
        publishedFare: published,
        total: undone?.total ?? total,
        voided: undone?.voided,
        fare,
        payments: FOP && !undone ? settled([paymentOf(FOP, item.values)], total) : undefined,
      };
    }
    return { total: undone?.total ?? total, record, issues, item };
  });
}
