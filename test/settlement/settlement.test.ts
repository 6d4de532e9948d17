import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ScanCommand } from '@aws-sdk/client-dynamodb';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FILES } from '../../examples/sources/dish/hot.ts';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { csiOfDay, DAY_ONE, DAY_TWO } from '../../examples/sources/dish/settlement.ts';
import { DECLINED_CARD } from '../../local/sandbox-gateway.ts';
import { csvLine } from '../../shared/formats/kit/csv.ts';
import { release } from '../../shared/pipeline/operations.ts';
import { dryRun } from '../../shared/settlement/dry-run.ts';
import { decide } from '../../shared/settlement/exceptions.ts';
import { instalmentsOf } from '../../shared/settlement/funding.ts';
import { callsOf, listBatches, summaryOf } from '../../shared/settlement/queries.ts';
import { hotdrop, jsonLines, scratch } from '../support/command.ts';
import { usePipeline } from '../support/pipeline.ts';
import { describeCall, openSettlement } from './support.ts';

const open = usePipeline();
const settlement = (settings, options) => openSettlement(open, settings, options);
const described = (calls) => calls.map(describeCall).sort();
const codes = async (stage) => (await stage.exceptions()).map(({ code }) => code).sort();

const TICKET = {
  number: '9992400000601',
  amount: 30_000,
  passenger: 'NOVAK/IVA MS',
  legs: [['AMS', 'PRG']],
  approvalCode: '111111',
};
const CASH = {
  number: '9992400000701',
  fare: 10_000,
  passenger: 'NOVAK/IVA MS',
  locator: 'Q8RT2M',
  legs: [['AMS', 'PRG']],
};
const refundOf = (amount) => ({ number: TICKET.number, amount, related: TICKET.number });

test('the two-day example has a family on one authorization, a bag with its itinerary, a refund and a credit', async () => {
  const out = scratch();
  const { code, stdout } = await hotdrop([
    'run',
    'examples/files/settlement-day-1.csi',
    'examples/files/settlement-day-2.csi',
    '--settle',
    '--out',
    out,
  ]);
  const calls = jsonLines(readFileSync(join(out, 'gateway.ndjson')));
  const find = (type, number) => calls.find((call) => call.type === type && call.documents[0] === number);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/capture +4 +EUR 1025\.00/)]);
  expect(calls.slice(0, 6).map(describeCall)).toEqual([
    'authorize 501+502+503 980.00',
    'capture 501 360.00',
    'capture 502 360.00',
    'capture 503 260.00',
    'authorize 021 45.00',
    'capture 021 45.00',
  ]);
  expect(described(calls.slice(6))).toEqual(['credit 877 155.00', 'refund 503 200.00']);
  expect(find('capture', '9998200000021')).toMatchObject({
    itinerary: [
      { from: 'AMS', to: 'BCN' },
      { from: 'BCN', to: 'AMS' },
    ],
    travelDate: '2026-04-24',
    inferred: expect.arrayContaining([{ field: 'itinerary', from: '9992400000501' }]),
  });
  expect(find('refund', '9992400000503')).toMatchObject({
    originalKey: find('capture', '9992400000503').idempotencyKey,
    merchantId: 'sandbox-sales',
  });
  expect(find('credit', '9992300000877').merchantId).toBe('sandbox-credits');
});

