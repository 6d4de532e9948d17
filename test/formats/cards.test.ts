import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { excerptOf } from '../../console/excerpt/index.ts';
import { FORMAT_IDS } from '../../events/names.ts';
import {
  maskAcross,
  maskCardNumber,
  maskPaymentText,
  maskText,
  maskUnparsed,
  maskValue,
} from '../../shared/formats/kit/cards.ts';
import { loadLayout, parse } from '../../shared/library/index.ts';
import { safeName } from '../../shared/reading/file-names.ts';
import { bufferSource } from '../../shared/reading/source.ts';
import { NOTES_LAYOUT, SLOTS, typedCards } from '../support/cards.ts';

const SEED = 20_260_118;
const RUNS = Number(process.env.FUZZ_RUNS ?? 1200);

describe('the scanner', () => {
  test.each([
    ['PAID 4111111111111111 OK', 'PAID 411111******1111 OK'],
    ['4111 1111 1111 1111 1228', '4111 11** **** 1111 1228'],
    ['REF 12 5555-5555-5555-4444', 'REF 12 5555-55**-****-4444'],
    ['4012  8888  8888  1881', '4012  88**  ****  1881'],
    ['4012/8888/8888/1881', '4012/88**/****/1881'],
    ['4012–8888–8888–1881', '4012–88**–****–1881'],
    ['401 288 888 888 1881', '401 288 *** *** 1881'],
    ['40 12 88 88 88 88 18 81', '40 12 88 ** ** ** 18 81'],
    ['AMEX 3782 822463 10005 12/28 1234', 'AMEX 3782 82**** *0005 12/28 ****'],
    ['X2223003122003222Y', 'X222300******3222Y'],
    ['41111111111111111228', '411111******1111****'],
    ['4012 8888 8888 18811228', '4012 88** **** 1881****'],
    ['REF 904111111111111111099', 'REF 90411111******1111099'],
    ['CCVI4222222222222/1228', 'CCVI422222***2222/1228'],
    ['CCTP122000000000004', 'CCTP122000*****0004'],
    ['PAID WITH 122000000000003', 'PAID WITH 122000*****0003'],
    ['30569309025904', '305693****5904'],
    ['VI4012888888881881/1228/737', 'VI401288******1881/1228/***'],
    ['4012888888881881 EXP DEC28 CODE 737', '401288******1881 EXP DEC28 CODE ***'],
    ['4012888888881881/737/1228', '401288******1881/***/1228'],
    ['VIXXXXXXXXXXXX1881/1228/737', 'VIXXXXXXXXXXXX1881/1228/***'],
    ['CVV2: 737, cid 1234', 'CVV2: ***, cid ****'],
    ['CVV NO 737, CCV 737, C.V.C. 737', 'CVV NO ***, CCV ***, C.V.C. ***'],
    ['Security number is 737', 'Security number is ***'],
  ])('%s becomes %s', (text, masked) => expect(maskText(text)).toBe(masked));

  // Each of the long numbers holds a stretch with a scheme's range and length that passes the Luhn check.
  test.each([
    ['a ticket number', 'TKT 4222222222222'],
    ['a ticket of the airline CA', 'CA 9992400000101'],
    ['a conjunction ticket', 'TKT 555-5555555554-444'],
    ['an air waybill and a reference', 'AWB 555-55555555 54444'],
    ['sixteen digits that fail the check', 'BL 4111111111111112'],
    ['an SSCC', 'SSCC 00341111111111111116'],
    ['a movement reference number', 'MRN 26DE30569309025904'],
    ['an ATLAS number', 'REG ATB411111111111111100'],
    ['a date and times', '2026-01-15 0930 1745'],
    ['amounts', 'FARES 4111.11 1111.11 11.11'],
    ['a phone number', 'TEL +41 111 111 1111 1111'],
    ['an aircraft, and a flight of Cargolux', 'BOEING 737 CV737'],
    ['a word that ends like a label', 'ACID 1234'],
  ])('%s stays', (_what, text) => expect(maskText(text)).toBe(text));

  test('a payment and a card field need no Luhn check, and keep their amounts and approval codes', () => {
    expect(maskPaymentText('INV 4111111111111112')).toBe('INV 411111******1112');
    expect(maskPaymentText('CCVI4111111111111111/1228/A731904')).toBe('CCVI411111******1111/1228/A731904');
    expect(maskPaymentText('CCVI4111111111111111 400')).toBe('CCVI411111******1111 400');
    expect(['123456789012', 'XXXXXXXXXXXX1111', '4111111111111111/1228/737'].map(maskCardNumber)).toEqual([
      '123456**9012',
      'XXXXXXXXXXXX1111',
      '411111******1111/****/***',
    ]);
  });

  test('columns may touch a card, and a reference is not searched for one', () => {
    expect(maskUnparsed('0000041111111111111110000')).toBe('00000411111******11110000');
    expect(maskValue('9400041111111111111110')).toBe('9400041111111111111110');
  });

  test('lines keep their padding', () => {
    expect(maskAcross(['CCVI40128888   ', '  88881881/12', '28/7', '37'])).toEqual([
      'CCVI401288**   ',
      '  ****1881/12',
      '28/*',
      '**',
    ]);
  });

  test("a file's name loses its card", () => {
    expect(safeName('sales_4012888888881881122028.txt')).toBe('sales_401288******1881******.txt');
  });
});

