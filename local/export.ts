import { createWriteStream } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Bucket } from '../shared/aws/bucket.ts';

/** Copies the objects under a prefix into a folder. Raw files hold card numbers, so only their owner can read the copies. */
export async function exportObjects(bucket: Bucket, prefix: string, folder: string): Promise<void> {
  await mkdir(folder, { recursive: true });
  for await (const { key } of bucket.list(prefix)) {
    const path = join(folder, key.slice(prefix.length));
    if (!path.startsWith(join(folder, sep))) throw new Error(`The key ${key} leads out of ${folder}`);
    const bytes = await bucket.open({ key });
    if (!bytes) continue;
    await mkdir(dirname(path), { recursive: true });
    await pipeline(bytes, createWriteStream(path, { mode: 0o600 }));
  }
}
