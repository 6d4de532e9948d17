import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  GetObjectLegalHoldCommand,
  GetObjectLockConfigurationCommand,
  GetObjectRetentionCommand,
  ListObjectsV2Command,
  ListObjectVersionsCommand,
  PutObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { isNamed } from './clients.ts';
import { type Multipart, openMultipart } from './multipart.ts';

/** One upload: by its version where the bucket keeps them, else by its ETag. */
export interface ObjectVersion {
  key: string;
  versionId?: string;
  etag?: string;
}

export interface ListedObject extends ObjectVersion {
  size: number;
  modifiedAt: string;
}

export interface StoredObject {
  key: string;
  size: number;
  sha256: string;
}

export interface Bucket {
  name: string;
  /** Undefined when it is gone or has been overwritten. `end` is exclusive. */
  open(object: ObjectVersion, range?: { start: number; end: number }): Promise<AsyncIterable<Uint8Array> | undefined>;
  /** Throws when there is no such object. */
  get(key: string, range?: { start: number; end: number }): Promise<Buffer>;
  getJson<T>(key: string): Promise<T>;
  /** For an object that is not empty. */
  exists(key: string): Promise<boolean>;
  put(key: string, body: Uint8Array | string, contentType: string): Promise<void>;
  putJson(key: string, value: unknown): Promise<void>;
  putStream(key: string, bytes: AsyncIterable<Uint8Array>): Promise<StoredObject>;
  /** For an upload that must outlive the process that began it. */
  multipart: Multipart;
  /** Deletes exactly this upload, and never a newer one of the same name. */
  remove(object: ObjectVersion): Promise<void>;
  list(prefix: string): AsyncGenerator<ListedObject>;
  listVersions(prefix: string): AsyncGenerator<ListedObject>;
  hasObjectLock(): Promise<boolean>;
  /** What keeps a version from being deleted, in a bucket with Object Lock. */
  lockOf(object: ObjectVersion): Promise<{ until?: Date; isHeld: boolean }>;
  /** The object as bytes that can be read from any place. */
  source<T extends { key: string; size: number }>(
    object: T,
  ): T & { read(start: number, end: number): AsyncIterable<Uint8Array> };
}

const MIB = 1024 * 1024;
const GONE = ['NoSuchKey', 'NoSuchVersion', 'PreconditionFailed'];

const unlessUnlocked = (fault: unknown): undefined => {
  if (isNamed(fault, 'ObjectLockConfigurationNotFoundError', 'NoSuchObjectLockConfiguration', ...GONE))
    return undefined;
  throw fault;
};

const exactly = ({ key, versionId, etag }: ObjectVersion) => ({
  Key: key,
  VersionId: versionId,
  IfMatch: !versionId && etag ? `"${etag}"` : undefined,
});

const toListed = (item: {
  Key?: string;
  VersionId?: string;
  ETag?: string;
  Size?: number;
  LastModified?: Date;
}): ListedObject => ({
  key: item.Key ?? '',
  versionId: item.VersionId,
  etag: item.ETag?.replaceAll('"', ''),
  size: item.Size ?? 0,
  modifiedAt: (item.LastModified ?? new Date(0)).toISOString(),
});

