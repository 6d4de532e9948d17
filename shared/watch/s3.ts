import type { Bucket } from '../aws/bucket.ts';
import type { Unfinished } from '../aws/multipart.ts';
import { BLOCK_BYTES } from './blocks.ts';
import type { Destination } from './destination.ts';

/** An object appears whole or not at all, and the drop bucket keeps every version, so no temporary name is needed. */
export function s3Destination(bucket: Bucket, inbox: string): Destination {
  const outbox = inbox.replace(/^inbox\/([^/]+)\/.*/, 'outbox/$1/');
  const { multipart } = bucket;

  async function inParts(key: string, blocks: AsyncIterable<Buffer>): Promise<void> {
    let upload: Unfinished = await multipart.begin(key);
    try {
      for await (const block of blocks) upload = await multipart.add(upload, block);
      await multipart.finish(upload);
    } catch (fault) {
      // The bucket's lifecycle rule clears away what this cannot.
      await multipart.abandon(upload).catch(() => {});
      throw fault;
    }
  }

  return {
    async send({ name, size }, blocks) {
      if (size > BLOCK_BYTES) await inParts(inbox + name, blocks);
      else for await (const block of blocks) await bucket.put(inbox + name, block, 'application/octet-stream');
      return false;
    },
    async commit() {},
    async discard() {},
    async receipts() {
      const found = [];
      for await (const { key, etag = '' } of bucket.list(outbox))
        if (!key.endsWith('/'))
          found.push({ name: key.slice(outbox.length), version: etag, read: () => bucket.get(key) });
      return found;
    },
    close() {},
  };
}
