import { createServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { listen } from '../../shared/host/loopback.ts';
import { takeBacklog } from '../../shared/settlement/backlog.ts';
import { dryRun } from '../../shared/settlement/dry-run.ts';
import { listDecisions } from '../../shared/settlement/exceptions.ts';
import { NoAnswer } from '../../shared/settlement/gateway.ts';
import { httpGateway } from '../../shared/settlement/http-gateway.ts';
import { whyFileIsNeeded } from '../../shared/settlement/queries.ts';
import { miscounted } from '../support/files.ts';
import { csi, hot, refund, sale, VISA, voiding } from './files.ts';
import { openWorld, readFile } from './memory.ts';
import { describeCall } from './support.ts';

const [CARD, CASH] = [sale(1, 14, { [VISA]: 40_000 }), sale(2, 14, { cash: 15_000 })];
const described = (calls) => calls.map(describeCall).sort();
const many = (count, pays) =>
  Array.from({ length: count }, (_, i) => sale(100 + i, 14, pays, { approval: String(200_000 + i) }));

describe('a call without an answer', () => {
  function withSilence(test, told = 'silent') {
    const gateway = { isSilent: true };
    return Object.assign(openWorld({ answer: (call) => gateway.isSilent && test(call) && told }), { gateway });
  }

  test('holds up only its own ticket, is an exception after an hour, and goes through by itself', async () => {
    const world = withSilence(({ type }) => type === 'authorize');
    const refunds = [refund(1, 15, { [VISA]: 1000 }), refund(2, 15, { cash: 2000 })];
    const calls = await world.cutOff(hot(15, [CASH, refunds[1]]), csi(15, [CARD, refunds[0]]));
    expect([described(calls), await world.codes()]).toEqual([['cash 002 -20.00', 'cash 002 150.00'], []]);
    const { requested } = await world.state();
    world.wait(59);
    await world.run(requested);
    expect([await world.codes(), (await world.state()).isStalled]).toEqual([[], true]);
    world.wait(1);
    await world.run(requested);
    expect([await world.codes(), (await world.state()).finished]).toEqual([
      ['original-pending', 'unanswered'],
      requested,
    ]);

    world.gateway.isSilent = false;
    expect(described(await world.cutOff())).toEqual(['authorize 001 400.00', 'capture 001 400.00', 'refund 001 10.00']);
    expect(await world.codes()).toEqual([]);
  });

  test('is not tried again once its sale is voided, and a person hears that it may have taken effect', async () => {
    const world = withSilence(() => true);
    await world.cutOff(hot(14, [CASH]), csi(14, [CARD]));
    world.gateway.isSilent = false;
    expect(await world.cutOff(hot(15, [voiding(1, 15), voiding(2, 15)]))).toEqual([]);
    // The card was only being authorized, which moves no money.
    expect(await world.exceptions()).toMatchObject([
      {
        code: 'withdrawn',
        number: expect.stringMatching(/002$/),
        reason: expect.stringContaining('may have taken effect'),
      },
    ]);
  });

  test('stops a run when the gateway is down, but many bad calls starve no others', async () => {
    const world = withSilence(({ documents }) => !documents[0].endsWith('002'));
    await world.cutOff(hot(14, [...many(60, { cash: 1000 }), CASH]));
    const { requested, isStalled } = await world.state();
    expect([isStalled, (await world.summary()).balance]).toMatchObject([
      true,
      [{ reported: '750.00', unexplained: '0.00' }],
    ]);
    for (let run = 0; run < 4; run++) await world.run(requested);
    expect((await world.summary()).balance).toMatchObject([
      { settled: '150.00', waiting: '600.00', unexplained: '0.00' },
    ]);
  });
});

test('each call takes effect once, whichever write to the ledger fails, before or after it lands', async () => {
  const sales = [CARD, sale(3, 14, { [VISA]: 2000 }), refund(1, 15, { [VISA]: 500 }), refund(9, 15, { [VISA]: 700 })];
  const files = await Promise.all([csi(15, sales), hot(14, [CASH])].map((content) => readFile(content)));
  const expected = [
    'authorize 001+003 420.00',
    'capture 001 400.00',
    'capture 003 20.00',
    'cash 002 150.00',
    'credit 009 7.00',
    'refund 001 5.00',
  ];
  for (let [step, hasFailed] = [0, true]; hasFailed; step++) {
    let writes = Number.NEGATIVE_INFINITY;
    const world = openWorld({
      around(write) {
        const fails = writes++ === Math.floor(step / 2);
        if (!fails || step % 2 === 1) write();
        if (fails) throw new Error('Injected');
      },
    });
    for (const file of files) await world.publish(file);
    const at = new Date(world.wait(1)).toISOString();
    writes = 0;
    hasFailed = await world.run(at).then(
      () => false,
      ({ message }) => expect(message).toBe('Injected') ?? true,
    );
    await world.run(at);
    expect(described(world.gateways.live.accepted), `step ${step}`).toEqual(expected);
    expect(await world.summary(), `step ${step}`).toMatchObject({
      calls: 6,
      exceptions: 0,
      balance: [{ reported: '558.00', settled: '558.00' }],
    });
    expect(hasFailed || step > 100).toBeTruthy();
  }
});

describe('decisions', () => {
  test('a declined call is sent again under a new key, once for each acceptance', async () => {
    let declines = 2;
    const world = openWorld({ answer: () => declines-- > 0 && 'declined' });
    await world.cutOff(hot(14, [CASH]));
    await world.decide('accept');
    await world.cutOff();
    expect([await world.cutOff(), await world.codes(), world.gateways.live.seen.size]).toEqual([[], ['declined'], 2]);
    await world.decide('accept');
    expect([described(await world.cutOff()), await world.codes(), world.gateways.live.seen.size]).toEqual([
      ['cash 002 150.00'],
      [],
      3,
    ]);
  });

  test('accepting one exception lifts no other, nor a later one of its kind', async () => {
    const world = openWorld();
    const nameless = (cents) => sale(2, 14, { cash: cents }, { passenger: undefined });
    await world.cutOff(hot(14, [nameless(15_000)]), hot(15, [nameless(16_000)]));
    await world.decide('accept', 'changed-amount');
    expect([await world.cutOff(), await world.codes()]).toEqual([[], ['incomplete']]);
    await world.decide('accept', 'incomplete');
    expect([await world.cutOff(hot(16, [nameless(17_000)])), await world.codes()]).toEqual([[], ['changed-amount']]);
    await world.decide('accept');
    expect(described(await world.cutOff())).toEqual(['cash 002 170.00']);
  });

  test('another means of payment is sent once the first is dismissed as undone, and the second accepted', async () => {
    const world = openWorld({ cards: 'hot' });
    await world.cutOff(hot(14, [CARD]));
    await world.cutOff(hot(15, [{ ...CARD, pays: { cash: 40_000 } }]));
    expect(await world.decide('accept')).toEqual([expect.stringContaining('never made again')]);
    expect(await world.cutOff()).toEqual([]);
    await world.decide('dismiss', 'withdrawn', 'Refunded by the bank');
    expect(described(await world.cutOff())).toEqual(['cash 001 400.00']);
    expect(await world.report()).toContain('withdrawn was dismissed by sam: Refunded by the bank');
    expect([await world.cutOff(hot(16, [refund(1, 16, { [VISA]: 40_000 })])), await world.codes()]).toEqual([
      [],
      ['other-card'],
    ]);
  });

  test('a dismissal keeps its note, shows in the report, and outlasts a repeat', async () => {
    const world = openWorld();
    await world.cutOff(hot(14, [{ ...CASH, passenger: undefined }]));
    await world.decide('dismiss', 'incomplete', `Paid with ${VISA} at the desk`);
    await world.cutOff();
    expect(await world.report()).toMatch(
      /"note","dismissed","Dismissed by sam: Paid with 411111\*+1111 at the desk",150\.00/,
    );
    expect(await world.cutOff(hot(20, [CASH]))).toEqual([]);
    expect(await Array.fromAsync(listDecisions(world.services, 'acme'))).toMatchObject([
      { action: 'dismiss', by: 'sam' },
    ]);
  });
});

describe('corrections', () => {
  test('one that is undone asks for nothing, whether or not a cut-off came between', async () => {
    const world = openWorld();
    const other = sale(3, 14, { cash: 6000 });
    const first = await world.publish(hot(14, [CASH, other]));
    await world.cutOff();
    const second = await world.publish(hot(14, [sale(4, 14, { cash: 100 })]), {
      replaces: [{ fileId: first, from: 1, to: 1 }],
    });
    await world.cutOff();
    expect(await world.exceptions()).toMatchObject([{ code: 'withdrawn', number: expect.stringMatching(/003$/) }]);
    await world.publish(hot(14, [other]), { supersedes: [second] });
    expect(await world.cutOff()).toEqual([]);
    expect(await world.exceptions()).toMatchObject([{ code: 'withdrawn', number: expect.stringMatching(/004$/) }]);
  });

  test('one that is taken in before its file has finished still replaces it', async () => {
    const world = openWorld();
    await world.publish(hot(14, [CASH]), { supersedes: ['late'] });
    await world.cutOff();
    expect(await world.cutOff(await readFile(hot(14, [CASH, sale(3, 14, { cash: 6000 })]), { id: 'late' }))).toEqual(
      [],
    );
  });

  test('one that moves a paid sale to another year does not collect it again', async () => {
    const world = openWorld();
    const first = await world.publish(hot(14, [{ ...CASH, day: '240114' }]));
    await world.cutOff();
    await world.publish(hot(14, [CASH]), { supersedes: [first] });
    expect([await world.cutOff(), await world.codes()]).toEqual([[], ['changed-payment', 'withdrawn']]);
  });
});

test('files that finished while settlement was off, or on trial, are settled on request, and once', async () => {
  const world = openWorld({ live: false });
  await world.cutOff(hot(14, [CASH]));
  await world.publish(csi(14, [CARD]), { isOff: true });
  const settings = world.configure({ live: true });
  expect(await world.cutOff()).toEqual([]);
  const expected = ['authorize 001 400.00', 'capture 001 400.00', 'cash 002 150.00'];
  expect(described((await dryRun(world.services, 'acme', settings, '2026-01-01')).calls)).toEqual(expected);
  expect(await world.cutOff()).toEqual([]);
  expect(await takeBacklog(world.services, 'acme', '2026-01-01')).toBe(2);
  expect(described(await world.cutOff())).toEqual(expected);
  expect((await world.summary()).balance).toMatchObject([{ reported: '550.00', settled: '550.00' }]);
  await takeBacklog(world.services, 'acme', '2026-01-01');
  expect([await world.cutOff(), world.errors]).toEqual([[], []]);
});

test('what was open with the live gateway comes back after a trial', async () => {
  const world = openWorld();
  await world.cutOff(hot(14, [CASH]));
  await world.cutOff(hot(15, [voiding(2, 15)]));
  for (const live of [false, true]) {
    world.configure({ live });
    await world.cutOff();
  }
  expect([await world.codes(), world.gateways.trial.seen.size]).toEqual([['withdrawn'], 0]);
});

describe('the report', () => {
  test('balances, and has a line for all that is not settled', async () => {
    const world = openWorld();
    await world.cutOff(hot(14, [CASH]));
    const sales = [
      sale(9, 14, { cash: 100 }),
      { ...CASH, commission: -500 },
      CARD,
      sale(3, 14, { cash: 6000 }),
      sale(4, 14, { cash: 700 }, { passenger: undefined }),
      sale(5, 14, { cash: 80 }),
      voiding(5, 14),
    ];
    await world.cutOff(await readFile(miscounted(hot(20, sales)), { lenient: true }));
    expect((await world.summary()).balance).toMatchObject([
      { currency: 'EUR', reported: '217.80', settled: '60.00', waiting: '7.00', dismissed: '0.80', repeats: '150.00' },
    ]);
    for (const line of [
      /001,,,"note","not-in-csi",.*,400\.00,"EUR"/,
      /"note","rejected",".*1 of its transactions/,
      /002,,,"note","changed-remittance",".*EUR 150\.00.*EUR 145\.00"/,
      /005,,,"note","dismissed",".* voids or cancels it",0\.80/,
      /"balance","reported",.*,217\.80,"EUR"/,
    ])
      expect(await world.report()).toMatch(line);

    await world.cutOff(csi(20, [CARD]));
    expect(await world.report()).not.toContain('not-in-csi');
    expect((await world.summary()).balance).toMatchObject([
      { reported: '407.00', broughtForward: '7.00', waiting: '7.00' },
    ]);
  });

  test('is written by a cut-off that only raises an exception, and not by one in which nothing happens', async () => {
    const world = openWorld();
    await world.cutOff(hot(14, [{ ...CASH, passenger: undefined }]));
    await world.cutOff();
    expect([world.services.dropBucket.objects.size, await world.summary()]).toMatchObject([
      1,
      { calls: 0, exceptions: 1 },
    ]);
  });
});

test('a gateway that reports no funding, or fails to, leaves no cut-off stalled', async () => {
  const server = createServer((_, response) => response.writeHead(404).end());
  onTestFinished(() => server.close());
  expect(await httpGateway(`http://127.0.0.1:${await listen(server, 0)}`, 'key').funding()).toEqual({ updates: [] });
  const world = openWorld();
  world.gateways.live.funding = () => Promise.reject(new NoAnswer('HTTP 500'));
  await world.cutOff(hot(14, [CASH]));
  const { requested, finished, isStalled } = await world.state();
  expect([finished, isStalled]).toEqual([requested, false]);
});

test('a file is needed until its payments are settled or dismissed', async () => {
  const world = openWorld();
  const [plain, nameless] = [
    await world.publish(hot(14, [CASH])),
    await world.publish(csi(14, [{ ...CARD, passenger: undefined }])),
  ];
  const needs = () => Promise.all([plain, nameless].map((id) => whyFileIsNeeded(world.services, 'acme', id)));
  expect(await needs()).toEqual(Array(2).fill('It waits for the next cut-off'));
  await world.cutOff();
  expect(await needs()).toEqual([undefined, expect.stringContaining('9992400000001')]);
  await world.decide('dismiss');
  await world.cutOff();
  expect(await needs()).toEqual([undefined, undefined]);
});

test('a passenger is named only in passenger items and in calls', async () => {
  const world = openWorld();
  await world.cutOff(hot(14, [CARD, CASH]), csi(14, [CARD]));
  const named = [...world.services.table.partitions.values()].flatMap((items) =>
    [...items].filter(([, text]) => /NOVAK|PRG/.test(text)),
  );
  expect(new Set(named.map(([sk]) => sk.split('#')[0]))).toEqual(new Set(['passenger', 'call']));
});

// The first release made 17 for a cash sale and 23 for a card sale.
test.each([
  ['cash', 17, () => hot(14, many(100, { cash: 1000 }))],
  ['card', 23, () => csi(14, many(100, { [VISA]: 1000 }))],
])('a %s sale takes no more ledger calls than in the first release', async (_, most, file) => {
  const world = openWorld();
  await world.cutOff(file());
  expect([world.net(), world.services.table.calls <= most * 100]).toEqual([1000, true]);
});
