import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { exampleFiles } from '../../examples/generate.ts';
import { workList } from '../../shared/operator/work-list.ts';
import { needsPerson } from '../../shared/pipeline/attention.ts';
import { release, retry } from '../../shared/pipeline/operations.ts';
import { verify } from '../../shared/pipeline/verify.ts';
import { currentOf } from '../support/books.ts';
import { interchange, miscounted, salesHot, withoutTrailer, zipOf } from '../support/files.ts';
import { shortLives, usePipeline } from '../support/pipeline.ts';
import { read } from '../support/read.ts';

// `npm run test:faults` runs every schedule. Otherwise an even sample of them runs.
const IS_FULL = process.env.FAULTS === 'all';
const open = usePipeline();

const RAIL = (await exampleFiles()).get('rail-322.x12');
const FIVE = salesHot(5, 1);

/** Each drops its files in turn. `published` holds the contents whose events must arrive, and no others may; or `current` has the subjects that a consumer must end up with. */
const STORIES = {
  'a file of three parts, sent twice': {
    files: [FIVE, gzipSync(FIVE)],
    published: [FIVE],
    statuses: ['completed', 'duplicate'],
  },
  'a zip with a cut-off member': {
    files: [
      zipOf([
        ['a', salesHot(1, 2)],
        ['b', withoutTrailer(salesHot(2, 3))],
      ]),
    ],
    published: [salesHot(1, 2)],
    statuses: ['completed', 'quarantined', 'unpacked'],
  },
  'a partial file that is released, and a rival that is held': {
    files: [miscounted(salesHot(2, 4)), salesHot(1, 4)],
    releases: 'partial',
    published: [miscounted(salesHot(2, 4))],
    statuses: ['completed', 'held'],
  },
  'a file that repeats one interchange, and a correction of another': {
    files: [interchange(1) + interchange(2), interchange(2) + interchange(3), interchange(1, 'FIXED')],
    releases: 'held',
    current: ['FIXED', 'N2', 'N3'],
    statuses: ['completed', 'completed', 'completed'],
  },
  'a packed file whose check takes several functions': {
    files: [gzipSync(FIVE)],
    contextOf: shortLives(4),
    published: [FIVE],
    statuses: ['completed'],
  },
  'an acknowledged interchange whose notification is lost': {
    files: [RAIL],
    notify: false,
    published: [RAIL],
    statuses: ['completed'],
  },
};

const fault = (name) => Object.assign(new Error('Injected'), { name });

