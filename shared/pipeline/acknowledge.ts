import type { Acknowledgement, Envelope } from '../formats/kit/format.ts';
import { formatById } from '../formats/registry.ts';
import type { Drop } from '../store/drop.ts';
import { hasPublished } from '../store/moves.ts';
import type { Partner } from '../store/partners.ts';
import type { Services } from '../store/services.ts';

/** The answers that the format's own protocol owes for a drop at rest. A retry gets the same bytes. */
export async function acknowledgementsOf(
  services: Services,
  drop: Drop,
  partner: Partner,
  envelopes: readonly Envelope[],
): Promise<Acknowledgement[]> {
  const { when, x12 } = partner.acknowledgements;
  const format = drop.file?.format && formatById(drop.file.format);
  const details = envelopes.flatMap(({ detail }) => (detail === undefined ? [] : [detail]));
  const isJudged = hasPublished(drop) || drop.status === 'quarantined';
  // A notice on a published drop is no new verdict on its content.
  const isAnswered = drop.notice && drop.controlNumbers && drop.controlNumbers.attempt < drop.attempt;
  if (!format?.acknowledge || when === 'never' || !isJudged || isAnswered) return [];

  let used = 0;
  const write = (first: number): Acknowledgement[] => {
    used = 0;
    const context = {
      quarantined: drop.status === 'quarantined',
      when,
      x12,
      time: drop.restedAt ?? drop.arrivedAt,
      nextControlNumber: () => first + used++,
    };
    return format.acknowledge?.(details, context) ?? [];
  };

  if (drop.controlNumbers?.attempt === drop.attempt) return write(drop.controlNumbers.first);
  // A trial run shows how many numbers to set aside. Those of an attempt that dies here are never used.
  const trial = write(1);
  if (used === 0) return trial;
  const { last } = await services.table.add<{ last: number }>(
    { pk: `control-numbers#${partner.id}`, sk: 'counter' },
    { last: used },
  );
  const ours = { attempt: drop.attempt, first: last - used + 1 };
  const { controlNumbers } = await services.drops.change(drop.dropId, (latest) =>
    (latest.controlNumbers?.attempt ?? 0) >= drop.attempt ? undefined : { controlNumbers: ours },
  );
  return write((controlNumbers?.attempt === drop.attempt ? controlNumbers : ours).first);
}
