import type { StackConfig } from './config.ts';
import type { Drop } from './drop.ts';

const DAY_MS = 86_400_000;

/** From when a file's copies of this kind may have been deleted, or undefined if the stack keeps them. */
export function expiryOf(
  { retention }: StackConfig,
  kind: keyof NonNullable<StackConfig['retention']>,
  { arrivedAt }: Pick<Drop, 'arrivedAt'>,
): Date | undefined {
  const days = retention?.[kind];
  return days === undefined ? undefined : new Date(Date.parse(arrivedAt) + days * DAY_MS);
}
