// Random cards as agents type them, and a file of each format with room for one in each of its free texts.
import fc from 'fast-check';
import { DISH } from '../../console/excerpt/dish.ts';
import { movement, order, presentation, writeSession } from '../../examples/sources/dakosy.ts';
import { csiOf } from '../../examples/sources/dish/csi-writer.ts';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';
import { retOf } from '../../examples/sources/dish/ret-writer.ts';
import { DAY_ONE } from '../../examples/sources/dish/settlement.ts';
import { AIR_FARE, AIR_TRIP, writeAir } from '../../examples/sources/gds/air.ts';
import { iurSale, writeIur } from '../../examples/sources/gds/iur.ts';
import { MIR_SALE, writeMir } from '../../examples/sources/gds/mir.ts';
import { E_TICKET, REFUND_RECORD } from '../../examples/sources/gds/screens.ts';
import { PRICES } from '../../examples/sources/spec2000.ts';
import { HOUSES, inEnvelope, WAYBILL } from '../../examples/sources/type-b/cargo-imp.ts';
import { PNL } from '../../examples/sources/type-b/pnl.ts';
import { TABLES } from '../../shared/formats/dakosy/tables.ts';
import { edifact, x12 } from './edi.ts';

const luhnSum = (digits) =>
  [...digits].reverse().reduce((sum, digit, i) => sum + (i % 2 ? [0, 2, 4, 6, 8, 1, 3, 5, 7, 9][digit] : +digit), 0);

/** Sets the last hidden digit so that the number passes the Luhn check. */
const valid = (digits) =>
  [...'0123456789'].map((digit) => digits.slice(0, -5) + digit + digits.slice(-4)).find((n) => luhnSum(n) % 10 === 0);
const shifted = (digits) => digits.replace(/\d/g, (digit) => (Number(digit) + 3) % 10);
const digits = (length) => fc.array(fc.nat(9), { minLength: length, maxLength: length }).map((all) => all.join(''));

const FOURS = [4, 8, 12, 16];
const SCHEMES = [
  ['VI', '4', 16, FOURS],
  ['VI', '4', 19, FOURS],
  ['CA', '53', 16, FOURS],
  ['CA', '25', 16, FOURS],
  ['AX', '37', 15, [4, 10]],
  ['DS', '6011', 16, FOURS],
  ['JC', '354', 16, FOURS],
  ['UP', '62', 16, FOURS],
  ['TP', '1', 15, [4, 9]],
];
const EXPIRIES = ['/MMYY', ' MM/YY', ' EXP MM/YY', ' MM-20YY', 'MMYY', 'MM20YY', ' MMYY'];
const LABELS = ['/', ' ', '-', '/CV', ' CVV ', ' CVC', ' CVV NO ', ' CCV=', ' cvv2 ', ' SEC CODE ', ' CID#'];

/**
 * Two spellings that differ only in what must stay secret: the middle of the card, and its code. Each is a list of
 * lines, since it may wrap.
 */
export const typedCards = fc
  .record({
    scheme: fc.constantFrom(...SCHEMES),
    drawn: digits(19),
    code: digits(4),
    lead: fc.constantFrom('', '', 'PAID ', 'SCHEME', 'CCSCHEME', 'CARD '),
    gaps: fc.oneof(
      fc.constant(['']),
      fc.array(fc.constantFrom(' ', '  ', '-', '/', '_', '.', ' - ', ',', '#'), { minLength: 1, maxLength: 2 }),
    ),
    expiry: fc.option(fc.constantFrom(...EXPIRIES), { freq: 3 }),
    month: fc.integer({ min: 1, max: 12 }),
    year: fc.integer({ min: 26, max: 35 }),
    label: fc.option(fc.constantFrom(...LABELS), { freq: 4 }),
    cut: fc.option(fc.integer({ min: 1, max: 14 }), { freq: 2 }),
  })
  .map(({ scheme: [scheme, prefix, length, breaks], drawn, code, lead, gaps, expiry, month, year, label, cut }) => {
    const card = valid((prefix + drawn).slice(0, length));
    const twin = valid(card.slice(0, 6) + shifted(card.slice(6, -4)) + card.slice(-4));
    const date = (expiry ?? '').replace('MM', String(month).padStart(2, '0')).replace('YY', year);
    const hasCode = label && (expiry || /[A-Z]{3}/i.test(label));
    const spell = (number, secret) => {
      const body = [...number].map(
        (digit, i) => (breaks.includes(i) ? gaps[i % 8 ? 0 : gaps.length - 1] : '') + (i === cut ? '\n' : '') + digit,
      );
      const tail = hasCode ? label + secret.slice(0, scheme === 'AX' ? 4 : 3) : '';
      return (lead.replace('SCHEME', scheme) + body.join('') + date + tail).split('\n');
    };
    return { card, spellings: [spell(card, code), spell(twin, shifted(code))] };
  });

