import { type FunctionName, wiringOf } from '../functions/wiring.ts';

/** An event source mapping cannot be capped lower. */
const LEAST = 2;
/** The rest is for logins and the scheduled functions. */
const SHARE_OF_QUEUES = 0.8;

/** How many of each function that reads a queue may run at once, within `total` for the whole stack. */
export function capsOf(names: readonly FunctionName[], total?: number): Partial<Record<FunctionName, number>> {
  const usual = names.flatMap((name) => {
    const cap = wiringOf(name).queue?.maxConcurrency;
    return cap ? [[name, cap] as const] : [];
  });
  if (total === undefined) return Object.fromEntries(usual);
  const least = LEAST * usual.length;
  if (!Number.isInteger(total) || total < least)
    throw new Error(
      `Expected a whole number of at least ${least} for concurrency, which is ${LEAST} for each queue, found ${total}`,
    );
  const spare = Math.max(0, total * SHARE_OF_QUEUES - least);
  const weight = usual.reduce((sum, [, cap]) => sum + cap, 0);
  return Object.fromEntries(
    usual.map(([name, cap]) => [name, Math.min(1000, LEAST + Math.floor((spare * cap) / weight))]),
  );
}
