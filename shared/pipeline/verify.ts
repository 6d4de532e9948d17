import { createHash } from 'node:crypto';
import type { StoredObject } from '../aws/bucket.ts';
import { isNamed } from '../aws/clients.ts';
import { addToTotals, describeTotals, listTotals, type Totals } from '../formats/kit/money.ts';
import type { Drop } from '../store/drop.ts';
import { manifestKey, normalizedPrefix } from '../store/keys.ts';
import { hasPublished } from '../store/moves.ts';
import { type Manifest, type NormalizedPart, readManifest, readNormalized } from '../store/normalized.ts';
import { expiryOf } from '../store/retention.ts';
import type { Services } from '../store/services.ts';
import { doneParts, publicationOf } from './progress.ts';

const differs = (what: string, expected: unknown, found: unknown): string[] =>
  expected === found ? [] : [`${what}: expected ${expected}, found ${found}`];

/** Missing or damaged content is a finding. Any other fault, such as a denied read, is no answer. */
function asFinding(key: string, fault: unknown): string[] {
  if (isNamed(fault, 'NoSuchKey')) return [`${key} is missing`];
  if (fault instanceof SyntaxError || String((fault as NodeJS.ErrnoException).code).startsWith('Z_'))
    return [`${key} is damaged`];
  throw fault;
}

function mayHaveExpired({ config, now }: Services, kind: 'raw' | 'normalized', drop: Drop): boolean {
  const expiry = expiryOf(config, kind, drop);
  return expiry !== undefined && expiry <= now();
}

async function verifyObject(services: Services, drop: Drop, { key, sha256 }: StoredObject): Promise<string[]> {
  const bytes = await services.archive.open({ key });
  if (!bytes) return mayHaveExpired(services, 'raw', drop) ? [] : [`${key} is missing`];
  const hash = createHash('sha256');
  for await (const chunk of bytes) hash.update(chunk);
  return differs(`Checksum of ${key}`, sha256, hash.digest('hex'));
}

async function verifyPart({ archive }: Services, part: NormalizedPart, totals: Totals): Promise<string[]> {
  const hash = createHash('sha256');
  let events = 0;
  for await (const line of readNormalized(archive, part.key)) {
    const total = JSON.parse(line)?.data?.record?.total;
    if (total?.amount) addToTotals(totals, total);
    hash.update(`${line}\n`);
    events++;
  }
  return [
    ...differs(`Events in ${part.key}`, part.events, events),
    ...differs(`Checksum of ${part.key}`, part.sha256, hash.digest('hex')),
  ];
}

async function verifyPublished(services: Services, drop: Drop, manifest: Manifest): Promise<string[]> {
  const { file } = publicationOf(drop);
  const checksums = (parts: NormalizedPart[]): string => parts.map(({ sha256 }) => sha256.slice(0, 12)).join(' ');
  const findings = [
    ...differs("The ledger's publisher of the file", drop.dropId, await services.drops.ownerOf(file.id)),
    ...(['dropId', 'status', 'transactions', 'rejected'] as const).flatMap((name) =>
      differs(`The manifest's ${name}`, drop[name], manifest[name]),
    ),
    ...differs("The manifest's raw checksum", drop.raw?.sha256, manifest.raw.sha256),
    ...differs("The manifest's totals", describeTotals(drop.totals), describeTotals(manifest.totals)),
    ...differs("The manifest's parts", checksums(await doneParts(services, drop)), checksums(manifest.parts)),
  ];
  const totals: Totals = new Map();
  let isWhole = true;
  for (const part of manifest.parts) {
    if (mayHaveExpired(services, 'normalized', drop) && !(await services.archive.exists(part.key))) isWhole = false;
    else findings.push(...(await verifyPart(services, part, totals).catch((fault) => asFinding(part.key, fault))));
  }
  for await (const { key } of services.archive.list(normalizedPrefix(drop, file))) {
    if (!manifest.parts.some((part) => part.key === key)) findings.push(`${key} is not in the manifest`);
  }
  if (!isWhole) return findings;
  return [
    ...findings,
    ...differs('Totals of the events', describeTotals(drop.totals), describeTotals(listTotals(totals))),
  ];
}

/** Of an erased file, what is wrong is what is still there. */
async function verifyErased({ archive }: Services, drop: Drop): Promise<string[]> {
  const findings = drop.erasure?.finishedAt ? [] : [`Its erasure has not finished. Run hotdrop erase ${drop.dropId}`];
  const prefixes = [
    drop.raw?.key,
    drop.unwrapped?.key,
    drop.publication && normalizedPrefix(drop, drop.publication.file),
  ];
  for (const prefix of prefixes.filter((one) => one !== undefined))
    for await (const { key } of archive.list(prefix))
      if (key === prefix || prefix.endsWith('/')) findings.push(`${key} is still there, although the file was erased`);
  return findings;
}

/** Reads all that is stored for a drop, and lists where raw file, manifest, normalized parts and ledger disagree. */
export async function verify(services: Services, drop: Drop): Promise<string[]> {
  if (drop.erasure) return verifyErased(services, drop);
  const findings: string[] = [];
  for (const object of [drop.raw, drop.unwrapped])
    if (object) findings.push(...(await verifyObject(services, drop, object)));
  if (!hasPublished(drop)) return findings;
  const key = manifestKey(drop, publicationOf(drop).file.id);
  const manifest = await readManifest(services.archive, key).catch((fault) => asFinding(key, fault));
  return [...findings, ...(Array.isArray(manifest) ? manifest : await verifyPublished(services, drop, manifest))];
}
