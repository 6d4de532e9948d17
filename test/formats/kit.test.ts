import { expect, test } from 'vitest';
import { iso6346 } from '../../shared/formats/kit/check-digits.ts';
import { clockTime, fromDDMMM, fromYYMMDD, withTime } from '../../shared/formats/kit/dates.ts';
import { readDecimal, sumDecimals } from '../../shared/formats/kit/money.ts';

test('a date without a year takes the one on the right side of its reference', () => {
  const cases = [
    ['05JAN', '2025-12-20', 'after'],
    ['19DEC', '2025-12-20', 'after'],
    ['28DEC', '2026-01-03', 'before'],
    ['29FEB', '2027-06-01', 'after'],
    ['05JAN'],
    ['31APR'],
  ];
  expect(cases.map((args) => fromDDMMM(...args))).toEqual([
    '2026-01-05',
    '2025-12-19',
    '2025-12-28',
    '2028-02-29',
    '--01-05',
    undefined,
  ]);
  expect([fromYYMMDD('250229'), fromYYMMDD('700101'), fromYYMMDD('300101', 2026)]).toEqual([
    undefined,
    '1970-01-01',
    '1930-01-01',
  ]);
});

test("the airlines' times are read on a 24-hour clock", () => {
  expect(['0714', '715A', '1015P', '1205A', '1205P', '12N', '12M', '2460', '1315P'].map(clockTime)).toEqual([
    '07:14:00',
    '07:15:00',
    '22:15:00',
    '00:05:00',
    '12:05:00',
    '12:00:00',
    '00:00:00',
    undefined,
    undefined,
  ]);
  expect(withTime('2025-12-31', clockTime('2400'))).toBe('2026-01-01T00:00:00');
});

test('decimals are exact', () => {
  expect(sumDecimals(['0.1', '0.20', '-9007199254740993'])).toBe('-9007199254740992.70');
  expect(['007.50', '-.5', '-0.00', '1,5', '', '1e3'].map(readDecimal)).toEqual([
    '7.50',
    '-0.5',
    '0.00',
    undefined,
    undefined,
    undefined,
  ]);
});

test("ISO 6346's own example has the check digit 3", () => expect(iso6346('CSQU305438')).toBe(3));
