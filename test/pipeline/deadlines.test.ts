import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { exampleFiles } from '../../examples/generate.ts';
import { localContext } from '../../local/runner.ts';
import { retry } from '../../shared/pipeline/operations.ts';
import { salesHot } from '../support/files.ts';
import { shortLives, usePipeline } from '../support/pipeline.ts';

const open = usePipeline();
const partSize = { bytes: 2 ** 20, transactions: 1 };
const without = ['index', 'settle'];
const withoutTime = (lines) => lines.map((line) => line.replace(/"time":"[^"]*","data"/, '"data"')).sort();

test('the events are the same bytes wherever the check is handed to the next function', async () => {
  const content = gzipSync((await exampleFiles()).get('amadeus.air'));
  const whole = await (await open({ without })).process('a.gz', content);
  const counts = [];
  for (const looks of [3, 4, 5, 6, 8]) {
    const contextOf = shortLives(looks);
    const pipeline = await open({ without, partSize, contextOf });
    const { file, lines } = await pipeline.process('a.gz', content);
    expect([file.status, file.totals, withoutTime(lines)]).toEqual([
      'completed',
      whole.file.totals,
      withoutTime(whole.lines),
    ]);
    counts.push((await pipeline.keys('archive', 'raw/plans/')).filter((key) => key.includes('checkpoint')).length);
  }
  expect(Math.min(...counts)).toBeGreaterThan(0);
  expect(Math.max(...counts)).toBeGreaterThan(2);
});

test('a step that cannot finish in one function is quarantined by name, at the first try', async () => {
  let starts = 0;
  const contextOf = (name) => {
    let looks = 0;
    if (name !== 'intake') return localContext(name);
    starts++;
    return { getRemainingTimeInMillis: () => (looks++ < 4 ? 900_000 : 1000) };
  };
  const { file } = await (await open({ without, contextOf })).process('a.gz', gzipSync(salesHot(2)));
  expect([starts, file.status]).toEqual([1, 'quarantined']);
  expect(file.issues).toMatchObject([
    { code: 'limit-exceeded', message: expect.stringMatching(/^Unpacking.* 810 seconds$/) },
  ]);
});

test("a check that would pass Lambda's limit on a chain is quarantined before that", async () => {
  const content = Buffer.concat(Array(12).fill((await exampleFiles()).get('amadeus.air')));
  const { file, events } = await (await open({ without, partSize, contextOf: shortLives(3) })).process('a', content);
  expect([events, file.status, file.issues[0].message]).toEqual([
    [],
    'quarantined',
    expect.stringMatching(/11 functions/),
  ]);
});

test('a file on which three functions have died fails, and can be retried', async () => {
  let isFatal = true;
  const pipeline = await open({
    without,
    versioned: true,
    around: ({ by, command }, send) =>
      isFatal && by === 'intake' && command === 'PutObject' ? Promise.reject(new Error('dies')) : send(),
  });
  const { services } = pipeline;
  await pipeline.drop('a.hot', salesHot(1));
  for (let deaths = 0; deaths < 3; deaths++) {
    await pipeline.step('intake');
    // A function that dies gives its message back only after the visibility timeout.
    await pipeline.messagesOf(pipeline.config.queues.intake.url);
    pipeline.clock.ahead += 31 * 60_000;
    await pipeline.sweep();
  }
  isFatal = false;
  await pipeline.settle();
  const [file] = (await pipeline.take()).files;
  expect([file.status, file.issues[0].message]).toEqual(['failed', expect.stringMatching(/memory 3 times/)]);
  await retry(services, await services.drops.get(file.dropId), 'sam');
  await pipeline.settle();
  expect((await pipeline.take()).statuses).toEqual(['completed']);
});