describe('cash', () => {
  test('gives one call for each transaction in which the agent took or gave money', async () => {
    const calls = await (await settlement()).cutOff(FILES['daily.hot']);
    // The void moves nothing, and of the conjunction's 2,390.00 a card paid 2,000.00.
    expect(described(calls)).toEqual([
      'cash 003 -12.00',
      'cash 007 25.00',
      'cash 011 45.00',
      'cash 061 -280.00',
      'cash 101 495.50',
      'cash 102 390.00',
      'cash 104 65.00',
      'cash 201 100460',
      'cash 202 189.250',
    ]);
    expect(calls.find(({ documents }) => documents[0].endsWith('101')).remittance).toEqual({
      amount: '490.42',
      currency: 'EUR',
    });
    expect(calls.slice(-2).map(({ amount }) => amount.amount[0])).toEqual(['-', '-']);
  });

  test('adds CA, CM and MSCA up, and leaves other miscellaneous payments out', async () => {
    const payments = [
      { FPTP: 'CM', FPAM: 3000, FPAC: '4111111111111111' },
      { FPTP: 'MSCA', FPAM: 2000 },
      { FPTP: 'MSCC', FPAM: 1000 },
    ];
    expect(described(await (await settlement({ cards: 'hot' })).cutOff(hotOf([{ ...CASH, payments }])))).toEqual([
      'cash 701 90.00',
    ]);
  });
});

describe('cards', () => {
  const inHot = hotOf([
    {
      ...CASH,
      number: TICKET.number,
      fare: 30_000,
      payments: [{ FPTP: 'CCVI4111', FPAM: 30_000, FPAC: '4111111111111111', APLC: '111111' }],
    },
  ]);

  test('come from one kind of file, and a change of that setting pays nothing twice', async () => {
    const stage = await settlement({ cards: 'hot' });
    expect(
      described(await stage.cutOff(gzipSync(inHot), csiOfDay('260114', [{ ...TICKET, number: '9992400000999' }]))),
    ).toEqual(['authorize 601 300.00', 'capture 601 300.00']);
    await stage.configure({ cards: 'csi' });
    expect([await stage.cutOff(csiOfDay('260115', [TICKET])), await codes(stage)]).toEqual([[], []]);
  });

  test('are grouped by card, approval code and transaction id', async () => {
    const sale = (last, more) => ({ ...TICKET, number: `999240000060${last}`, amount: 1000, ...more });
    const calls = await (await settlement()).cutOff(
      csiOfDay('260114', [
        sale(1, { transactionId: 'A' }),
        sale(2, { code: 'TASF', legs: [], passenger: undefined }),
        sale(3, { transactionId: 'B' }),
        sale(4, { code: 'EMDS', legs: [] }),
        sale(5, { approvalCode: '222222' }),
        sale(6, { card: '4012888888881881' }),
        sale(7, { approvalCode: undefined }),
        sale(8, { approvalCode: undefined }),
      ]),
    );
    expect(described(calls.filter(({ type }) => type === 'authorize'))).toEqual(
      ['601+602 20.00', '603+604 20.00', '605 10.00', '606 10.00', '607 10.00', '608 10.00'].map(
        (text) => `authorize ${text}`,
      ),
    );
    expect(calls.filter(({ type }) => type === 'capture')).toHaveLength(8);
  });

  test('that look alike once masked are authorized apart', async () => {
    const other = { ...TICKET, number: '9992400000602', amount: 5000, card: '4111112222221111' };
    const calls = await (await settlement()).cutOff(csiOfDay('260114', [TICKET, other]));
    expect(described(calls.filter(({ type }) => type === 'authorize'))).toEqual([
      'authorize 601 300.00',
      'authorize 602 50.00',
    ]);
  });

  test('whose number cannot be read hold up no other payment', async () => {
    const stage = await settlement();
    const { file } = await stage.process(
      'old',
      csiOfDay('260113', [TICKET, { number: '9992300000877', amount: -100 }]),
    );
    await stage.services.archive.remove({ key: file.archive.raw });
    const sales = [{ ...TICKET, number: '9992400000602', approvalCode: '222222' }];
    expect(described(await stage.cutOff(csiOfDay('260114', sales)))).toEqual([
      'authorize 602 300.00',
      'capture 602 300.00',
    ]);
    expect(await codes(stage)).toEqual(['no-card', 'no-card']);
  });

  test('one ticket on two cards is captured on each', async () => {
    const calls = await (await settlement()).cutOff(
      csiOfDay('260114', [
        TICKET,
        { ...TICKET, amount: 5000, card: '4012888888881881' },
        { ...TICKET, amount: 700, approvalCode: '222222' },
      ]),
    );
    expect(described(calls.filter(({ type }) => type === 'capture'))).toEqual([
      'capture 601 300.00',
      'capture 601 50.00',
      'capture 601 7.00',
    ]);
  });

  test('are stored nowhere but in the raw archive', async () => {
    const stage = await settlement();
    // The sandbox declines a masked number, so these calls had the whole one.
    expect(await stage.cutOff(csiOfDay('260202', DAY_ONE), csiOfDay('260203', DAY_TWO))).toHaveLength(8);
    const { Items } = await stage.clients.dynamodb.send(new ScanCommand({ TableName: stage.config.table }));
    const stored = JSON.stringify([Items, stage.logs, await stage.report()]);
    expect(stored).toContain('401288******1881');
    expect(stored).not.toMatch(/4012888888881881|4111111111111111/);
    expect(
      (await callsOf(stage.services, 'acme', '9992400000503')).map(
        ({ request, response }) => `${request.type} ${response.status}`,
      ),
    ).toEqual(['authorize accepted', 'capture accepted', 'refund accepted']);
  });

  test('a decline is visible, and is not sent again by itself', async () => {
    const stage = await settlement();
    expect(await stage.cutOff(csiOfDay('260114', [{ ...TICKET, card: DECLINED_CARD }]))).toEqual([]);
    await stage.cutOff();
    expect(await stage.exceptions()).toMatchObject([
      { code: 'declined', reason: 'The gateway declined the authorize call: Do not honour' },
    ]);
    expect(stage.metrics.filter(({ name }) => name === 'GatewayCalls')).toHaveLength(1);
  });
});

