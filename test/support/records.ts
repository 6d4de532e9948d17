import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

// What the functions do in every test, for test/infra/recorded.test.ts to hold against the template.

const pathOf = (kind) => join(process.env.HOTDROP_TEST_DIR, `${kind}.ndjson`);
const seen = new Set();

function record(kind, entry) {
  const line = JSON.stringify(entry)
    .replace(/[0-9a-f]{12,}/g, 'id')
    .replace(/\bt[0-9a-f]{8}-/g, '');
  if (!seen.has(line)) appendFileSync(pathOf(kind), `${line}\n`);
  seen.add(line);
}

export function recordCall({ by, command, input }) {
  const batch = Object.values(input.RequestItems ?? {})
    .flatMap(
      (requests) =>
        requests.Keys ?? requests.map(({ PutRequest, DeleteRequest }) => PutRequest?.Item ?? DeleteRequest?.Key),
    )
    .map(({ pk }) => pk);
  const partitions = input.RequestItems
    ? batch
    : [input.Key?.pk ?? input.Item?.pk ?? input.ExpressionAttributeValues?.[':partition']];
  for (const partition of new Set(partitions)) {
    record('calls', {
      by,
      command,
      bucket: input.Bucket,
      key:
        input.Bucket && input.Key?.replace(/(?<=\/).*/s, input.Key.includes('/.pulled/') ? 'id/.pulled/name' : 'name'),
      isVersion: input.VersionId && true,
      isConditional: input.IfMatch && true,
      kmsKey: input.SSEKMSKeyId,
      queue: input.QueueUrl?.split('/').at(-1),
      table: input.TableName ?? Object.keys(input.RequestItems ?? {})[0],
      index: input.IndexName,
      partition: (partition?.S ?? partition)?.replace(/#.*/s, '#id'),
      secret: input.SecretId,
    });
  }
}

export const recordMetric = (name, dimensions) => record('metrics', { name, dimensions });

export function recorded(kind) {
  if (!existsSync(pathOf(kind)))
    throw new Error('Nothing was recorded. This file needs the pipeline tests in the same run: npm test');
  return [...new Set(readFileSync(pathOf(kind), 'utf8').trim().split('\n'))].map((line) => JSON.parse(line));
}
