import { expect, test } from 'vitest';
import { ACCESS_CODE, MESSAGES } from '../../../examples/sources/spec2000.ts';
import { HOUSES, inEnvelope, MANIFEST, STATUS } from '../../../examples/sources/type-b/cargo-imp.ts';
import { PNL } from '../../../examples/sources/type-b/pnl.ts';
import { sniff } from '../../../shared/library/index.ts';
import { read } from '../../support/read.ts';

test.each([
  ['addresses and origin', `QK JFKFFZZ ORDFFZZ\n.AMSFMZZ 152240\n${STATUS}`],
  ['control characters', inEnvelope(STATUS)],
  ['addresses on two lines', `QK JFKFFZZ ORDFFZZ\nYYZFFZZ\n.AMSFMZZ 152240 AB/1\n${STATUS}`],
  ['the origin on the address line', `QK JFKFFZZ .AMSFMZZ 152240\n${STATUS}`],
  ['ZCZC and NNNN', `ZCZC 041 152240\nQK JFKFFZZ\n.AMSFMZZ 152240\n${STATUS}=\n\nNNNN\n`],
  ['no line end around ETX', inEnvelope(STATUS.trim()).trim()],
])('reads two messages with %s', async (_name, text) => {
  const { records, status, codes } = await read(text + text);
  expect([status, codes]).toEqual(['completed', []]);
  expect(records.map(({ header }) => header)).toEqual(
    Array(2).fill({ sender: 'AMSFMZZ', receiver: 'JFKFFZZ', version: '14' }),
  );
});

test('keeps the envelope in the fields, and gives it only to its own message', async () => {
  const { events } = await read(inEnvelope(STATUS) + STATUS);
  expect(events[0].data.fields[0]).toEqual({
    tag: 'envelope',
    values: { priority: 'QK', addresses: ['JFKFFZZ', 'ORDFFZZ'], origin: 'AMSFMZZ', time: '152240' },
  });
  expect(events[1].data.record.header).toEqual({ version: '14' });
});

test.each([`PDM\n${MANIFEST}`, inEnvelope(`PDM\n${MANIFEST}`), `JFKFFZZ\n.AMSFMZZ 152240 PDM\n${MANIFEST}`])(
  'a possible duplicate marks each of its events',
  async (text) => {
    const { events } = await read(STATUS + text + STATUS);
    const marks = events.map(
      ({ data }) => `${data.record.header.possibleDuplicate} ${data.issues.map(({ code }) => code)}`,
    );
    expect(marks).toEqual(['undefined ', ...Array(4).fill('true possible-duplicate'), 'undefined ']);
  },
);

test('a message marked as interrupted is rejected', async () => {
  const { status, records } = await read(`QTA\n${HOUSES}${STATUS}`);
  expect([status, records.length]).toEqual(['partial', 1]);
});

test('an opened frame or envelope at the end of the file means that it was cut off', async () => {
  for (const text of [
    inEnvelope(HOUSES).slice(0, -6),
    `${MANIFEST}QK JFKFFZZ\n.AMSFMZZ 152240\n`,
    `${MANIFEST}QK JFKFFZZ`,
  ]) {
    expect(await read(text)).toMatchObject({ status: 'quarantined', codes: ['missing-trailer'] });
  }
});

test('a message of another family is rejected, and never read as more of the one before', async () => {
  const update = `CAM\nP1UPDATE/SPL 7Z412/ACC ${ACCESS_CODE}/\nCHG D/MFR 7Z412/PNR 4410-09\n`;
  for (const other of [update, PNL, 'QK JFKFFZZ\n.AMSFMZZ 152240\nMVT\nZZ412/15.PHZZA.AMS\n']) {
    const result = await read(HOUSES + other + STATUS, { lenient: true });
    expect([result.status, result.codes, result.records.length]).toEqual(['partial', ['unknown-format'], 3]);
    expect(JSON.stringify(result)).not.toContain(ACCESS_CODE);
  }
});

test("a gateway's label before the envelope is a warning", async () => {
  expect(await read(`queue_7\n${inEnvelope(STATUS)}`)).toMatchObject({
    status: 'completed',
    codes: ['unknown-record'],
  });
});

test('a part number that reads like an address stays in its message', async () => {
  const { records } = await read(
    `CAM\nS1STOCKS/ZZA/4410-27\nABC7501\nAMSSPZZ\n.SEAPX7Z 141020\nCAM\nS1STOCKS/ZZA/4410-31\nABC7502\nCAM\nS1STOCKS/ZZA/1\n`,
  );
  expect(records.map(({ partNumber, header }) => [partNumber, header?.receiver])).toEqual([
    ['4410-27', undefined],
    ['ABC7501', undefined],
    ['4410-31', 'AMSSPZZ'],
    ['ABC7502', 'AMSSPZZ'],
    ['1', undefined],
  ]);
});

test('an access code that lands on the origin line is hidden', async () => {
  const { events } = await read(`AMSSPZZ\n.SEAPX7Z 141020 SPL 7Z412/ACC ${ACCESS_CODE}/\nCAM\nS1STOCKS/ZZA/1\n`);
  expect(events[0].data.fields[0].values.identity).toBe('SPL 7Z412/ACC ********/');
});

test('a transaction of too many lines quarantines the file', async () => {
  expect(await read(`${STATUS}OSI/A\n${'/B\n'.repeat(10_000)}`)).toMatchObject({
    status: 'quarantined',
    codes: ['limit-exceeded'],
  });
});

test('the identifier decides the format, not the envelope', () => {
  expect([inEnvelope(STATUS), PNL, MESSAGES].map(sniff)).toEqual(['cargo-imp', 'type-b-pnl', 'spec2000']);
  expect(sniff(inEnvelope("UNB+UNOA:4+ZZ+US+260115:2240+1'\nUNH+1+PAXLST:D:05B:UN'\n"))).toBe('edifact');
  expect(sniff(`<message>\n${PNL}</message>\n`)).toBeUndefined();
  expect(sniff(inEnvelope('MVT\nZZ412/15.PHZZA.AMS\n'))).toBeUndefined();
});
