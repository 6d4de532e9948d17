import type { Outcome, ReconciledLine } from './matching.ts';

export const OUTCOME_WORDS: Record<Outcome, string> = {
  matched: 'Matched',
  differs: 'Differs',
  'only-left': 'Only on the left',
  'only-right': 'Only on the right',
  'void-on-one-side': 'Void on one side',
  duplicate: 'Duplicate',
  memo: 'Memo or fee',
  'not-due': 'Not yet due',
};

/** What a line says beyond its outcome. */
export const detailOf = ({ differences = [], outcome, reason }: ReconciledLine): string | undefined =>
  outcome === 'not-due'
    ? `Outside the other side's ${reason}`
    : (reason ??
      (differences.map(({ field, left, right }) => `${field}: ${left} against ${right}`).join('; ') || undefined));
