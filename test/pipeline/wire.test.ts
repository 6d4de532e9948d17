import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toAsciiJson } from '../../shared/aws/queues.ts';
import { batchToJson } from '../../shared/aws/sqs-protocol.ts';
import { toEventLines } from '../../shared/pipeline/event-lines.ts';

const text = fc.oneof(fc.string(), fc.string({ unit: 'binary' }), fc.json());

test('a batch of messages is written as the JSON of its request', () => {
  const check = (bodies) => {
    const Entries = bodies.map((MessageBody, i) => ({ Id: String(i), MessageBody, MessageGroupId: 'a"b' }));
    const request = { QueueUrl: 'http://127.0.0.1/q', Entries };
    expect(JSON.parse(batchToJson(request))).toEqual(request);
  };
  fc.assert(fc.property(fc.array(text, { maxLength: 10 }), check), { seed: 7 });
  check(Array(4).fill('"'.repeat(2 ** 18)));
  check(['x'.repeat(2 ** 20 + 1)]);
});

test('events are written as the same ASCII lines as one at a time', async () => {
  const events = fc.sample(fc.record({ id: text, data: fc.array(text) }, { noNullPrototype: true }), {
    seed: 7,
    numRuns: 300,
  });
  events.push({ id: 'é'.repeat(600_000) }, { id: '\ud800' });
  const batches = await Array.fromAsync(toEventLines([events]));
  expect(batches.map(({ bytes }) => bytes.toString('latin1')).join('')).toBe(
    events.map((event) => `${toAsciiJson(event)}\n`).join(''),
  );
  expect(batches.flatMap((batch) => batch.events)).toEqual(events);
});
