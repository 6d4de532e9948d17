import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { excerptOf } from '../../console/excerpt/index.ts';
import { locationOf } from '../../console/routes/files.ts';
import { PASSWORDS } from '../../examples/sources/dakosy.ts';
import { writeCsi } from '../../examples/sources/dish/csi-writer.ts';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { edifactFile, edifactMessage, x12File, x12Set } from '../../examples/sources/edi/edi-writer.ts';
import { writeAir } from '../../examples/sources/gds/air.ts';
import { ACCESS_CODE, MESSAGES, PRICES } from '../../examples/sources/spec2000.ts';
import { inspect } from '../../shared/library/index.ts';
import { bufferSource } from '../../shared/reading/source.ts';
import { miscounted, salesHot, withoutTrailer } from '../support/files.ts';

/** It fails the Luhn check, and no seven of its digits stand anywhere else. */
const CARD = '4539718263904417';
const [PASSWORD, AUTHORIZATION, CRYPTOGRAM] = ['Zq8Wx3Kv5J', 'Hy6Tn2Rb9M', 'jB7kQw2ZxV9mLp4RtY8c'];

const example = (name) => readFileSync(`examples/files/${name}`, 'latin1');
const withCard = (name) => example(name).replace(/4111111111111111|4111111111111112/g, CARD);
const twice = (write) => write(1) + write(2);

const FILES = {
  hot: hotOf([
    {
      number: '9992400000101',
      fare: 10_000,
      paymentText: [`${'X'.repeat(38)}CCVI${CARD.slice(0, 8)}`, `${CARD.slice(8)}/1228`],
      payments: [{ FPTP: 'CCVI', FPAM: 10_000, FPAC: CARD }],
      records: [
        ['BCC83', { CASN: 1, CATI: CRYPTOGRAM }],
        ['BCX83', { CASN: 1, TDSD: CRYPTOGRAM }],
      ],
    },
  ]),
  csi: writeCsi({
    invoices: [
      {
        batches: [
          {
            agent: '57200006',
            transactions: [
              { number: '9992400000401', amount: 100, card: CARD, records: [['CAX', { CASN: 1, TDSD: CRYPTOGRAM }]] },
            ],
          },
        ],
      },
    ],
  }),
  ret: withCard('agent-report.ret'),
  mir: withCard('galileo-mir.txt'),
  air: withCard('amadeus.air'),
  iur: withCard('sabre.iur'),
  cargo: withCard('air-cargo.txt'),
  x12: twice((control) =>
    x12File([x12Set('322', 1, [`N9*PSM*${CARD}`])], { control, password: PASSWORD }).replace(
      ' '.repeat(10),
      AUTHORIZATION,
    ),
  ),
  edifact: twice((control) =>
    edifactFile(
      [
        edifactMessage('INVOIC:D:96A:UN', 1, [
          `FOP+CC::100:VI:${CARD}:1228`,
          `FTX+AAI+++${CARD.slice(0, 8)}:${CARD.slice(8)}`,
        ]),
      ],
      {
        control,
        password: PASSWORD,
      },
    ).replace('UNH', `UNG+INVOIC+A+B+260115:0830+1+UN+D:96A+${AUTHORIZATION}'\nUNH`),
  ),
  dakosy: example('presentation.gm01') + example('container-movements.ct01'),
  'dakosy receipt': example('presentation.gm01').replace('GM01RZHH', '*/*/RZHH'),
  'spec2000 batch': PRICES,
  'spec2000 messages': MESSAGES,
};

const runsOf = (secret, length) =>
  Array.from({ length: secret.length - length + 1 }, (_, i) => secret.slice(i, i + length));
const TELLING = [
  ...runsOf(CARD, 7),
  ...[PASSWORD, AUTHORIZATION, CRYPTOGRAM, PASSWORDS, ACCESS_CODE].flatMap((secret) => runsOf(secret, 5)),
];

async function excerpts(text, places = []) {
  const bytes = Buffer.from(text, 'latin1');
  const [{ file, issues }] = await inspect(bytes);
  const locations = [
    ...issues.slice(0, 6).flatMap((issue) => locationOf(issue) ?? []),
    ...places.map((offset) => ({ offset })),
  ];
  return Promise.all(locations.map((location) => excerptOf(bufferSource(bytes), file.format, location, issues)));
}

const textOf = ({ lines }) => lines.map(({ before, marked, after }) => before + marked + after);