function random(seed) {
  let state = seed * 2_654_435_761 + 1;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Lets the functions and the sweep work until every drop is at rest. An operator retries what failed. */
async function recover(pipeline, options) {
  const { services, versions, clock } = pipeline;
  for (let round = 0; round < 40; round++) {
    await pipeline.settle(options);
    const drops = await Array.fromAsync(services.drops.listAll({}));
    const failed = drops.filter(({ status, isOpen }) => status === 'failed' && !isOpen);
    if (versions.size === 0 && failed.length === 0 && drops.every(({ isOpen }) => !isOpen)) return drops;
    for (const drop of failed) await retry(services, drop, 'test');
    clock.ahead += 31 * 60_000;
    await pipeline.sweep().catch((caught) => expect(caught.message).toMatch(/^Injected$|: InternalError$/));
  }
  throw new Error('A drop never came to rest');
}

async function play(story, around, options) {
  const outbox = new Map();
  const pipeline = await open({
    versioned: true,
    without: ['index', 'settle'],
    partSize: { bytes: 2 ** 20, transactions: 2 },
    contextOf: story.contextOf,
    partners: [{ id: 'acme', acknowledgements: { when: 'always' } }],
    around: (call, send) =>
      around(call, (input = call.input) => {
        if (call.command === 'PutObject' && /^outbox.*\.x12$/.test(input.Key))
          outbox.set(input.Key, new Set(outbox.get(input.Key)).add(String(Buffer.from(input.Body))));
        return send(input);
      }),
  });
  let drops;
  for (const content of story.files) {
    await pipeline.drop('daily', content, story);
    drops = await recover(pipeline, options);
    for (const drop of drops.filter(({ status }) => status === story.releases))
      await release(pipeline.services, drop, 'test');
    drops = await recover(pipeline, options);
  }

  const { lines, fileLines, events, files } = await pipeline.take();
  const expected = await Promise.all(
    (story.published ?? []).map((content) => read(content, { partner: 'acme', lenient: true })),
  );
  const idsOf = (list) => [...new Set(list.map(({ id }) => id))].sort();
  if (story.current)
    expect(
      currentOf(events)
        .map(({ subject }) => subject)
        .sort(),
    ).toEqual(story.current);
  else expect(idsOf(events), 'the events that arrived').toEqual(idsOf(expected.flatMap((file) => file.events)));
  const bodies = [...new Set([...lines, ...fileLines])].map((line) => JSON.parse(line));
  expect(bodies.length, 'one body for each id').toBe(idsOf(bodies).length);
  expect(
    drops
      .map(({ status }) => status)
      .filter((status) => status !== 'missing')
      .sort(),
  ).toEqual(story.statuses);
  for (const drop of drops) {
    expect(files).toContainEqual(
      expect.objectContaining({ dropId: drop.dropId, attempt: drop.attempt, status: drop.status }),
    );
    expect(await verify(pipeline.services, drop)).toEqual([]);
  }
  expect(
    [...outbox.values()].filter((versions) => versions.size > 1),
    'one acknowledgement for each name',
  ).toEqual([]);
  const idsAmong = (list) => list.map(({ dropId }) => dropId).sort();
  expect(idsAmong((await workList(pipeline.services)).items), 'the work list').toEqual(
    idsAmong(drops.filter(needsPerson)),
  );
  expect(outbox.size > 0).toBe(story.files.includes(RAIL));
  pipeline.close();
}

/** Names a call by its function, its command, and how many like it came before. */
function callNamer() {
  const counts = new Map();
  return ({ by, command }) => {
    const kind = `${by} ${command}`;
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return `${kind} ${counts.get(kind)}`;
  };
}

describe.each(Object.entries(STORIES))('%s', (title, story) => {
  test('survives the failure of each call in turn, before and after it takes effect', {
    timeout: 1_800_000,
  }, async () => {
    const [calls, nameOf] = [[], callNamer()];
    await play(story, (call, send) => calls.push(nameOf(call)) && send());
    const schedules = calls
      .flatMap((target) => [
        [target, 'before'],
        [target, 'after'],
      ])
      .filter((_, i) => IS_FULL || i % 53 === 5);
    let hits = 0;
    for (const [target, when] of schedules) {
      const name = callNamer();
      await play(story, async (call, send) => {
        if (name(call) !== target) return send();
        hits++;
        // A stream that nobody reads would hold its connection.
        if (when === 'after') (await send().catch(() => {}))?.output?.Body?.destroy();
        throw fault('TimeoutError');
      }).catch((cause) =>
        Promise.reject(new Error(`Failing ${target} ${when} it takes effect: ${cause.message}`, { cause })),
      );
    }
    expect(hits).toBeGreaterThan(schedules.length * 0.9);
    if (IS_FULL) console.log(`${title}: ${calls.length} calls, ${schedules.length} schedules, ${hits} faults injected`);
  });

  test.each(Array.from({ length: IS_FULL ? 25 : 2 }, (_, seed) => seed))(
    'survives throttling, failed entries and repeated messages, seed %i',
    async (seed) => {
      const next = random(seed);
      async function around({ command, input }, send) {
        const dice = next();
        if (dice < 0.02) throw fault('ThrottlingException');
        if (command === 'SendMessageBatch' && dice > 0.7) {
          const [refused, ...rest] = input.Entries;
          const result =
            rest.length > 0 ? await send({ ...input, Entries: rest }) : { output: { $metadata: {} }, response: {} };
          result.output.Failed = [{ Id: refused.Id, SenderFault: false, Code: 'InternalError' }];
          return result;
        }
        const result = await send();
        if (dice >= 0.04) return result;
        result?.output?.Body?.destroy();
        throw fault('TimeoutError');
      }
      await play(story, around, { isRepeated: () => next() < 0.3 });
    },
  );
});
