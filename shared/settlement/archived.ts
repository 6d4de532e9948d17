import type { TransactionEvent } from '../../events/event.ts';
import { isNamed } from '../aws/clients.ts';
import { manifestKey } from '../store/keys.ts';
import { type Manifest, readManifest, readNormalized } from '../store/normalized.ts';
import { reportOf } from '../tickets/reports.ts';
import { detailsOf } from './details.ts';
import type { Details, Run, TakenReport } from './state.ts';

/** A transaction of the normalized archive, without what depends on the partner's settings. */
export interface Archived {
  report: Omit<TakenReport, 'takes' | 'live' | 'batch'>;
  details: Details;
  test: boolean;
}

export const unlessGone = (fault: unknown): undefined => {
  if (isNamed(fault, 'NoSuchKey')) return undefined;
  throw fault;
};

/** Undefined for a file whose publication never finished, or that has been erased. */
export async function manifestOf({ drops, archive }: Run, fileId: string): Promise<Manifest | undefined> {
  const dropId = await drops.ownerOf(fileId);
  const drop = dropId ? await drops.get(dropId) : undefined;
  return drop && readManifest(archive, manifestKey(drop, fileId)).catch(unlessGone);
}

export async function readPart({ archive }: Run, manifest: Manifest, partKey: string): Promise<Archived[]> {
  const { key } = manifest.unwrapped ?? manifest.raw;
  const found: Archived[] = [];
  for await (const line of readNormalized(archive, partKey)) {
    const event: TransactionEvent<'document'> = JSON.parse(line);
    const { record, origin, file } = event.data;
    const isOpenDated = record.coupons?.some(({ flight }) => flight === 'OPEN') || undefined;
    found.push({
      report: {
        ...reportOf(event),
        origin: { key, ...origin },
        isOpenDated,
        locator: record.locator,
        agent: record.agent?.code,
      },
      details: detailsOf(record),
      test: file.test,
    });
  }
  return found;
}

/** The parts that may hold the transactions from `from` to `to`. */
export const partsWith = ({ parts }: Manifest, from: number, to: number): Manifest['parts'] =>
  parts.filter(
    ({ firstIndex }, i) => firstIndex <= to && (parts[i + 1]?.firstIndex ?? Number.POSITIVE_INFINITY) > from,
  );
