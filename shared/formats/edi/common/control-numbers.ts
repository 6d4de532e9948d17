import { codeAt } from '../../kit/text.ts';

/** Runs of consecutive control numbers, as first and last in turn. Senders count up, so a group has few. */
export type Runs = number[];

const MOST_RUNS = 500;

/** The leading 1 keeps `0001` apart from `001`. Numbers with letters are negative. */
function keyOf(control: string): number | undefined {
  let key = 1;
  for (let at = 0; at < control.length && key > 0; at++) {
    const digit = codeAt(control, at) - 48;
    key = digit >= 0 && digit <= 9 && at < 9 ? key * 10 + digit : 0;
  }
  if (key > 1) return key;
  return /^[0-9A-Z]{1,9}$/.test(control) ? -Number.parseInt(`1${control}`, 36) : undefined;
}

/** Notes a control number, and says whether it is among the latest runs already. */
export function isRepeated(runs: Runs, control: string | undefined): boolean {
  const key = keyOf(control ?? '');
  if (key === undefined) return false;
  for (let i = 0; i < runs.length; i += 2)
    if (key >= (runs[i] as number) && key <= (runs[i + 1] as number)) return true;
  if (runs.at(-1) === key - 1) runs[runs.length - 1] = key;
  else if (runs.push(key, key) > 2 * MOST_RUNS) runs.splice(0, 2);
  return false;
}
