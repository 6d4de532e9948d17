import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { airOf, csiOfDeals, hotOfDay } from '../../examples/sources/week.ts';
import { RefusedError, reconcile } from '../../shared/library/index.ts';
import { hotdrop, jsonLines, scratch, scratchFile } from '../support/command.ts';
import { withoutTrailer } from '../support/files.ts';
import { sale } from './support.ts';

const air = (...deals) => Buffer.from(deals.map(airOf).join(''));
const hot = (number, ...deals) => Buffer.from(hotOfDay(deals[0].date, number, deals));
const edited = (file, from, to) => Buffer.from(String(file).replace(from, to));

async function outcomes(left, right, options) {
  return [...(await reconcile(left, right, options)).lines()].map(({ outcome }) => outcome);
}

describe('netting', () => {
  test('a HOT that is given twice, or again for the billing period, counts once', async () => {
    const daily = hot(1, sale(1));
    const billing = edited(daily, /^(BCH.{20})D/m, '$1F');
    expect(billing.equals(daily)).toBe(false);
    expect(await outcomes(air(sale(1)), [daily, daily, billing])).toEqual(['matched']);
  });

  test('a ticket in two HOTs of one series is billed twice', async () => {
    expect(await outcomes(air(sale(1)), [hot(1, sale(1)), hot(2, sale(1))])).toEqual(['duplicate']);
  });

  test('a later HOT with the same number replaces the earlier one, in either order', async () => {
    const wrong = hot(1, sale(1, { fare: 99_000 }), sale(2));
    const corrected = edited(hot(1, sale(1)), /^(BFH.*260112)2300/, '$12359');
    expect(await outcomes(air(sale(1)), [wrong, corrected])).toEqual(['matched']);
    expect(await outcomes(air(sale(1)), [corrected, wrong])).toEqual(['matched']);
  });

  test('a void that names a conjunction number cancels the set', async () => {
    const set = sale(1, { isConjunction: true });
    const voidOfSecond = { ...set, kind: 'void', number: String(Number(set.number) + 1), isConjunction: false };
    expect(await outcomes(air(set, voidOfSecond), hot(1, set))).toEqual(['void-on-one-side']);
  });
});

describe('matching', () => {
  test('tolerances hold for their own currency, up to and including their size', async () => {
    const sides = [air(sale(1)), hot(1, sale(1, { fare: 10_005 }))];
    const within = (amounts) => outcomes(...sides, { tolerance: { amounts } });
    expect([await within({ EUR: '0.05' }), await within({ EUR: '0.04' }), await within({ USD: '9' })].flat()).toEqual([
      'matched',
      'differs',
      'differs',
    ]);
    const { bridges } = await reconcile(...sides, { tolerance: { amounts: { EUR: '0.05' } } });
    expect(bridges).toEqual([
      { currency: 'EUR', left: '120.00', steps: [{ outcome: 'matched', count: 1, amount: '0.05' }], right: '120.05' },
    ]);
  });

  test('dates may differ by the days that are allowed', async () => {
    const sides = [air(sale(1)), hot(1, sale(1, { date: '2026-01-14' }))];
    const within = (days) => outcomes(...sides, { tolerance: { days } });
    expect([await within(1), await within(2)].flat()).toEqual(['differs', 'matched']);
  });

  test('a value that one source lacks is no difference', async () => {
    expect(await outcomes(edited(air(sale(1)), /^(?:FM|FP).*\r?\n?/gm, ''), hot(1, sale(1)))).toEqual(['matched']);
  });

  test('a CSI matches whatever the last digits of its card are', async () => {
    const deal = sale(1, { approval: '604101' });
    const charged = csiOfDeals(deal.date, [deal]);
    const tokenized = charged.replace('4111111111111111', '4111111111119876');
    expect(tokenized).not.toBe(charged);
    expect(await outcomes(hot(1, deal, sale(2)), Buffer.from(tokenized))).toEqual(['matched']);
  });

  test('a finding keeps its id when the sides are swapped, and not when an amount changes', async () => {
    const idOf = async (left, right) => (await reconcile(left, right)).findings[0].id;
    const [sold, billed] = [air(sale(1)), hot(1, sale(1, { fare: 11_000 }))];
    expect(await idOf(billed, sold)).toBe(await idOf(sold, billed));
    expect(await idOf(sold, hot(1, sale(1, { fare: 12_000 })))).not.toBe(await idOf(sold, billed));
  });

  test('a refused file is never taken for an empty one', async () => {
    const cut = Buffer.from(withoutTrailer(String(hot(2, sale(2)))));
    await expect(reconcile(air(sale(1)), [hot(1, sale(1)), cut])).rejects.toThrow(RefusedError);
  });
});

describe('the command', () => {
  const WEEK = ['reconcile', '--left', 'examples/week/gds', '--right', 'examples/week/bsp'];

  test('prints the bridge, then the findings by size, and fails while there are any', async () => {
    const { code, stdout } = await hotdrop(WEEK);
    expect(code).toBe(1);
    // The gaps are 401.50, 321.50, 261.50, 141.50, 25.00 and 3.20.
    expect(stdout.match(/^\d{13} +sale +[\w-]+/gm).map((row) => row.split(/ +/)[2])).toEqual([
      'only-right',
      'void-on-one-side',
      'only-left',
      'duplicate',
      'differs',
      'differs',
    ]);
    expect(readFileSync('docs/reconciliation.md', 'utf8')).toContain(stdout);
  });

  test('gives every line with the file and the event of both sides', async () => {
    const out = join(scratch(), 'week.csv');
    const lines = jsonLines((await hotdrop([...WEEK, '--json', '--not-due', '--out', out])).stdout);
    const { left, right } = lines.find(({ number }) => number === '9992400300050');
    const events = jsonLines(
      (await hotdrop(['parse', `examples/week/gds/${left.file}`, `examples/week/bsp/${right.file}`])).stdout,
    );
    expect(events.filter(({ subject }) => subject === '9992400300050').map(({ id }) => id)).toEqual([
      left.eventId,
      right.eventId,
    ]);
    expect(readFileSync(out, 'utf8').trim().split('\n')).toHaveLength(1 + lines.length);
  });

  test('succeeds where all matches, and names a file that it cannot use', async () => {
    const [sold, billed] = [scratchFile('a.air', air(sale(1))), scratchFile('a.hot', hot(1, sale(1)))];
    const against = (...right) => hotdrop(['reconcile', '--left', sold, '--right', ...right]);
    const [agreed, refused, other] = await Promise.all([
      against(billed),
      against(billed, scratchFile('b.hot', withoutTrailer(String(hot(2, sale(2)))))),
      against('examples/files/passengers.edi'),
    ]);
    expect([agreed.code, refused.code, refused.stdout, other.code]).toEqual([0, 1, '', 1]);
    expect(refused.stderr).toMatch(/Nothing was compared.*b\.hot: quarantined/s);
    expect(other.stderr).toMatch(/Expected tickets.*passengers\.edi/);
  });
});
