import type { Tax } from '../../../events/records/document.ts';
import { isZero, readDecimal, sameAmount, sumDecimals } from './money.ts';

/** A list of taxes at the end of a fare calculation: `XT54UD453YK`, or `PD 54UD453YK` for those paid before. */
const LIST = /(?<![A-Z])(PD ?XT|XT|PD) ?((?:[\d.]{1,12}[A-Z][A-Z\d] ?){1,40})/g;
const ITEM = /([\d.]+)([A-Z][A-Z\d])/g;
/** US taxes name their airports after the code, as in `4.50XFJFK4.5`. */
const AIRPORTS = /(?<=XF) ?(?:[A-Z]{3}\d(?:\.\d\d?)?)+(?![\d.])|(?<=ZP)(?:[A-Z]{3})+/g;

function partsOf(lump: Tax, fareCalculation: string): Tax[] | undefined {
  const { amount, currency } = lump.amount;
  const tail = fareCalculation.slice(fareCalculation.lastIndexOf('END') + 1).replace(AIRPORTS, '');
  for (const [, mark = '', list = ''] of tail.matchAll(LIST)) {
    if (mark !== 'XT' && !lump.paid) continue;
    const parts = [...list.matchAll(ITEM)].map(
      ([, figure = '', code = '']): Tax => ({
        code,
        amount: { amount: readDecimal(figure) ?? '0', currency },
        paid: lump.paid,
      }),
    );
    if (sameAmount(sumDecimals(parts.map((part) => part.amount.amount)), amount)) return parts;
  }
  return undefined;
}

const isLump = ({ code, amount }: Tax): boolean => code === 'XT' && !isZero(amount.amount);

/** Replaces the sum XT by its parts, where the fare calculation spells them out and they add up to it. */
export function spellOut(taxes: Tax[], fareCalculation: () => string | undefined): Tax[] {
  const text = taxes.some(isLump) && fareCalculation();
  return text ? taxes.flatMap((tax) => (isLump(tax) && partsOf(tax, text)) || tax) : taxes;
}