const one = (lines) => lines.join('');
const each = (start, lines, end = '') => lines.map((line) => start + line + end);
const SALE = { number: '0742400000001', passenger: 'THORSEN/LIV MS', legs: [['AMS', 'LIS']] };
const SHORTEST_FIELD = 19;
/** Holds a scheme's id of up to 15 digits, and is never typed. */
const TRANSACTION_ID = 'FPTI';

/** Every text field of the file's records that is wide enough, as its layout says. */
function dishSlots(format, file) {
  const lines = file.split('\n');
  const slots = {};
  for (const [i, line] of lines.entries()) {
    for (const { name, kind, start, end, length } of DISH[format].layoutOf(line, file)?.fields ?? []) {
      if (kind !== 'text' || length < SHORTEST_FIELD || name === TRANSACTION_ID) continue;
      const filled = (text) => line.padEnd(end).slice(0, start) + text.padEnd(length) + line.slice(end);
      slots[`${format} ${name}`] ??= (text) =>
        one(text).length <= length ? lines.with(i, filled(one(text))).join('\n') : undefined;
    }
  }
  return slots;
}

const dakosySlots = (type, sequence) =>
  Object.fromEntries(
    [...TABLES[type]]
      .filter(([, { lengths }]) => lengths[0] >= 30)
      .map(([number, { lengths, hasLine }]) => [
        `dakosy ${type} ${number}`,
        (text) =>
          one(text).length <= lengths[0]
            ? writeSession(type, '0114093000', [sequence({ [hasLine ? `${number} 001` : number]: one(text) })])
            : undefined,
      ]),
  );

const hot = (more) => hotOf([{ ...SALE, fare: 1000, ...more }]);
const ret = (records) => retOf([{ ...SALE, total: 1000, records }]);
const within = (width, write) => (text) => (text.every((line) => line.length <= width) ? write(text) : undefined);
const air = (lines) =>
  writeAir([...AIR_TRIP, ...AIR_FARE, 'I-001;01THORSEN/LIV MS;;;;', 'T-K999-2400000701', ...lines]);
const mir = (lines) => writeMir([...MIR_SALE, ...lines]);
const iur = (lines) => writeIur('1', [...iurSale('OBUYA/GRACE MS', '2400000801'), ...lines]);
const pnrgov = (body) => edifact('PNRGOV:11:1:IA', `SRC'RCI+ZZ:K7PQ2M'TIF+THORSEN+LIV'${body}`);
const status = (body) => edifact('IFTSTA:D:99B:UN', `BGM+77+A1'CNI+1+A'STS++1'${body}`);
const shipment = (body) => x12('214', `B10*1*2*BGUL~${body}`);
const cargo = (message, line, text) => inEnvelope(message.replace(line, () => text));
const tagged = (tags, write) => Object.fromEntries(tags.map((tag) => [tag, (text) => write(tag, text)]));
const named = (format, slots) => Object.entries(slots).map(([name, write]) => [`${format} ${name}`.trim(), write]);

