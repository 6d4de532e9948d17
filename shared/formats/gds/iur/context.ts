import type { Person } from '../../../../events/records/traveller.ts';
import type { Money } from '../../../../events/records/values.ts';
import type { Places } from '../../kit/format.ts';
import { airlineName } from '../../kit/names.ts';
import { airlinePrefix } from '../../places/airlines.ts';
import { undoing } from '../common/amounts.ts';
import type { Checked } from '../common/reader.ts';
import { type Item, type Iur, serialOf } from './sections.ts';

export interface Context {
  iur: Iur;
  places: Places | undefined;
  /** The 13-digit numbers that the record shows anywhere, by serial. */
  numbers(): Map<string, string>;
}

export function numbersIn(iur: Iur): Map<string, string> {
  const numbers = new Map<string, string>();
  const note = (number: string | undefined): void => {
    if (number?.length === 13) numbers.set(number.slice(3), number);
  };
  for (const { line } of [...iur.of('M9'), ...iur.of('M5')])
    note(/(?:TKNE.{0,60}\/(?:INF)?|-@)(\d{13})/.exec(line.bytes)?.[1]);
  for (const emd of iur.of('MG')) {
    note(emd.code('ticket'));
    note(emd.code('number'));
  }
  return numbers;
}

/** M2 and M5 name the airline by its letters only. What the record itself shows goes before any list. */
export function numberOf({ iur, numbers, places }: Context, carrier: string | undefined, serial: string): string {
  const shown = numbers().get(serial);
  if (shown) return shown;
  const emd = iur.of('MG').find((item) => item.code('carrier') === carrier);
  return (/^\d{3}(?=\d{10})/.exec(emd?.code('number') ?? '')?.[0] ?? airlinePrefix(carrier, places) ?? '') + serial;
}

export const airlineOf = (number: string): string | undefined =>
  number.length === 13 ? number.slice(0, 3) : undefined;

export function passengerOf({ iur }: Context, { values }: Item): Person | undefined {
  const name = iur.of('M1').find((passenger) => passenger.values.number === values.passenger)?.values.name;
  return name ? { ...airlineName(name), type: values.passengerType } : undefined;
}

export const accountingOf = ({ iur }: Context, serial: string | undefined): Item | undefined =>
  iur.of('M5').find((item) => serialOf(item) === serial && !/[RM]/.test(item.code('flag') ?? ''));

/** The void of a document of this amount. */
export function voided(number: string | undefined, amount: Money | undefined, described: Checked['record']): Checked {
  const undone = undoing('void', amount);
  return {
    total: undone.total,
    figures: () => ({ kind: 'void', number, total: undone.total }),
    record: (common) => ({ ...described(common), kind: 'void', ...undone }),
  };
}