/** `kmsKeyFor` names the key for objects that the bucket's default key must not cover. */
export function openBucket(s3: S3Client, name: string, kmsKeyFor?: (key: string) => string | undefined): Bucket {
  function target(key: string) {
    const kmsKey = kmsKeyFor?.(key);
    return {
      Bucket: name,
      Key: key,
      ...(kmsKey && { ServerSideEncryption: 'aws:kms' as const, SSEKMSKeyId: kmsKey, BucketKeyEnabled: true }),
    };
  }

  async function mustOpen(key: string, range?: { start: number; end: number }): Promise<AsyncIterable<Uint8Array>> {
    const body = await bucket.open({ key }, range);
    if (!body) throw Object.assign(new Error(`There is no object ${key}`), { name: 'NoSuchKey' });
    return body;
  }

  const bucket: Bucket = {
    name,
    async open(object, range) {
      try {
        const Range = range && `bytes=${range.start}-${range.end - 1}`;
        return (await s3.send(new GetObjectCommand({ Bucket: name, ...exactly(object), Range }))).Body as Readable;
      } catch (fault) {
        if (isNamed(fault, ...GONE)) return undefined;
        throw fault;
      }
    },
    async get(key, range) {
      const chunks: Uint8Array[] = [];
      for await (const chunk of await mustOpen(key, range)) chunks.push(chunk);
      return Buffer.concat(chunks);
    },
    getJson: async (key) => JSON.parse((await bucket.get(key)).toString('utf8')),
    exists: (key) =>
      bucket.get(key, { start: 0, end: 1 }).then(
        () => true,
        (fault) => (isNamed(fault, 'NoSuchKey') ? false : Promise.reject(fault)),
      ),
    async put(key, body, contentType) {
      await s3.send(
        new PutObjectCommand({
          ...target(key),
          Body: body,
          ContentLength: Buffer.byteLength(body),
          ContentType: contentType,
        }),
      );
    },
    putJson: (key, value) => bucket.put(key, JSON.stringify(value), 'application/json'),
    async putStream(key, bytes) {
      const hash = createHash('sha256');
      let size = 0;
      async function* measured(): AsyncGenerator<Uint8Array> {
        for await (const chunk of bytes) {
          hash.update(chunk);
          size += chunk.length;
          yield chunk;
        }
      }
      const params = {
        ...target(key),
        Body: Readable.from(measured(), { objectMode: false }),
        ContentType: 'application/octet-stream',
      };
      await new Upload({ client: s3, params, partSize: 8 * MIB, queueSize: 4 }).done();
      return { key, size, sha256: hash.digest('hex') };
    },
    multipart: openMultipart(s3, target),
    async remove(object) {
      await s3.send(new DeleteObjectCommand({ Bucket: name, ...exactly(object) })).catch((fault) => {
        if (!isNamed(fault, ...GONE)) throw fault;
      });
    },
    async *list(Prefix) {
      let ContinuationToken: string | undefined;
      do {
        const page = await s3.send(new ListObjectsV2Command({ Bucket: name, Prefix, ContinuationToken }));
        yield* (page.Contents ?? []).map(toListed);
        ContinuationToken = page.NextContinuationToken;
      } while (ContinuationToken);
    },
    async *listVersions(Prefix) {
      let from: { KeyMarker?: string; VersionIdMarker?: string } | undefined = {};
      while (from) {
        const command: ListObjectVersionsCommand = new ListObjectVersionsCommand({ Bucket: name, Prefix, ...from });
        const page = await s3.send(command);
        yield* (page.Versions ?? []).map(toListed);
        from =
          page.IsTruncated && page.NextKeyMarker
            ? { KeyMarker: page.NextKeyMarker, VersionIdMarker: page.NextVersionIdMarker }
            : undefined;
      }
    },
    async hasObjectLock() {
      const answer = await s3.send(new GetObjectLockConfigurationCommand({ Bucket: name })).catch(unlessUnlocked);
      return answer?.ObjectLockConfiguration?.ObjectLockEnabled === 'Enabled';
    },
    async lockOf({ key, versionId }) {
      const version = { Bucket: name, Key: key, VersionId: versionId };
      const [retention, hold] = await Promise.all([
        s3.send(new GetObjectRetentionCommand(version)).catch(unlessUnlocked),
        s3.send(new GetObjectLegalHoldCommand(version)).catch(unlessUnlocked),
      ]);
      return { until: retention?.Retention?.RetainUntilDate, isHeld: hold?.LegalHold?.Status === 'ON' };
    },
    source(object) {
      // Sniffing looks at a file several times, so a small one is fetched once.
      let whole: Promise<Buffer> | undefined;
      return {
        ...object,
        async *read(start, end) {
          if (start >= end) return;
          if (object.size > MIB) {
            // A part is fetched at once, so that its connection does not idle while events are sent.
            if (end - start <= 8 * MIB) yield await bucket.get(object.key, { start, end });
            else yield* await mustOpen(object.key, { start, end });
            return;
          }
          whole ??= bucket.get(object.key);
          yield (await whole).subarray(start, end);
        },
      };
    },
  };
  return bucket;
}