function leavesOf(value, path = '', leaves = new Map()) {
  if (typeof value === 'string') leaves.set(path, value);
  else if (value) for (const [key, inner] of Object.entries(value)) leavesOf(inner, `${path}/${key}`, leaves);
  return leaves;
}

const LAYOUTS = [await loadLayout(NOTES_LAYOUT)];

/** All that reading a file gives, but for the ids, which are digests of it. */
async function outputOf(file, name) {
  const output = [];
  const onReport = ({ file: { name }, issues }) => output.push({ name, issues });
  for await (const { subject, data } of parse(Buffer.from(file, 'latin1'), {
    name,
    lenient: true,
    layouts: LAYOUTS,
    onReport,
  }))
    output.push(JSON.parse(JSON.stringify({ ...data, subject, file: undefined })));
  return leavesOf(output);
}

/** The texts of one output in which a digit shows that the other has otherwise. */
const leaksOf = (one, other) =>
  [...one].filter(([path, text]) =>
    [...text].some((c, i) => /\d\d/.test(c + other.get(path)?.[i]) && c !== other.get(path)[i]),
  );

test('the last group of a card is not taken for another card when its expiry is run on', async () => {
  const output = await outputOf(SLOTS['amadeus-air FP wrapped'](['CARD 1913  74889  843957082029-626']));
  expect([...output.values()]).toContain('CARD 1913  74***  **3957******-***');
});

test('every format has free text to test, and each shows in the events', async () => {
  expect(new Set(Object.keys(SLOTS).map((name) => name.split(' ')[0]))).toEqual(new Set(FORMAT_IDS));
  for (const [name, write] of Object.entries(SLOTS))
    expect.soft([...(await outputOf(write(['PAID 7391']))).values()].join(), name).toContain('PAID 7391');
});

test('no digit of the output depends on the middle of a card or on its code', { timeout: 0 }, async () => {
  const property = fc.asyncProperty(fc.constantFrom(...Object.keys(SLOTS)), typedCards, async (slot, { spellings }) => {
    const files = spellings.map(SLOTS[slot]);
    fc.pre(files[0] !== undefined);
    const names = spellings.map((lines) => `sales_${lines.join('').replaceAll('/', '_')}.txt`);
    const [one, other] = [await outputOf(files[0], names[0]), await outputOf(files[1], names[1])];
    expect(leaksOf(one, other)).toEqual([]);
  });
  await fc.assert(property, { seed: SEED, numRuns: RUNS });
});

test("nor does any digit of the console's excerpt of the raw file", { timeout: 0 }, async () => {
  const property = fc.asyncProperty(fc.constantFrom(...Object.keys(SLOTS)), typedCards, async (slot, { spellings }) => {
    const files = spellings.map(SLOTS[slot]);
    fc.pre(files[0] !== undefined);
    const offset = [...files[0]].findIndex((character, i) => character !== files[1][i]);
    const [one, other] = await Promise.all(
      files.map((file) => excerptOf(bufferSource(Buffer.from(file, 'latin1')), slot.split(' ')[0], { offset }, [])),
    );
    expect(leaksOf(leavesOf(one), leavesOf(other))).toEqual([]);
  });
  await fc.assert(property, { seed: SEED, numRuns: Math.ceil(RUNS / 10), endOnFailure: true });
});
