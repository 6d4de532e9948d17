import type { ListedObject } from '../aws/bucket.ts';
import { toAsciiJson } from '../aws/queues.ts';
import { queueOf } from '../store/config.ts';
import type { Drop } from '../store/drop.ts';
import type { Services } from '../store/services.ts';

/** Transfer Family's word that an upload broke off. */
export interface BrokenUpload {
  kind: 'fragment';
  key: string;
  etag?: string;
  size?: number;
  at: string;
}

/** The register queue carries the first two, and the intake queue the last. Before an upgrade, that had all three. */
export type IntakeWork = { kind: 'upload'; upload: ListedObject } | BrokenUpload | { kind: 'drop'; dropId: string };

/** What the parts queue carries. `plan` is where the part's line stands in the plan. */
export type PartWork =
  | { kind: 'split'; dropId: string; run: number; part: number; plan: { start: number; end: number } }
  | { kind: 'replay'; dropId: string; key: string };

interface S3Record {
  eventName: string;
  eventTime: string;
  s3: { bucket: { name: string }; object: { key: string; size?: number; eTag?: string; versionId?: string } };
}

/** S3 form-encodes the key. It is decoded here, once. */
const decodeKey = (key: string): string => decodeURIComponent(key.replaceAll('+', ' '));

function fromS3({ eventName, eventTime, s3 }: S3Record, bucket: string): IntakeWork[] {
  if (!eventName.startsWith('ObjectCreated:') || s3.bucket.name !== bucket) return [];
  const { key, size = 0, eTag, versionId } = s3.object;
  const upload = {
    key: decodeKey(key),
    size,
    etag: eTag,
    versionId: versionId ?? undefined,
    modifiedAt: new Date(eventTime).toISOString(),
  };
  return [{ kind: 'upload', upload }];
}

/** Reads S3's notifications, Transfer Family's events and our own messages. Anything else throws. */
export function readIntakeMessage(body: string, bucket: string): IntakeWork[] {
  const message = JSON.parse(body);
  if (message.Event === 's3:TestEvent') return [];
  if (Array.isArray(message.Records)) return message.Records.flatMap((record: S3Record) => fromS3(record, bucket));
  if (message.source === 'aws.transfer') {
    const { 'failure-code': failure, 'file-path': path = '', etag, bytes } = message.detail;
    if (failure !== 'PARTIAL_UPLOAD' || !path.startsWith(`/${bucket}/`)) return [];
    return [
      {
        kind: 'fragment',
        key: path.slice(bucket.length + 2),
        etag: etag?.replaceAll('"', '') || undefined,
        size: bytes,
        at: new Date(message.time).toISOString(),
      },
    ];
  }
  if (message.kind === 'upload' || message.kind === 'drop') return [message];
  throw new Error('The message is neither a notification nor work of ours');
}

// The partner is the tenant of a fair queue, so that its backlog holds nobody else up.

export const queueDrops = (
  { queues, config }: Services,
  drops: readonly Pick<Drop, 'dropId' | 'partner'>[],
  delaySeconds?: number,
): Promise<void> =>
  queues.sendAll(
    queueOf(config, 'intake').url,
    drops.map(({ dropId, partner }) => ({
      body: toAsciiJson({ kind: 'drop', dropId, partner }),
      group: partner,
      delaySeconds,
    })),
  );

export const queueParts = ({ queues, config }: Services, partner: string, work: readonly PartWork[]): Promise<void> =>
  queues.sendAll(
    queueOf(config, 'split').url,
    work.map((item) => ({ body: toAsciiJson({ ...item, partner }), group: partner })),
  );
