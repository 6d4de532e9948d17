import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LAYOUTS as CSI } from '../../shared/formats/dish/csi/layouts.ts';
import { LAYOUTS as HOT } from '../../shared/formats/dish/hot/layouts.ts';
import { LAYOUTS as RET } from '../../shared/formats/dish/ret/layouts.ts';
import { parse } from '../../shared/library/index.ts';

const LAYOUTS = {
  hot: (line) => HOT[230].get(line.slice(0, 3) + line.slice(11, 13)),
  ret: (line) => RET[230].get(`IT0${line[0]}`),
  csi: (line) => CSI.get(line.slice(0, 3)),
};

const COMMISSION = 'The base and the rounding of a commission differ by market and contract';
const COUPON_VALUE = "A coupon's value is the airline's own proration, which need not add up to the fare";
const CALCULATION = 'A fare calculation is text, in neutral units and with surcharges and discounts of its own';
const SERVICE = 'The price of a service is stated once, and is part of no sum';
/** The test proves this reason: the change must leave every record as it was. */
const UNUSED = 'No record takes this amount';

/** The amounts that cannot be checked. A pattern sees the layout and field, or the line with `^` in the amount. */
const UNCHECKED = {
  'daily.hot': [
    [/NTFA/, 'The net fare is agreed apart, and is part of no sum'],
    [/APBC/, UNUSED],
    [/EMCV/, COUPON_VALUE],
  ],
  'agent-report.ret': [
    [/TMFA/, 'A RET states no fare: it is what the taxes leave of the total'],
    [/COAM|TOCA/, COMMISSION],
    [/APBC|AEBA/, UNUSED],
    [/EMCV/, COUPON_VALUE],
  ],
  'card-sales.csi': [[/TMFA/, "A CSI states no fare, and its total is one card's share of the document"]],
  'settlement-day-1.csi': [],
  'settlement-day-2.csi': [],
  'amadeus.air': [
    [/^U-/, SERVICE],
    [/^FM/, COMMISSION],
  ],
  'galileo-mir.txt': [
    [/^A09/, CALCULATION],
    [/^OD-/, SERVICE],
    // The sale that a refund repeats.
    [/^A07.* 300\.|^A11S +330/, UNUSED],
  ],
  'sabre.iur': [
    [/^M5[^/]*\/[^/]*\^/, COMMISSION],
    [/^M5.{5}R/, 'A refund line has a fare and a tax, and no total to hold them to'],
    [/^01 /, COUPON_VALUE],
    // The lines of earlier sales that later records repeat.
    [/^M5/, UNUSED],
  ],
  'amadeus-screens.txt': [
    [/^\/FC/, CALCULATION],
    [/^0002\d\d 999/, 'A query report has no fare column: the fare is what the tax leaves of the total'],
    [/^FM /, COMMISSION],
    [/^XM |\^\dP$/, UNUSED],
  ],
};

/** Where each amount of the file has a digit, with the name that the patterns see. */
function amountsIn(text, layoutOf) {
  return [...text.matchAll(/[^\r\n]+/g)].flatMap(({ 0: line, index: start }) => {
    const layout = layoutOf?.(line);
    if (layout) return layout.amounts.map(({ name, end }) => [start + end - 2, `${layout.id} ${name}`]);
    return [...line.matchAll(/(?<=\d\.\d)\d/g)].map(({ index }) => [
      start + index,
      `${line.slice(0, index)}^${line.slice(index)}`,
    ]);
  });
}

async function outcomeOf(text) {
  const outcome = { records: [] };
  const onReport = ({ issues }) => Object.assign(outcome, { issues });
  for await (const { data } of parse(Buffer.from(text, 'latin1'), { onReport })) outcome.records.push(data.record);
  return outcome;
}

test.each(Object.entries(UNCHECKED))(
  'changing any one amount of %s is noticed, or cannot be',
  async (name, reasons) => {
    const text = readFileSync(`examples/files/${name}`, 'latin1');
    const whole = await outcomeOf(text);
    const amounts = amountsIn(text, LAYOUTS[name.split('.').at(-1)]);
    const needed = new Set();
    expect([whole.issues, amounts.length > 5]).toEqual([[], true]);
    for (const [at, amount] of amounts) {
      const { issues, records } = await outcomeOf(
        text.slice(0, at) + ((Number(text[at]) + 1) % 10) + text.slice(at + 1),
      );
      if (issues.length > 0) continue;
      const excuse = reasons.find(([pattern]) => pattern.test(amount));
      expect(excuse, `a change of ${amount} went unnoticed`).toBeDefined();
      if (excuse[1] === UNUSED) expect(records, amount).toEqual(whole.records);
      needed.add(excuse);
    }
    expect(reasons.filter((reason) => !needed.has(reason))).toEqual([]);
  },
);
