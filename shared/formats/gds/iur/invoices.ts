// What an IUR says for the agency's own invoice: accounting lines with no ticket, and remarks.
import type { Issue } from '../../../../events/event.ts';
import type { Service } from '../../../../events/records/document.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { flatMap } from '../../kit/lists.ts';
import { nonEmpty, present } from '../../kit/text.ts';
import { currencyIn, minus, readMoney, sumAll, unsigned } from '../common/amounts.ts';
import { at } from '../common/reader.ts';
import { wholeNumber } from '../common/tickets.ts';
import { type Context, numberOf } from './context.ts';
import { type Item, type Iur, serialOf } from './sections.ts';

/** Requests that hold a passport, a contact or a date of birth. They stay in `fields`, as they do in an AIR. */
const PERSONAL = /^(?:PT-)?SSR (?:DOC[SOA]|FOID|CTC[EMR]|PCTC|INFT|CHLD|FQT[VUSR])/;

export function remarksOf(iur: Iur): string[] | undefined {
  const remarks: string[] = [];
  for (const tag of ['M7', 'M8', 'M9', 'ME'])
    for (const { values } of iur.of(tag)) if (values.text && !PERSONAL.test(values.text)) remarks.push(values.text);
  return nonEmpty(remarks);
}

function ticketNamed(context: Context, text: string): string | undefined {
  const serial = /(?:\*CF|CF\*)(?:\d{3})?(\d{10})(?!\d)/.exec(text)?.[1];
  if (!serial) return undefined;
  const { iur } = context;
  const ticket =
    iur.of('M2').find(({ values }) => values.serial === serial) ??
    iur.of('M5').find((item) => serialOf(item) === serial);
  return numberOf(context, ticket?.values.carrier ?? /\*VC(\w\w)/.exec(text)?.[1], serial);
}

/** `vendor/type/commission/amount/tax/ONE/payment and name/count and free text` */
function chargeOf(context: Context, { values, line }: Item, home: string | undefined): Service | undefined {
  const fields = (values.text ?? '').split('/');
  const marker = fields.findIndex((text) => /^ *(?:ONE|PER|ALL) *$/.test(text));
  const faults: Issue[] = [];
  const currency = currencyIn(fields[3]?.trim()) ?? home;
  const amounts = fields.slice(3, Math.max(marker, 0)).map((text) => readMoney(text, currency, faults, at(line)));
  const price = sumAll(amounts);
  if (marker < 5 || !price || faults.length > 0) return undefined;
  const text = fields.slice(marker + 2).join('/');
  return {
    type: 'other',
    accountingLine: wholeNumber(values.item),
    associatedDocument: ticketNamed(context, text),
    supplier: present(fields[0]),
    product: present(fields[1]),
    description: present(text.replace(/^\d*-?/, '')),
    price: values.flag === 'R' ? minus(unsigned(price)) : price,
  };
}

/** The accounting lines that have no ticket, such as service fees. They are in the currency of the record's tickets. */
export function chargesOf(context: Context, issues: Issue[]): Service[] {
  const lines = context.iur.of('M5 other');
  if (lines.length === 0) return [];
  const home = currencyIn(context.iur.of('M2')[0]?.values.total);
  return flatMap(lines, (item) => {
    const charge = chargeOf(context, item, home);
    if (!charge) issues.push(passedOver('An M5 line that has no ticket and no readable amount', at(item.line, 'M5')));
    return charge ? [charge] : [];
  });
}
