import { expect, test } from 'vitest';
import { csi, hot, MASTERCARD, memo, refund, sale, VISA, voiding } from './files.ts';
import { openWorld } from './memory.ts';

const [CARD, CASH] = [sale(1, 14, { [VISA]: 40_000 }), sale(2, 14, { cash: 15_000 })];
const FRANKFURT = { BSPI: 'FRA', ISOC: 'DE' };

const decide = (action, code) => (world) => world.decide(action, code);
const configure = (changes) => (world) => world.configure(changes);
const corrected = (first, second, corrects) => async (world) =>
  world.publish(second, corrects(await world.publish(first)));

// A cut-off follows each round. `net` is what the live gateway took in euros, and `open` lists the exceptions at the end.
const HISTORIES = {
  'a captured sale is corrected to cash': {
    rounds: [
      [async (world) => (world.first = await world.publish(hot(14, [CARD]))), csi(14, [CARD])],
      [(world) => world.publish(hot(14, [{ ...CARD, pays: { cash: 40_000 } }]), { supersedes: [world.first] })],
      [decide('accept')],
    ],
    net: 400,
    open: ['withdrawn'],
  },
  'a sale of the CSI is voided in the HOT': {
    rounds: [[hot(14, [CARD]), csi(14, [CARD]), hot(15, [voiding(1, 15)])]],
    net: 0,
  },
  'voids come before their sales': {
    cards: 'hot',
    rounds: [[hot(15, [voiding(1, 15), voiding(2, 15)]), hot(14, [CARD, CASH])]],
    net: 0,
  },
  'a declined sale is refunded': {
    answer: ({ type }) => type === 'authorize' && 'declined',
    rounds: [[csi(14, [CARD]), csi(15, [refund(1, 15, { [VISA]: 40_000 })])]],
    net: 0,
    open: ['declined', 'original-pending'],
  },
  'voided sales are refunded': {
    cards: 'hot',
    rounds: [
      [hot(14, [CARD, CASH]), hot(15, [voiding(1, 15), voiding(2, 15)])],
      [
        hot(16, [
          refund(1, 16, { [VISA]: 40_000 }, { code: 'RFNC' }),
          refund(2, 16, { cash: 15_000 }, { code: 'RFNC' }),
        ]),
      ],
      [decide('accept')],
    ],
    net: 0,
    open: ['exceeds-capture', 'exceeds-capture'],
  },
  'a refund names another card': {
    rounds: [
      [csi(14, [CARD])],
      [csi(20, [refund(1, 20, { [MASTERCARD]: 10_000 })])],
      [csi(21, [refund(1, 21, { [VISA]: 40_000 })])],
    ],
    net: 0,
    open: ['exceeds-capture'],
  },
  'a refund draws on a sale and its exchange': {
    cards: 'hot',
    rounds: [
      [hot(14, [CARD])],
      [hot(15, [sale(3, 15, { [VISA]: 7000 }, { exchanges: 1 })])],
      [hot(16, [refund(3, 16, { [VISA]: 47_000 })])],
    ],
    net: 0,
  },
  'both numbers of an even exchange are refunded': {
    cards: 'hot',
    rounds: [
      [hot(14, [CARD])],
      [hot(15, [sale(3, 15, {}, { exchanges: 1 })])],
      [hot(16, [refund(3, 16, { [VISA]: 40_000 })])],
      [hot(17, [refund(1, 17, { [VISA]: 40_000 })])],
    ],
    net: 0,
    open: ['exceeds-capture'],
  },
  'one coupon is refunded in cash on two days': {
    rounds: [
      [hot(14, [CASH])],
      [hot(15, [refund(2, 15, { cash: 15_000 })])],
      [hot(16, [refund(2, 16, { cash: 15_000 })])],
    ],
    net: 0,
    open: ['exceeds-capture', 'repeated'],
  },
  'one sale is never answered': {
    answer: ({ documents }) => documents[0].endsWith('3') && 'silent',
    rounds: [
      [csi(14, [CARD])],
      [csi(15, [sale(3, 15, { [VISA]: 9000 }), refund(1, 15, { [VISA]: 40_000 })])],
      [csi(16, [sale(4, 16, { [VISA]: 2000 }), refund(9, 16, { [VISA]: 500 })])],
    ],
    net: 15,
    open: ['unanswered'],
  },
  'a mistyped merchant id is mended': {
    merchantId: 'typo',
    answer: ({ merchantId }) => merchantId === 'typo' && 'declined',
    rounds: [[hot(14, [CASH])], [configure({ merchantId: 'sales' }), decide('accept'), hot(20, [CASH])]],
    net: 150,
  },
  'a partner goes from trial to live': {
    live: false,
    rounds: [
      [hot(14, [CASH]), csi(14, [CARD])],
      [configure({ live: true }), hot(20, [CASH]), csi(15, [refund(1, 15, { [VISA]: 40_000 })])],
    ],
    net: 150,
    open: ['exceeds-capture'],
  },
  'two BSPs use one memo number': {
    rounds: [[hot(14, [memo(7, 14, 3000)]), hot(14, [memo(7, 14, 3000)], FRANKFURT)]],
    net: 60,
  },
  'an incomplete sale is accepted, and voided': {
    rounds: [
      [hot(14, [{ ...CASH, passenger: undefined }])],
      [decide('accept', 'incomplete'), hot(15, [voiding(2, 15)])],
    ],
    net: 0,
  },
  'two CSIs of one day hold equal refunds': {
    rounds: [
      [csi(14, [CARD])],
      [csi(15, [refund(1, 15, { [VISA]: 5000 })])],
      [csi(15, [refund(1, 15, { [VISA]: 5000 }), sale(3, 15, { [VISA]: 200 })])],
    ],
    net: 352,
    open: ['repeated'],
  },
  'numbers come again after three years': {
    rounds: [
      [hot('230114', [sale(1, '230114', { cash: 8000 }), sale(2, '230114', { cash: 8000 })])],
      [hot(14, [sale(1, 14, { cash: 8000 }), CASH])],
    ],
    net: 390,
  },
  'one of two logical files is corrected': {
    rounds: [
      [
        corrected(
          hot(14, [CASH]) + hot(14, [sale(3, 14, { cash: 6000 })], FRANKFURT),
          hot(14, [sale(2, 14, { cash: 14_000 })]),
          (fileId) => ({
            replaces: [{ fileId, from: 0, to: 0 }],
          }),
        ),
      ],
    ],
    net: 200,
  },
  'a refund is cancelled in its own file': {
    cards: 'hot',
    rounds: [[hot(14, [CARD])], [hot(15, [refund(1, 15, { [VISA]: 40_000 }), voiding(1, 15, 'CANR')])]],
    net: 400,
  },
  'the file of the period repeats those of its days': {
    cards: 'hot',
    rounds: [
      [hot(14, [CARD, CASH, memo(7, 14, 3000)])],
      [hot(15, [refund(2, 15, { cash: 5000 })])],
      [hot(20, [CARD, CASH, memo(7, 14, 3000), refund(2, 15, { cash: 5000 })])],
    ],
    net: 530,
  },
  'a card sale is in both HOT and CSI': { rounds: [[hot(14, [CARD]), csi(14, [CARD])]], net: 400 },
  'a refund comes before its sale': {
    rounds: [[csi(15, [refund(1, 15, { [VISA]: 10_000 })]), csi(14, [CARD])]],
    net: 300,
  },
  'a refund comes a cut-off before its sale': {
    rounds: [[csi(15, [refund(1, 15, { [VISA]: 10_000 })])], [csi(14, [CARD])]],
    net: 300,
  },
  'the last of three refunds is too much': {
    rounds: [
      [csi(14, [CARD])],
      [17, 16, 15].map((day, i) => csi(day, [refund(1, day, { [VISA]: [100, 25_000, 15_000][i] })])),
    ],
    net: 0,
    open: ['exceeds-capture'],
  },
  'cards come from the HOT, and then from the CSI': {
    cards: 'hot',
    rounds: [[hot(14, [CARD])], [configure({ cards: 'csi' }), csi(14, [CARD])]],
    net: 400,
  },

  'the first release superseded a whole upload for one of its logical files': {
    rounds: [
      [
        corrected(
          hot(14, [CASH]) + hot(14, [sale(3, 14, { cash: 6000 })], FRANKFURT),
          hot(14, [sale(2, 14, { cash: 14_000 })]),
          (id) => ({
            supersedes: [id],
          }),
        ),
      ],
    ],
    net: 200,
  },
  'a voided sale was captured, and its reversal gives the money back': {
    rounds: [
      [hot(14, [CARD]), csi(14, [CARD])],
      [hot(15, [voiding(1, 15)])],
      [csi(16, [refund(1, 16, { [VISA]: 40_000 }, { code: 'RFNC' })])],
    ],
    net: 0,
  },
  'a refund does not mend a capture that was corrected to cash': {
    cards: 'hot',
    rounds: [
      [hot(14, [CARD])],
      [hot(15, [{ ...CARD, pays: { cash: 40_000 } }]), hot(16, [refund(1, 16, { [VISA]: 40_000 })])],
    ],
    net: 0,
    open: ['changed-payment', 'withdrawn'],
  },
  'a refund to another card is accepted, and leaves less for the next': {
    rounds: [
      [csi(14, [CARD])],
      [csi(20, [refund(1, 20, { [MASTERCARD]: 10_000 })])],
      [decide('accept', 'other-card')],
      [csi(21, [refund(1, 21, { [VISA]: 40_000 })])],
    ],
    net: 300,
    open: ['exceeds-capture'],
  },
  'HOT and CSI disagree before anything is sent, and both are accepted': {
    rounds: [[hot(14, [{ ...CARD, pays: { cash: 40_000 } }]), csi(14, [CARD])], [decide('accept')], [decide('accept')]],
    net: 400,
    open: ['withdrawn'],
  },
  'a ticket number comes again within a year': {
    rounds: [[hot(14, [CASH])], [hot('260501', [sale(2, '260501', { cash: 15_000 })])]],
    net: 150,
    open: ['repeated'],
  },
  'a cancellation does not say which of two refunds it means': {
    rounds: [
      [hot(14, [CASH])],
      [
        hot(15, [
          refund(2, 15, { cash: 5000 }),
          refund(2, 15, { cash: 4000 }, { coupons: '2' }),
          voiding(2, 15, 'CANR'),
        ]),
      ],
    ],
    net: 150,
    open: ['withdrawn', 'withdrawn'],
  },
  'a conjunction is refunded under its second number, by a refund with a number of its own': {
    rounds: [
      [hot(14, [{ ...CASH, legs: Array(5).fill(['AMS', 'PRG']) }])],
      [hot(15, [refund(50, 15, { cash: 10_000 }, { of: 3 })])],
      [hot(16, [refund(2, 16, { cash: 10_000 })])],
    ],
    net: 50,
    open: ['exceeds-capture'],
  },
  'the exchange of a ticket from before our time is refunded in full': {
    cards: 'hot',
    rounds: [
      [hot(15, [sale(3, 15, { [VISA]: 7000 }, { exchanges: 1 })])],
      [hot(16, [refund(3, 16, { [VISA]: 47_000 })])],
      [decide('accept')],
    ],
    net: -400,
  },
};

test.each(Object.entries(HISTORIES))('%s', async (_, { rounds, net, open = [], ...options }) => {
  const world = openWorld(options);
  for (const steps of rounds) {
    for (const step of steps) await (typeof step === 'function' ? step(world) : world.publish(step));
    await world.cutOff();
  }
  expect({ net: world.net(), open: await world.codes(), errors: world.errors }).toEqual({ net, open, errors: [] });
});
