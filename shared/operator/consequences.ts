// A preview in words: what consumers and settlement will see.
import { describeTotals } from '../formats/kit/money.ts';
import type { Side } from '../pipeline/differences.ts';
import { type Preview, preview } from '../pipeline/preview.ts';
import type { Drop } from '../store/drop.ts';
import { closureOf } from '../store/moves.ts';
import type { Services } from '../store/services.ts';

export interface Consequences {
  effects: string[];
  warnings: string[];
}

const describeSide = ({ transactions, totals }: Side): string =>
  `${transactions} transaction${transactions === 1 ? '' : 's'}${totals.length > 0 ? ` (${describeTotals(totals)})` : ''}`;

/** What is known without reading the file. */
export function releaseWarnings(drop: Drop, isCutOff: boolean): string[] {
  const resolvedBy = closureOf(drop)?.resolvedBy;
  return [
    isCutOff &&
      'The file lacks its end, so transactions are probably missing. If the whole file comes later, it is held as a correction of this one.',
    resolvedBy && `${resolvedBy.name} has brought this content since. A release may book it twice.`,
    !resolvedBy &&
      drop.status === 'partial' &&
      'If the partner also sends the rejected transactions again, they are booked twice. Agree on one or the other.',
  ].filter((text) => typeof text === 'string');
}

function consequencesOf(drop: Drop, result: Preview, settles: boolean): Consequences {
  const { outcome, before, after, replaces, removed, rejected } = result;
  const files = replaces.map(({ name, arrivedAt }) => `${name} of ${arrivedAt.slice(0, 10)}`).join(' and ');
  if (outcome === 'refused') return { effects: [], warnings: [`It cannot be released. ${result.reason}.`] };
  if (outcome === 'duplicate')
    return {
      effects: ['All of its content has been published, so a release sends nothing and makes it a duplicate.'],
      warnings: [],
    };
  if (outcome === 'published')
    return { effects: [`Its ${describeSide(after)} replaced ${describeSide(before)} of ${files}.`], warnings: [] };

  const effects =
    outcome === 'held'
      ? [`A release sends nothing yet. The file is then held, because ${files} has the same control numbers.`]
      : [
          `A release sends ${describeSide(after)} to your consumers. Events cannot be called back.`,
          replaces.length > 0 && `Consumers are told to reverse ${describeSide(before)} of ${files}.`,
          rejected > 0 && `Transactions that stay rejected: ${rejected}.`,
          settles &&
            (replaces.length > 0
              ? 'The next cut-off settles the new payments. One that was collected, and that this file changes or leaves out, becomes an exception.'
              : 'The next cut-off settles their payments.'),
        ];
  const warnings = [
    ...releaseWarnings(drop, result.isCutOff),
    replaces.some(({ arrivedAt }) => arrivedAt > drop.arrivedAt) &&
      'This file arrived before the one that it would replace.',
    removed.length > 0 &&
      `It leaves out ${removed.length} of the ${before.transactions} transactions that it would replace.`,
  ];
  return {
    effects: effects.filter((text) => typeof text === 'string'),
    warnings: warnings.filter((text) => typeof text === 'string'),
  };
}

export async function explainedPreview(
  services: Services,
  drop: Drop,
  tolerate?: readonly string[],
): Promise<Preview & Consequences> {
  const [result, partner] = await Promise.all([preview(services, drop, tolerate), services.partners.get(drop.partner)]);
  const settles =
    Boolean(partner?.settlement) && (drop.file?.format === 'iata-hot' || drop.file?.format === 'iata-csi');
  return { ...result, ...consequencesOf(drop, result, settles) };
}
