// The steps from an archived upload to a checked file. A small file goes through them all in one function. A large one
// is handed from function to function with a checkpoint, which is plain JSON.
import type { FileInfo, Issue } from '../../events/event.ts';
import type { FormatId } from '../../events/names.ts';
import type { StoredObject } from '../aws/bucket.ts';
import { formatById } from '../formats/registry.ts';
import { fileIdOf, recognize, watchFile } from '../reading/check.ts';
import type { Recognized } from '../reading/content.ts';
import { refuseMixed } from '../reading/other-formats.ts';
import { type PausedScan, refusedScan, type Scan, scan } from '../reading/scan.ts';
import { eachChunk, type Source, type Spool } from '../reading/source.ts';
import { hashUnits, unitsOf } from '../reading/units.ts';
import type { PublishedSettings } from '../store/drop.ts';
import type { Services } from '../store/services.ts';
import { type Deadline, guarded } from './deadline.ts';
import type { HashedUnit } from './holdings.ts';
import { layoutsOf, readOptionsOf } from './settings.ts';

export type Archived = StoredObject & Source;

export const stored = ({ key, size, sha256 }: StoredObject): StoredObject => ({ key, size, sha256 });

type Content = Omit<Recognized, 'format' | 'source'> & { format: FormatId; revision: number; object: StoredObject };

export interface Checkpoint {
  settings: PublishedSettings;
  names: Pick<FileInfo, 'name' | 'parent'>;
  /** The file without its packing. */
  file: StoredObject;
  /** The bytes that its id is a hash of, if not those. */
  identifiedBy?: StoredObject;
  content?: Content;
  paused?: PausedScan;
  scanned?: Scan & { id?: string };
  units?: HashedUnit[];
}

/** The settings, with what recognising the file has added to them. */
export const withFindings = (settings: PublishedSettings, content: Content | undefined): PublishedSettings => ({
  ...settings,
  transcodedTo: content?.transcodedTo,
  fit: content?.fit,
});

export interface Workplace {
  services: Services;
  partner: string;
  deadline: Deadline;
  spool: Spool<Archived>;
  /** Gives the same source for the same object, so that a small one is fetched once. */
  sourceOf(object: StoredObject): Archived;
}

async function recognizeStep(
  { services, sourceOf, spool, deadline }: Workplace,
  point: Checkpoint,
): Promise<Partial<Checkpoint>> {
  const found: Recognized<Archived> | Issue = await recognize(
    guarded(sourceOf(point.file), deadline, 'Transcoding the file'),
    spool,
    { encoding: point.settings.encoding, layouts: await layoutsOf(services, point.settings) },
  );
  if (!('format' in found)) return { scanned: refusedScan(found) };
  const { format, source, ...rest } = found;
  return { content: { ...rest, format: format.id, revision: format.revision, object: stored(source) } };
}

async function scanStep(
  place: Workplace,
  { settings, paused }: Checkpoint,
  content: Content,
): Promise<Partial<Checkpoint>> {
  const { services, deadline, sourceOf } = place;
  const source = guarded(sourceOf(content.object), deadline, 'Checking the file up to its next transaction');
  const options = await readOptionsOf(services, withFindings(settings, content));
  const result = await scan(formatById(content.format), { ...content, source }, options, {
    from: paused,
    shouldPause: deadline.isNear,
  });
  return 'scanner' in result ? { paused: result } : { paused: undefined, scanned: result };
}

/** Node cannot save the state of a hash, so this is a pass of its own. */
async function hashStep(
  { partner, deadline, sourceOf }: Workplace,
  { file, identifiedBy, content }: Checkpoint,
  checked: Scan,
): Promise<Partial<Checkpoint>> {
  const open = (object: StoredObject): Source => guarded(sourceOf(object), deadline, 'Hashing the file');
  const read = (object: StoredObject, see: (chunk: Uint8Array) => void): Promise<void> => eachChunk(open(object), see);
  const found = content && { ...content, format: formatById(content.format), source: open(content.object) };
  const scanned = found ? await refuseMixed(checked, found) : checked;
  const watch = watchFile(partner, found);
  const units = content && scanned.status !== 'quarantined' ? unitsOf(scanned, content) : [];
  const hashes = hashUnits(units, content?.fit?.isBinary);
  const copy = content?.object.key === file.key ? undefined : content?.object;
  await read(file, (chunk) => {
    watch.see(chunk);
    if (!copy) hashes.see(chunk);
  });
  if (copy && units.length > 0) await read(copy, hashes.see);
  const digests = hashes.digests();
  const identified = watch.finish(scanned);
  if (identifiedBy) identified.id = await fileIdOf(partner, open(identifiedBy));
  return { scanned: identified, units: units.map((unit, i) => ({ ...unit, digest: digests[i] as string })) };
}

export type Checked = Checkpoint & { scanned: Scan & { id: string }; units: HashedUnit[] };

export const isChecked = (point: Checkpoint): point is Checked => point.units !== undefined;

/** Goes on until the file is checked, or until the next step is better left to another function. */
export async function checkOn(place: Workplace, from: Checkpoint): Promise<Checkpoint> {
  let point = from;
  while (!isChecked(point) && place.deadline.isFresh()) {
    const { content, scanned } = point;
    const step = scanned
      ? hashStep(place, point, scanned)
      : content
        ? scanStep(place, point, content)
        : recognizeStep(place, point);
    point = { ...point, ...(await step) };
  }
  return point;
}

/** An upgrade may come between two functions, and a reader knows only its own snapshots. */
export const isOutdated = ({ content }: Checkpoint): boolean =>
  content !== undefined && content.revision !== formatById(content.format).revision;