/** By name, what writes the lines of a text into a file. It gives nothing where they do not fit. */
export const SLOTS = Object.fromEntries([
  ['layout cell', (lines) => `Number,Layout note\n1,"${lines.join('\n')}"\n`],
  ...named('', {
    ...dishSlots(
      'iata-hot',
      hot({ paymentText: ['CASH'], records: ['BKS46', 'BMD76', 'BKF81'].map((id) => [id, {}]) }),
    ),
    ...dishSlots('iata-ret', ret(['IT03', 'IT07', 'IT09', 'IT0B', 'IT0G'].map((id) => [id, {}]))),
    ...dishSlots('iata-csi', csiOf(DAY_ONE.slice(0, 1))),
    ...dakosySlots('CT01', (values) => movement('CSQU3054383', values)),
    ...dakosySlots('GM01', presentation),
    ...dakosySlots('AC01', (values) => order('010', values)),
  }),
  ...named('iata-hot', {
    'FPIN over records': within(50, (paymentText) => hot({ paymentText })),
    'ENRS over records': within(49, (text) => hot({ records: text.map((ENRS) => ['BKS46', { ENRS }]) })),
  }),
  ...named('amadeus-air', {
    ...tagged(['RM ', 'RC ', 'RIS ', 'OSI ', 'SSR ', 'FE', 'FP'], (tag, text) => air(each(tag, text))),
    ...tagged(['AB', 'AM', 'AIT', 'FT', 'ZZ'], (tag, text) => air([`${tag} ${one(text)}`])),
    'FP wrapped': (text) => air([`FP${text[0]}`, ...text.slice(1)]),
  }),
  ...named('galileo-mir', {
    ...tagged(['A13W-', 'A14', 'A1500', 'A26'], (tag, text) => mir(each(tag, text))),
    A12: (text) => mir([`A12AMSB ${one(text)}`]),
  }),
  ...named(
    'sabre-iur',
    tagged(['M701', 'M801', 'M902'], (tag, text) => iur(each(tag, text))),
  ),
  ...named('gds-screen', {
    FP: (text) => E_TICKET.replace(/FP CC.*/, () => `FP ${text.join('\n   ')}`),
    FE: (text) => E_TICKET.replace('FP CC', () => `FE ${text.join('\n   ')}\nFP CC`),
    RM: (text) => REFUND_RECORD.replace('SCHEDULE CHANGE', () => text.join('\n             ')),
  }),
  ...named('edifact', {
    FTX: (text) => status(`FTX+AAI+++${text.join(':')}`),
    'FTX over segments': (text) => status(one(each('FTX+AAI+++', text, "'"))),
    NAD: (text) => status(`NAD+CN+++${one(text)}`),
    IFT: (text) => pnrgov(`IFT+4:28+${text.join('+')}`),
    LTS: (text) => pnrgov(one(each('LTS+', text, "'"))),
    SSR: (text) => pnrgov(`SSR+OTHS:HK:1:ZZ:::::${one(text)}`),
  }),
  ...named('x12', {
    K1: (text) => shipment(`K1*${text.join('*')}`),
    ...tagged(['NTE**', 'MSG*'], (tag, text) => shipment(one(each(tag, text, '~')))),
    ...tagged(['N1*CN*', 'L5*1*', 'N9*CR*1*'], (tag, text) => shipment(tag + one(text))),
  }),
  ...named('cargo-imp', {
    ...tagged(['SSR/', 'OSI/'], (tag, text) => cargo(WAYBILL, 'ACC/CRN/4111111111111112', tag + text.join('\r\n/'))),
    ACC: (text) => cargo(WAYBILL, 'CRN/4111111111111112', `GEN/${text.join('\r\n/GEN/')}`),
    NG: (text) => cargo(WAYBILL, 'CENTRIFUGAL PUMP PAR', text.join('\r\n/2/NG/')),
    TXT: (text) => cargo(HOUSES, 'FRAMED ART PRINTS', text.join('\r\n/')),
    ADR: (text) => cargo(WAYBILL, 'KADEWEG 12', one(text)),
  }),
  ...named('type-b-pnl', {
    '.R': (text) => PNL.replace('CCVI4111111111111111', () => text.join('\n.RN/')),
  }),
  ...named('spec2000', {
    REM: (text) => PRICES.replace('USE WITH NEW SHIMS', () => text.join('/REM ')),
  }),
]);

export const NOTES_LAYOUT = {
  id: 'notes',
  framing: 'table',
  records: { row: { fields: { note: 'Layout note' } } },
  transactions: { row: { type: 'message' } },
};
