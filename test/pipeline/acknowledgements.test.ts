import { expect, test } from 'vitest';
import { nthPerson } from '../../bench/files/edi/edifact.ts';
import { edifactFile, edifactMessage } from '../../examples/sources/edi/edi-writer.ts';
import { flightSegments, PAXLST } from '../../examples/sources/edi/edifact.ts';
import { x12 } from '../support/edi.ts';
import { usePipeline } from '../support/pipeline.ts';
import { read } from '../support/read.ts';

const open = usePipeline();
const gateMove = (control) =>
  x12('322', 'Q5*I*20260114*0712~N7*CSQU*305438', { control, acknowledge: true, password: 'OPENSESAME' });

function passengerList(people, control = 1) {
  const persons = Array.from({ length: people }, (_, n) => nthPerson(n)).flat();
  return edifactFile([edifactMessage(PAXLST, 1, [...flightSegments('ZZ417'), ...persons, `CNT+42:${people}`])], {
    control,
    acknowledge: true,
  });
}

async function outbox(pipeline) {
  const keys = (await pipeline.keys('dropBucket', 'outbox/acme/')).filter((key) =>
    /\.(?:ta1|997|999|contrl)\./.test(key),
  );
  return Promise.all(keys.sort().map(async (key) => (await pipeline.services.dropBucket.get(key)).toString()));
}

test('acknowledgements reach the outbox with control numbers that never repeat, however often a step runs', async () => {
  const pipeline = await open();
  await pipeline.drop('a.x12', gateMove(1));
  await pipeline.drop('b.x12', gateMove(2).replace(/IEA.*/, ''));
  await pipeline.drop('c.edi', passengerList(2));
  let calls = 0;
  await pipeline.settle({ isRepeated: () => ++calls % 2 === 1 });

  const answers = await outbox(pipeline);
  const outcomes = await Promise.all(
    answers.map(async (text) =>
      (await read(text)).events.map(({ data }) => `${data.messageType} ${data.record.outcome}`),
    ),
  );
  expect(outcomes.flat().sort()).toEqual([
    '997 accepted',
    '997 rejected',
    'CONTRL accepted',
    'TA1 accepted',
    'TA1 rejected',
  ]);
  const numbers = answers.map((text) => Number(/(?:IEA\*\d\*|UNZ\+1\+)(\d+)/.exec(text)[1]));
  expect(new Set(numbers).size).toBe(5);
  expect(answers.join() + JSON.stringify([await pipeline.take(), pipeline.logs])).not.toContain('OPENSESAME');
});

test('a partner can refuse them', async () => {
  const pipeline = await open({ partners: [{ id: 'acme', acknowledgements: { when: 'never' } }] });
  expect((await pipeline.process('a.x12', gateMove(1))).statuses).toEqual(['completed']);
  expect(await outbox(pipeline)).toEqual([]);
});

test('one passenger list goes through in several parts, or not at all', async () => {
  const pipeline = await open({ partSize: { bytes: 2 ** 20, transactions: 40 } });
  const { events, file } = await pipeline.process('list.edi', passengerList(200));
  expect((await pipeline.services.archive.getJson(file.archive.manifest)).parts.length).toBe(5);
  expect(events.map(({ data }) => data.record)).toEqual((await read(passengerList(200))).records);

  const miscounted = await pipeline.process('bad.edi', passengerList(200, 2).replace("ATT+2++F'", ''));
  expect([miscounted.events, miscounted.file.status, miscounted.file.rejected]).toEqual([[], 'partial', 200]);
  expect((await outbox(pipeline)).join()).toContain('UCM+1+PAXLST:D:05B:UN:IATA+4+29+UNT');
});