describe('refunds', () => {
  test('follow the sales of their cut-off, and cannot exceed what is left of the capture', async () => {
    const stage = await settlement();
    expect(
      (await stage.cutOff(csiOfDay('260115', [refundOf(-20_000)]), csiOfDay('260114', [TICKET]))).map(describeCall),
    ).toEqual(['authorize 601 300.00', 'capture 601 300.00', 'refund 601 200.00']);
    expect(await stage.cutOff(csiOfDay('260116', [refundOf(-10_001)]))).toEqual([]);
    expect(await stage.exceptions()).toMatchObject([
      { code: 'exceeds-capture', reason: expect.stringContaining('at most EUR 100.00') },
    ]);
    expect(described(await stage.cutOff(csiOfDay('260117', [{ ...refundOf(-10_000), code: 'RFNC' }])))).toEqual([
      'refund 601 100.00',
    ]);
  });

  test('a credit that returns under another date waits for an operator', async () => {
    const stage = await settlement();
    const days = ['260115', '260116'].map((day) => csiOfDay(day, [refundOf(-5000)]));
    expect(described(await stage.cutOff(...days))).toEqual(['credit 601 50.00']);
    expect(await stage.cutOff()).toEqual([]);
    expect(await codes(stage)).toEqual(['repeated']);
    await decide(stage.services, (await stage.exceptions())[0], 'accept', 'sam');
    expect(described(await stage.cutOff())).toEqual(['credit 601 50.00']);
    expect(await codes(stage)).toEqual([]);
  });

  test('a credit stays a credit when its sale turns up before it has been answered', async () => {
    const stage = await settlement();
    await stage.tell('PUT', '/sandbox/faults', [503, 503, 503, 503]);
    expect(await stage.cutOff(csiOfDay('260115', [refundOf(-20_000)]))).toEqual([]);
    expect(stage.metrics).toContainEqual({ name: 'StalledCutOffs', value: 1 });
    expect((await stage.cutOff(csiOfDay('260114', [TICKET]))).map(describeCall)).toEqual([
      'authorize 601 300.00',
      'capture 601 300.00',
      'credit 601 200.00',
    ]);
  });
});

