import type { DocumentRecord, Tax } from '../../../../events/records/document.ts';
import type { Money } from '../../../../events/records/values.ts';
import { nonEmpty } from '../../kit/text.ts';
import { isSame, minus, newTaxes, sum } from './amounts.ts';

export type Collection = Pick<DocumentRecord, 'total' | 'fare' | 'taxes' | 'penalty' | 'fees'>;

/** The tax codes under which airlines collect a change fee. */
const PENALTY_CODES = /^(?:CP|XP|OD|OC|DU|YR|OF|MF)$/;

/** CP is a penalty wherever it stands. The other codes are one when the source states a penalty of their amount. */
export function markPenalty(taxes: readonly Tax[], stated: Money | undefined): { taxes: Tax[]; within?: Money } {
  const found = taxes.find(
    ({ code, amount, paid }) => !paid && (stated ? PENALTY_CODES.test(code) && isSame(amount, stated) : code === 'CP'),
  );
  return { taxes: taxes.map((tax) => (tax === found ? { ...tax, penalty: true } : tax)), within: found?.amount };
}

/**
 * Splits what an exchange collected: the fare is what the new taxes and the penalty leave.
 * A penalty that is no tax and that `isIncluded` denies is collected on top of the total, so it becomes `fees`.
 */
export function splitCollection(
  total: Money,
  allTaxes: readonly Tax[],
  stated: Money | undefined,
  isIncluded: boolean,
): Collection {
  const { taxes, within } = markPenalty(allTaxes, stated);
  const apart = within ? undefined : stated;
  return {
    total,
    fare: sum(total, minus(newTaxes(taxes)), isIncluded ? minus(apart) : undefined),
    taxes: nonEmpty(taxes),
    penalty: within ?? (isIncluded ? apart : undefined),
    fees: isIncluded ? undefined : apart,
  };
}
