import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { PutItemCommand } from '@aws-sdk/client-dynamodb';
import { openSettlement } from '../settlement/support.ts';

// What commit abdb8c0 left on the embedded servers, with parts of two transactions. The files in v1/ are never edited.
//
// borealis sent HOTs: completed (3 sales), partial (3, the first rejected), quarantined (2, no trailer), corrected (1),
// held (2, with the numbers of corrected), and half (6, of which 4 are out and the last part is still queued).
// acme settles from CSIs: sales captured EUR 300.00 for ticket ...601 and EUR 45.00 for ...602, and changed reports
// the second as EUR 55.00, which is an open exception.
const fixture = (name) => JSON.parse(readFileSync(`test/release/v1/${name}.json`, 'utf8'));

/** The drops by name, the queued parts, the calls that the gateway took, and the checksum of each event that was sent. */
export const STORED = fixture('stack');

export const checksum = (line) => createHash('sha256').update(line).digest('hex');

/** Today's code on the stored state, with a gateway that remembers the calls of then. */
export async function openStored(open) {
  const stage = await openSettlement(open, {}, { without: [] });
  const { services, clients, config } = stage;
  for (const Item of fixture('ledger'))
    await clients.dynamodb.send(new PutItemCommand({ TableName: config.table, Item }));
  for (const [key, base64] of Object.entries(fixture('archive')))
    await services.archive.put(key, Buffer.from(base64, 'base64'), 'application/octet-stream');
  for (const call of STORED.gatewayCalls)
    await stage.tell('POST', '/calls', call, { 'idempotency-key': call.idempotencyKey });
  stage.accepted.length = 0;

  const storedPartner = await services.partners.get('acme');
  // The sandbox has another port now, and cut-offs must come after the stored ones.
  await stage.configure({});
  stage.clock.ahead = Math.max(0, Date.parse(storedPartner.expectedSince) + 60_000 - Date.now());

  const dropOf = (name) => services.drops.get(STORED.drops[name]);
  return {
    ...stage,
    storedPartner,
    dropOf,
    rawOf: async (name) => services.archive.get((await dropOf(name)).raw.key),
    async operate(action, name) {
      await action(services, await dropOf(name), 'sam');
      await stage.settle();
      return stage.take();
    },
  };
}
