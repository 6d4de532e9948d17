import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { startConsole } from '../../console/server.ts';
import { RECORDS, transactionEventSchema } from '../../events/event.ts';
import { markedFields } from '../../events/omit.ts';
import { list, plain, text } from '../../events/records/values.ts';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { replay } from '../../shared/pipeline/operations.ts';
import { SLOTS, typedCards } from '../support/cards.ts';
import { usePipeline } from '../support/pipeline.ts';
import { everythingStored } from '../support/stored.ts';

const open = usePipeline();
const unmarked = (shape) => markedFields(shape).flatMap(({ path, mark }) => (mark === 'unmarked' ? path : []));
const parsed = (lines) =>
  lines.map((line) => JSON.parse(line)).sort((a, b) => a.id.localeCompare(b.id, 'en', { numeric: true }));

test('every text field of every record is marked as personal or not', () => {
  for (const [type, record] of Object.entries(RECORDS)) expect(unmarked(record), type).toEqual([]);
  const added = z.object({ nickname: text(''), pets: list(z.object({ name: z.string(), kind: plain('') }), '') });
  expect(unmarked(added)).toEqual(['nickname', 'pets.name']);
});

/** Read from the whole events by the names of their fields, and so without the marks. */
function personalValues(value, name = '', values = new Set()) {
  if (typeof value === 'string') {
    if (/(?:surname|givenName|birthDate|documents\.number|(?:passengers?|companions|record)\.name)$/.test(name))
      for (const word of value.split(/[/ ]/)) if (word.length > 4) values.add(word);
  } else if (value)
    for (const [key, inner] of Object.entries(value))
      personalValues(inner, Array.isArray(value) ? name : `${name}.${key}`, values);
  return values;
}

test('no name, birth date or document number of any example reaches a route that omits personal data', async () => {
  const routes = ['personal', 'fields'].map((omit) => ({ queue: `without-${omit}`, omit }));
  const pipeline = await open({ routes, without: ['index', 'settle'] });
  for (const name of readdirSync('examples/files')) await pipeline.drop(name, readFileSync(`examples/files/${name}`));
  await pipeline.settle();
  const { events } = await pipeline.take();
  const lines = await pipeline.messagesOf(pipeline.outputs['without-personal']);
  const lean = parsed(lines);

  const values = [...personalValues(events)];
  expect(values).toEqual(expect.arrayContaining(['VERMEULEN', 'OYELARAN', 'DELACROIX', '1984-03-12', 'B50114477']));
  expect(values.filter((value) => lines.join().includes(value))).toEqual([]);
  const essentials = ({ id, subject, data: { record } }) => [
    id,
    subject,
    record.key,
    record.total,
    record.flight,
    record.seat,
  ];
  expect(lean.map(essentials)).toEqual(events.map(essentials));
  for (const event of lean) expect(transactionEventSchema(event.type.split('.')[1]).parse(event)).toEqual(event);
  expect(parsed(await pipeline.messagesOf(pipeline.outputs['without-fields']))).toEqual(
    events.map((event) => ({ ...event, data: { ...event.data, fields: undefined } })),
  );

  for await (const drop of pipeline.services.drops.listAll({})) await replay(pipeline.services, drop, 'sam');
  await pipeline.settle();
  expect((await pipeline.messagesOf(pipeline.outputs['without-personal'])).sort()).toEqual(lines.sort());
});

test('a route with omit never gets the address of a whole event', async () => {
  const routes = ['personal', 'fields'].map((omit) => ({ queue: `large-without-${omit}`, omit }));
  const { process, messagesOf, outputs, services } = await open({ routes });
  const records = Array.from({ length: 990 }, () => ['BKF81', { FRCA: 'É'.repeat(87) }]);
  await process('large.hot', hotOf([{ number: '9992400000001', fare: 100, passenger: 'NOVAK/IVA MS', records }]));
  const [[personal], [fields]] = await Promise.all(routes.map(({ queue }) => messagesOf(outputs[queue])));
  expect(personal).not.toMatch(/NOVAK|dataref/);
  const stored = await services.archive.getJson(JSON.parse(fields).dataref.replace(/^s3:\/\/[^/]+\//, ''));
  expect([stored.data.record.passenger.surname, stored.data.fields]).toEqual(['NOVAK', undefined]);
});

test('a typed card reaches no queue, receipt, log, table or console answer, from a sound file or a damaged one', async () => {
  const pipeline = await open({ without: ['settle'] });
  const slots = Object.keys(SLOTS).filter((name) => !name.startsWith('layout'));
  const drawn = fc.sample(typedCards, { seed: 20_260_118, numRuns: 200 });
  const cards = [];
  for (const [i, format] of [...new Set(slots.map((name) => name.split(' ')[0]))].entries()) {
    const slot = slots.findLast((name) => name.startsWith(format));
    for (const [j, damage] of [(file) => file, (file) => `${file}\n?DAMAGE\n`].entries()) {
      const { card, spellings } = drawn.slice(14 * i + 7 * j).find(({ spellings }) => SLOTS[slot](spellings[0]));
      cards.push(card);
      const name = `${format}_${spellings[0].join('').replaceAll('/', '_')}.txt`;
      await pipeline.drop(name, Buffer.from(damage(SLOTS[slot](spellings[0])), 'latin1'));
    }
  }
  await pipeline.settle();
  const { lines, fileLines, events, files } = await pipeline.take();

  const server = await startConsole(pipeline.services, { port: 0, operator: 'kim', stackName: 'test' });
  onTestFinished(() => server.stop());
  const { origin, searchParams } = new URL(server.url);
  const headers = { authorization: `Bearer ${searchParams.get('token')}` };
  const paths = [
    '/files',
    ...events.map(({ id }) => `/transactions/${id}`),
    ...files.flatMap(({ dropId, issues }) => [
      `/files/${dropId}`,
      ...issues.map((_, i) => `/files/${dropId}/issues/${i}`),
    ]),
  ];
  const answers = [];
  for (const path of paths) {
    const answer = await fetch(`${origin}/api${path}`, { headers });
    expect(answer.status, path).toBe(200);
    answers.push(await answer.text());
  }

  const stored = [...(await everythingStored(pipeline))];
  const holds = (texts) =>
    texts.filter((one) => cards.some((card) => one.replace(/[^\d*•]/g, '').includes(card.slice(4, -2))));
  expect(holds(stored.flatMap(([key, content]) => (key.startsWith('raw/') ? content : []))).length).toBeGreaterThan(15);
  const outside = stored.flatMap(([key, content]) => (key.startsWith('raw/') ? [key] : [key, content]));
  expect(holds([...lines, ...fileLines, JSON.stringify(pipeline.logs), ...answers, ...outside])).toEqual([]);
});