describe('exceptions', () => {
  const BAG = {
    number: '9998200000031',
    code: 'EMDA',
    amount: 4000,
    approvalCode: '333333',
    passenger: 'NOVAK/I MS',
    services: [{ code: '0CC', ticket: TICKET.number, coupon: 1 }],
  };

  test("an EMD waits for its ticket's itinerary, and keeps what its sender wrote", async () => {
    const stage = await settlement();
    expect(await stage.cutOff(csiOfDay('260114', [BAG]))).toEqual([]);
    expect(await stage.exceptions()).toMatchObject([
      { code: 'incomplete', number: BAG.number, reason: 'No file gives its travel date, itinerary' },
    ]);
    const calls = await stage.cutOff(hotOf([{ ...CASH, number: TICKET.number }]));
    expect(calls.find(({ type }) => type === 'capture')).toMatchObject({
      passenger: 'NOVAK/I MS',
      itinerary: [{ from: 'AMS', to: 'PRG' }],
      inferred: expect.arrayContaining([{ field: 'baggage', from: TICKET.number }]),
    });
    expect(await codes(stage)).toEqual([]);
  });

  test('one incomplete ticket holds its purchase and its refund, until an operator accepts it', async () => {
    const stage = await settlement();
    const nameless = { ...TICKET, number: '9992400000602', passenger: undefined };
    expect(await stage.cutOff(csiOfDay('260114', [TICKET, nameless, refundOf(-1000)]))).toEqual([]);
    expect(await codes(stage)).toEqual(['incomplete', 'original-pending']);
    await decide(
      stage.services,
      (await stage.exceptions()).find(({ code }) => code === 'incomplete'),
      'accept',
      'sam',
    );
    expect(described(await stage.cutOff())).toEqual([
      'authorize 601+602 600.00',
      'capture 601 300.00',
      'capture 602 300.00',
      'refund 601 10.00',
    ]);
  });

  test('a payment waits for a merchant id for its country and currency', async () => {
    const merchants = [
      { country: 'NL', currency: 'EUR', merchantId: 'nl-eur', creditMerchantId: 'c' },
      { country: 'GB', merchantId: 'gb', creditMerchantId: 'c' },
    ];
    const stage = await settlement({ merchants });
    expect(
      (await stage.cutOff(hotOf([CASH, { ...CASH, number: '9992400000702', currency: 'USD2' }]))).map(
        ({ merchantId }) => merchantId,
      ),
    ).toEqual(['nl-eur']);
    expect(await stage.exceptions()).toMatchObject([{ reason: 'No merchant id is set for NL and USD' }]);
  });

  test('a corrected file pays nothing twice, and what it changes or withdraws is listed', async () => {
    const stage = await settlement({ cards: 'hot' });
    const sale = (last, more) => ({ ...CASH, number: `999240000070${last}`, ...more });
    expect(await stage.cutOff(hotOf([sale(1), sale(2), sale(3), sale(4)]))).toHaveLength(4);
    const byCard = { payments: [{ FPTP: 'CCVI4111', FPAM: 10_000, FPAC: '4111111111111111', APLC: '444444' }] };
    const { file } = await stage.process(
      'again',
      hotOf([sale(1), sale(2, { fare: 12_000 }), sale(4, byCard), sale(5)]),
    );
    await release(stage.services, await stage.services.drops.get(file.dropId), 'sam');
    await stage.settle();
    expect(described(await stage.cutOff())).toEqual(['cash 705 100.00']);
    const exceptions = await stage.exceptions();
    expect(exceptions.map(({ number, code }) => `${number.slice(-3)} ${code}`).sort()).toEqual([
      '702 changed-amount',
      '703 withdrawn',
      '704 changed-payment',
      '704 withdrawn',
    ]);
    expect(
      await decide(
        stage.services,
        exceptions.find(({ code }) => code === 'changed-amount'),
        'accept',
        'sam',
      ),
    ).toMatch(/never made again/);
    for (const exception of exceptions) await decide(stage.services, exception, 'dismiss', 'sam');
    expect([await stage.cutOff(), await codes(stage)]).toEqual([[], []]);
  });

  test('an amount that changes before it is sent waits, and is then sent as last reported', async () => {
    const stage = await settlement();
    expect(await stage.cutOff(hotOf([CASH], { FSQN: 1 }), hotOf([{ ...CASH, fare: 12_000 }], { FSQN: 2 }))).toEqual([]);
    await decide(stage.services, (await stage.exceptions())[0], 'accept', 'sam');
    expect(described(await stage.cutOff())).toEqual(['cash 701 120.00']);
  });

  test('an amount that is changed back, or to another currency, is sent as last reported once it is accepted', async () => {
    const stage = await settlement();
    const other = { ...CASH, number: '9992400000702' };
    await stage.cutOff(
      hotOf([CASH, other], { FSQN: 1 }),
      hotOf(
        [
          { ...CASH, fare: 12_000 },
          { ...other, currency: 'USD2' },
        ],
        { FSQN: 2 },
      ),
      hotOf([CASH], { FSQN: 3 }),
    );
    for (const exception of await stage.exceptions()) await decide(stage.services, exception, 'accept', 'sam');
    const calls = await stage.cutOff();
    expect(calls.map((call) => `${describeCall(call)} ${call.amount.currency}`).sort()).toEqual([
      'cash 701 100.00 EUR',
      'cash 702 100.00 USD',
    ]);
    expect(await codes(stage)).toEqual([]);
  });

  test('a sale that a HOT of another number pays in another way, or voids, is not paid again', async () => {
    const stage = await settlement({ cards: 'hot' });
    const voided = { ...CASH, number: '9992400000702' };
    expect(await stage.cutOff(hotOf([CASH, voided], { FSQN: 1 }))).toHaveLength(2);
    const payments = [{ FPTP: 'CCVI4111', FPAM: 10_000, FPAC: '4111111111111111', APLC: '444444' }];
    expect(
      await stage.cutOff(
        hotOf(
          [
            { ...CASH, payments },
            { ...voided, code: 'CANX' },
          ],
          { FSQN: 2 },
        ),
      ),
    ).toEqual([]);
    expect(await codes(stage)).toEqual(['changed-payment', 'withdrawn', 'withdrawn']);
  });

  test('a sale that a later CSI puts on another card of the scheme is not paid again', async () => {
    const stage = await settlement();
    await stage.cutOff(csiOfDay('260114', [TICKET]));
    expect(await stage.cutOff(csiOfDay('260115', [{ ...TICKET, card: '4012888888881881' }]))).toEqual([]);
    expect(await codes(stage)).toEqual(['changed-payment', 'withdrawn']);
  });

  test('a sale that one file reports twice is paid once', async () => {
    const stage = await settlement();
    expect([described(await stage.cutOff(hotOf([CASH, CASH]))), await codes(stage)]).toEqual([
      ['cash 701 100.00'],
      ['repeated'],
    ]);
  });
});

