import { gunzipSync, inflateRawSync } from 'node:zlib';
import { ScanCommand } from '@aws-sdk/client-dynamodb';

/** The members of a zip that `zipOf` wrote. */
function unzipped(zip) {
  const members = [];
  for (let at = 0; zip.toString('latin1', at, at + 4) === 'PK\x03\x04'; ) {
    const start = at + 30 + zip.readUInt16LE(at + 26);
    at = start + zip.readUInt32LE(at + 18);
    members.push(inflateRawSync(zip.subarray(start, at)));
  }
  return Buffer.concat(members);
}

const unpacked = (bytes) =>
  bytes[0] === 0x1f && bytes[1] === 0x8b
    ? gunzipSync(bytes)
    : bytes[0] === 0x50 && bytes[1] === 0x4b
      ? unzipped(bytes)
      : bytes;

/** Every object of both buckets, unpacked, and every item of both tables, as text by its key. */
export async function everythingStored({ services, clients, config }) {
  const stored = new Map();
  for (const bucket of [services.archive, services.dropBucket])
    for await (const { key } of bucket.list('')) stored.set(key, unpacked(await bucket.get(key)).toString('latin1'));
  for (const TableName of [config.table, config.searchTable]) {
    const { Items, LastEvaluatedKey } = await clients.dynamodb.send(new ScanCommand({ TableName }));
    if (LastEvaluatedKey) throw new Error('The table is too large for this helper');
    for (const item of Items)
      stored.set(`${item.pk.S} ${item.sk.S} ${TableName.split('-').at(-1)}`, JSON.stringify(item));
  }
  return stored;
}

export const placesOf = async (pipeline, pattern) =>
  [...(await everythingStored(pipeline))].filter(([, text]) => pattern.test(text)).map(([key]) => key);
