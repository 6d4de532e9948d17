import type { FormatId } from '../../events/names.ts';
import type { Key } from '../aws/table.ts';
import type { Envelope } from '../formats/kit/format.ts';
import { digest } from '../store/digest.ts';
import type { Services } from '../store/services.ts';

export interface Gap {
  from: number;
  to: number;
  since: string;
}

/** A run of file sequence numbers, with the gaps that nobody has been told of yet. */
export interface Series {
  partner: string;
  format: FormatId;
  series: string;
  highest: number;
  gaps: Gap[];
}

export const SEQUENCES = 'sequence';

export const seriesKey = (partner: string, series: string): Key => ({ pk: SEQUENCES, sk: digest(partner, series) });

const without = (gaps: Gap[], number: number): Gap[] =>
  gaps
    .flatMap((gap) =>
      number < gap.from || number > gap.to
        ? [gap]
        : [
            { ...gap, to: number - 1 },
            { ...gap, from: number + 1 },
          ],
    )
    .filter(({ from, to }) => from <= to);

/** Files that are dropped together publish in any order, so a gap is only noted here. The sweep reports it if it stays. */
export async function noteSequences(
  { table, now }: Services,
  partner: string,
  format: FormatId,
  envelopes: readonly Envelope[],
): Promise<void> {
  for (const { series, number } of envelopes.flatMap(({ sequence }) => sequence ?? [])) {
    await table.change<Series>(seriesKey(partner, series), (known) => {
      const { highest = number, gaps = [] } = known ?? {};
      const skipped = number > highest + 1 ? [{ from: highest + 1, to: number - 1, since: now().toISOString() }] : [];
      return {
        partner,
        format,
        series,
        highest: Math.max(highest, number),
        gaps: [...without(gaps, number), ...skipped],
      };
    });
  }
}