describe('the schedule', () => {
  test('is off without settings, and a test file never reaches a live gateway', async () => {
    const off = await open();
    await off.process('a.hot', hotOf([CASH]));
    expect(
      JSON.stringify((await off.clients.dynamodb.send(new ScanCommand({ TableName: off.config.table }))).Items),
    ).not.toContain('settlement#');
    const stage = await settlement();
    await stage.configure({ live: true });
    expect(await stage.cutOff(hotOf([CASH]))).toEqual([]);
    expect(described(await stage.cutOff(hotOf([CASH], { TPST: 'PROD' })))).toEqual(['cash 701 100.00']);
  });

  test("cuts off once a day, at the time of the partner's zone", async () => {
    const stage = await settlement({ timeZone: 'Asia/Tokyo' });
    const at = async (time) => {
      stage.clock.ahead = Date.parse(time) - Date.now();
      const { queued } = await stage.tick();
      await stage.settle();
      return [queued, stage.accepted.length];
    };
    // 03:00 in Tokyo is 18:00 UTC on the day before.
    expect(await at('2029-07-02T10:00:00Z')).toEqual([1, 0]);
    await stage.process('a.hot', hotOf([CASH]));
    expect([
      await at('2029-07-02T17:59:00Z'),
      await at('2029-07-02T18:01:00Z'),
      await at('2029-07-02T18:06:00Z'),
    ]).toEqual([
      [0, 0],
      [1, 1],
      [0, 1],
    ]);
    const [batch] = (await listBatches(stage.services, 'acme', 5)).items;
    expect(await summaryOf(stage.services, batch)).toMatchObject({
      sales: [{ agent: '57200006', method: 'cash', count: 1, amount: { amount: '100.00' } }],
      funding: [
        { date: '2029-07-05', amount: { amount: '90.00' } },
        { date: '2029-08-02', amount: { amount: '10.00' } },
      ],
    });
  });

  test('a dry run shows the calls that a cut-off then makes, and changes nothing', async () => {
    const stage = await settlement();
    await stage.cutOff(csiOfDay('260202', DAY_ONE));
    await stage.process('two', csiOfDay('260203', DAY_TWO));
    const scan = async () =>
      (await stage.clients.dynamodb.send(new ScanCommand({ TableName: stage.config.table }))).Items;
    const before = await scan();
    const { calls } = await dryRun(stage.services, 'acme', (await stage.services.partners.get('acme')).settlement);
    expect(await scan()).toEqual(before);
    expect(described(calls)).toEqual([
      'authorize 021 45.00',
      'capture 021 45.00',
      'credit 877 155.00',
      'refund 503 200.00',
    ]);
    expect((await stage.cutOff()).map(({ idempotencyKey }) => idempotencyKey).sort()).toEqual(
      calls.map(({ idempotencyKey }) => idempotencyKey).sort(),
    );
  });
});