/** Looks at the file from its issues, and from wherever a secret stands. */
async function leaksOf(text) {
  const places = [...new Set(TELLING.map((run) => (text.lastIndexOf(run) >> 7) << 7).filter((at) => at >= 0))];
  const shown = (await excerpts(text, [0, ...places, text.length])).map((excerpt) => textOf(excerpt).join('\n'));
  return shown.filter((lines) => TELLING.some((run) => lines.replace(/[\s:]/g, '').includes(run)));
}

const wrapped = (text, width) => text.replace(new RegExp(`[^\\r\\n]{${width}}`, 'g'), '$&\r\n');

describe.each(Object.entries(FILES))('the secrets of %s stay hidden', (_, text) => {
  const secrets = TELLING.map((run) => text.indexOf(run)).filter((at) => at >= 0);

  test('as it is, on one line, wrapped, and where its format is unknown', async () => {
    expect(secrets).not.toEqual([]);
    const oneLine = text.replace(/[\r\n]/g, '');
    const widths = [7, 23, 50, 64, 80];
    for (const variant of [
      text,
      oneLine,
      `%PDF${text}`,
      ...widths.flatMap((n) => [wrapped(text, n), wrapped(oneLine, n)]),
    ])
      expect(await leaksOf(variant)).toEqual([]);
  });

  test('when it is cut off or damaged near a secret', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...secrets),
        fc.integer({ min: -70, max: 12 }),
        fc.constantFrom(0, 1, 1, 3, Number.POSITIVE_INFINITY),
        fc.constantFrom('', '', '9', ' ', '\n'),
        async (secret, distance, lost, added) => {
          const at = Math.max(0, secret + distance);
          expect(await leaksOf(text.slice(0, at) + added + text.slice(at + lost))).toEqual([]);
        },
      ),
      { seed: 9, numRuns: Number(process.env.FUZZ_RUNS ?? 60), endOnFailure: true },
    ));
});

test('a card is hidden wherever the edge of an excerpt cuts it', async () => {
  const text = writeAir([`RM ${`${CARD} PAID `.repeat(400)}`]);
  const shown = await excerpts(
    text,
    Array.from({ length: 22 }, (_, i) => 4000 + i),
  );
  expect(
    shown
      .slice(-22)
      .flatMap(textOf)
      .filter((line) => !/^…[• A-Z]+…$/.test(line)),
  ).toEqual([]);
  expect(textOf(shown.at(-1))[0]).toContain(`PAID ${'•'.repeat(16)} PAID`);
});

test('an access code that has strayed into a record is hidden, with all around it', async () => {
  const [excerpt] = await excerpts(PRICES.replace('BRACKET', `X${ACCESS_CODE}`));
  expect(excerpt.isHidden).toBe(true);
  expect(textOf(excerpt).join('')).toMatch(/^[• /]+$/);
});

test.each([
  ['a fixed-width field', miscounted(salesHot(2)), 4, 'BKT0000000406000001  ', '009'],
  [
    'a field of a file without line ends',
    miscounted(salesHot(2)).replaceAll('\n', ''),
    4,
    'BKT0000000406000001  ',
    '009',
  ],
  ['an X12 element', x12File([x12Set('999', 1, [])]).replace('GE*1', 'GE*77'), 5, 'GE*', '77'],
  [
    'an EDIFACT element',
    edifactFile([edifactMessage('INVOIC:D:96A:UN', 1, [])]).replace('UNZ+1+1', 'UNZ+1+88'),
    4,
    'UNZ+1+',
    '88',
  ],
])('%s is marked among its neighbours', async (_, text, number, before, marked) => {
  const lines = (await excerpts(text))
    .map((excerpt) => excerpt.lines)
    .find((some) => some.some((line) => line.marked === marked));
  expect(lines.filter(({ isFaulty }) => isFaulty)).toMatchObject([{ number, before, marked }]);
  expect(lines.slice(0, 3).map((line) => line.number)).toEqual([1, 2, 3]);
});

test('a SPEC2000 command stays readable beside its access code', async () => {
  const [excerpt] = (await excerpts(MESSAGES, [MESSAGES.indexOf('P1UPDATE')])).slice(-1);
  expect(textOf(excerpt)).toContain('P1UPDATE/SPL 7Z412/ACC ••••••••/');
});

test('a missing trailer shows the last records and the end of the file', async () => {
  const [excerpt] = await excerpts(withoutTrailer(salesHot(1)));
  expect(excerpt.isAtEnd).toBe(true);
  expect(textOf(excerpt).map((line) => line.slice(0, 3))).toEqual(['BKP', 'BOT', 'BOT', 'BCT']);
});
