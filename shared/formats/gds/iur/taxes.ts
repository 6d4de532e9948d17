import type { Issue } from '../../../../events/event.ts';
import type { Tax } from '../../../../events/records/document.ts';
import { warning } from '../../kit/issues.ts';
import { flatMap } from '../../kit/lists.ts';
import { spellOut } from '../../kit/taxes.ts';
import { aside, lumpTax, paidBefore, readMoney, readTaxBox } from '../common/amounts.ts';
import { at } from '../common/reader.ts';
import { fareCalculationOf } from './itinerary.ts';
import type { Item, Iur } from './sections.ts';

const BOXES = ['tax1', 'tax2', 'tax3'];

function boxOf(ticket: Item, name: string, currency: string | undefined, issues: Issue[]): Tax[] {
  const text = ticket.values[name];
  if (!text) return [];
  const location = at(ticket.line, 'M2', name);
  if (!/^[\d.]+$/.test(text)) return readTaxBox(text, currency, issues, location);
  // Other systems that write this layout may leave the code out.
  const taxes = lumpTax(readMoney(text, currency, issues, location));
  if (taxes.length > 0) issues.push(warning('missing-field', 'Expected a tax code, found none, so it is XT', location));
  return taxes;
}

/** An MX has its first tax on its own line, and each further one on a line after it. */
function listedIn(item: Item, currency: string | undefined, issues: Issue[]): Tax[] {
  const taxes = aside(issues, (found) =>
    flatMap([item, ...item.more], ({ values, line }) => readTaxBox(values.text, currency, found, at(line, 'MX'))),
  );
  const count = Number(item.values.count);
  if (count !== taxes.length)
    issues.push(
      warning(
        'record-count',
        `Expected ${count} taxes as the MX counts, found ${taxes.length}`,
        at(item.line, 'MX', 'count'),
      ),
    );
  return taxes;
}

/** The taxes of a ticket: those of its MX, or else those of its three boxes. */
export function taxesOf(iur: Iur, ticket: Item, currency: string | undefined, issues: Issue[]): Tax[] {
  const boxed = flatMap(BOXES, (name) => boxOf(ticket, name, currency, issues));
  const item = iur.of('MX').find(({ values }) => values.serial === ticket.values.serial);
  const listed = item ? listedIn(item, currency, issues) : [];
  if (listed.length === 0) return spellOut(boxed, () => fareCalculationOf(iur, ticket));
  return paidBefore(listed).length > 0 ? listed : [...paidBefore(boxed), ...listed];
}