describe('funding', () => {
  const split = (amount, firstPercent) =>
    instalmentsOf(
      {
        settings: { timeZone: 'UTC', funding: { of: 'amount', firstPercent, firstDays: 2, restDays: 30 } },
        now: () => new Date(0),
      },
      { amount: { amount } },
    ).map((share) => share.amount.amount);

  test('adds up to the minor unit', () => {
    expect([split('0.05', 90), split('-189.255', 90), split('101', 33.33)]).toEqual([
      ['0.04', '0.01'],
      ['-170.329', '-18.926'],
      ['33', '68'],
    ]);
    const property = fc.property(
      fc.bigInt(-(10n ** 17n), 10n ** 17n),
      fc.nat(10_000),
      (units, points) => split(String(units), points / 100).reduce((sum, share) => sum + BigInt(share), 0n) === units,
    );
    fc.assert(property, { seed: 90 });
  });

  test('comes back to the ticket and its booking in the report', async () => {
    const stage = await settlement();
    await stage.cutOff(hotOf([{ ...CASH, locator: '=1+2' }]));
    expect(await stage.report()).toMatch(
      /9992400000701,"'=1\+2",57200006,"cash","accepted",,100\.00,"EUR".*,90\.00,"expected",,,.*,10\.00,"expected"/,
    );
    await stage.tell('POST', '/sandbox/fund');
    await stage.cutOff();
    expect(await stage.report()).toMatch(/9992400000701,.*,90\.00,"paid","[\d-]+","payout-1",.*,10\.00,"expected"/);
  });

  test('no text in a report can be taken for a formula', () => {
    expect(csvLine(['=A1', ' +1', '-1+1', '@x', '\t1', 'a;=b', 'say "hi"', '-12.50', undefined])).toBe(
      `"'=A1","' +1","'-1+1","'@x","'\t1","a;'=b","say ""hi""",-12.50,\r\n`,
    );
  });
});
