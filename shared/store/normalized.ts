import { createGunzip } from 'node:zlib';
import type { FileInfo } from '../../events/event.ts';
import type { Money } from '../../events/records/values.ts';
import type { Bucket, StoredObject } from '../aws/bucket.ts';
import type { PublishedSettings } from './drop.ts';
import { FORMAT_VERSION } from './ledger.ts';

export interface NormalizedPart {
  key: string;
  /** Of the first transaction that the part covers, rejected or not. */
  firstIndex: number;
  events: number;
  /** Of the lines, before they are gzipped. */
  sha256: string;
}

/** Written when the last part of a file is done: what was published, and from what. */
export interface Manifest {
  formatVersion: number;
  file: FileInfo;
  partner: string;
  dropId: string;
  time: string;
  status: 'completed' | 'partial';
  transactions: number;
  rejected: number;
  totals: Money[];
  raw: StoredObject;
  unwrapped?: StoredObject;
  settings: PublishedSettings;
  /** Absent stands for 1. */
  readerRevision?: number;
  parts: NormalizedPart[];
}

export async function readManifest(archive: Bucket, key: string): Promise<Manifest> {
  const manifest = await archive.getJson<Manifest>(key);
  if (manifest.formatVersion > FORMAT_VERSION) throw new Error(`A newer hotdrop wrote ${key}. Upgrade to read it`);
  return manifest;
}

/** The events of a normalized part, each as the line that was sent. */
export async function* readNormalized(archive: Bucket, key: string): AsyncGenerator<string> {
  const gzipped = await archive.get(key);
  let rest = '';
  for await (const text of createGunzip({ chunkSize: 256 * 1024 })
    .end(gzipped)
    .setEncoding('utf8')) {
    const lines = (rest + text).split('\n');
    rest = lines.pop() ?? '';
    yield* lines;
  }
  if (rest !== '') yield rest;
}
