// The invented traffic of `hotdrop serve --demo`: seven days from six partners, with the faults that real ones make.
import { gzipSync } from 'node:zlib';
import type { DemoFile, DemoWeek } from '../local/demo.ts';
import { mod7 } from '../shared/formats/kit/check-digits.ts';
import { addDays, toDDMMM } from '../shared/formats/kit/dates.ts';
import { type HotTransaction, writeHot } from './sources/dish/hot-writer.ts';
import { edifactFile, edifactMessage, withCheckDigit, x12File, x12Set } from './sources/edi/edi-writer.ts';
import { containerLoop } from './sources/edi/x12.ts';
import { PRICES } from './sources/spec2000.ts';
import { inEnvelope } from './sources/type-b/cargo-imp.ts';
import { exampleWeek } from './sources/week.ts';

const SURNAMES = ['VERMEULEN', 'OYELARAN', 'LINDQVIST', 'HOSHINO', 'HADDAD', 'TAVARES', 'OKAFOR', 'BRANDSMA', 'MOREAU'];
const GIVEN_NAMES = ['ANOUK MS', 'TUNDE MR', 'MAJA MRS', 'REN MR', 'LAYLA MS', 'RUI MR', 'ADA MRS'];
const CITIES = ['LIS', 'BCN', 'ARN', 'VIE', 'JFK', 'DXB', 'ATH', 'OSL'];
const AGENTS = [
  ['57200006', 'EUR2'],
  ['57200010', 'EUR2'],
  ['91200012', 'GBP2'],
] as const;
const SALES_A_DAY = [21, 27, 24, 33, 18, 12, 30];
const DECLINED_CARD = '4000000000000002';

const pick = (list: readonly string[], n: number): string => list[n % list.length] ?? '';
const times = <T>(count: number, make: (i: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));
const digits = (date: string): string => date.replaceAll('-', '');
const ticketOf = (day: number, i: number): string => String(9_992_400_100_000 + day * 1000 + i);

function sale(day: number, i: number, date: string): HotTransaction {
  const n = day * 100 + i;
  const [fare, city, flown] = [9000 + ((n * 7919) % 60) * 1000, pick(CITIES, n * 3), addDays(date, 20 + (n % 30))];
  const leg = (days: number): string => toDDMMM(addDays(flown, days)) + addDays(flown, days).slice(2, 4);
  const FPAC = n === 304 ? DECLINED_CARD : '4111111111111111';
  return {
    number: ticketOf(day, i),
    currency: AGENTS[i % 3]?.[1],
    // A sale without a name waits until an operator accepts it.
    passenger: n === 507 ? undefined : `${pick(SURNAMES, n)}/${pick(GIVEN_NAMES, n)}`,
    locator: ((n + 7) * 1_654_435_761).toString(36).slice(-6).toUpperCase(),
    legs: [
      ['AMS', city, leg(0)],
      [city, 'AMS', leg(7)],
    ],
    fare,
    taxes: [
      ['YQ', 3000],
      ['RN', 2150],
    ],
    commission: -fare / 100,
    payments: i % 4 === 0 ? [{ FPTP: 'CCVI', FPAM: fare + 5150, FPAC, EXDA: '1230', APLC: String(604_000 + n) }] : [],
  };
}

/** The second ticket of the week is exchanged on day 2, and its replacement is refunded on day 5. */
function afterSales(day: number, date: string): HotTransaction[] {
  const [first, replacement] = [sale(0, 1, date), ticketOf(2, 900)];
  const payments = [{ FPTP: 'EX', FPAC: `${first.number}${mod7(first.number)}12` }];
  if (day === 2) return [{ ...first, number: replacement, fare: 6000, taxes: [], commission: 0, payments }];
  if (day !== 5) return [];
  const records: HotTransaction['records'] = [['BKS45', { RTDN: replacement, RCPN: '1200' }]];
  return [{ number: replacement, code: 'RFND', fare: -21_000, taxes: [['CP', 5000]], records }];
}

function hot(day: number, date: string): string {
  const sales = times(SALES_A_DAY[day] ?? 0, (i) => sale(day, i, date));
  const offices = AGENTS.map(([agent], office) => ({
    agent,
    transactions: [...sales.filter((_, i) => i % 3 === office), ...(office === 1 ? afterSales(day, date) : [])],
  }));
  const text = writeHot({ header: { FSQN: 201 + day }, issueDate: digits(date).slice(2), offices });
  // One transaction miscounts its records.
  return day === 4 ? text.replace(/^(BKT\d{10}000005 {2})\d{3}/m, '$1014') : text;
}

const container = (day: number, i: number): string => `BGUU${610_200 + day * 37 + i}`;

function discharges(day: number, date: string, call: number, lost = 0): string {
  const boxes = times(5 + ((day * 3 + call) % 6) - lost, (i) => [
    `EQD+CN+${withCheckDigit(container(day, call * 12 + i))}+45G1:102:5++3+5`,
    `DTM+203:${digits(date)}0${call * 2}${10 + i * 4}:203`,
    'LOC+9+NLRTM:139:6',
    `MEA+AAE+G+KGM:${17_400 + i * 730}`,
  ]);
  const message = edifactMessage('COARRI:D:95B:UN:ITG13', 1, [
    `BGM+98+DR${digits(date)}${call}+9`,
    `TDT+20+0${14 + day}W+1++BGUL:172:20+++9074729:146:11:BLUE GULL`,
    'LOC+11+USTIW:139:6',
    'NAD+CF+BGU:172:20',
    ...boxes.flat(),
    `CNT+16:${boxes.length}`,
  ]);
  return edifactFile([message], {
    sender: 'SOUNDTERM',
    receiver: 'BLUEGULL',
    control: 5500 + day * 2 + call,
    password: 'TIDE42',
  });
}

/** Yesterday's containers go on the train, and those of three days ago leave the yard in Chicago. */
function railMoves(day: number, date: string): string {
  const moves = [
    ...times(5, (i) => ['AL', container(day - 1, i), 'PT**TACOMA*WA', 'USTIW*TACOMA*US***WA']),
    ...times(day < 3 ? 0 : 5, (i) => ['OA', container(day - 3, i), 'CT**CHICAGO*IL', 'USCHI*CHICAGO*US***IL']),
  ];
  const sets = moves.map(([status, box = '', where, at = ''], i) =>
    x12Set('322', i + 1, [
      `Q5*${status}*${digits(date)}*01${10 + i * 4}*${where}*US`,
      ...containerLoop(box, 38_000 + i * 910, at),
    ]),
  );
  return x12File(sets, { control: 4100 + day, acknowledge: true, password: 'RAIL2026' });
}

function cargoStatus(day: number, date: string): string {
  const message = (n: number, status: string): string => {
    const [serial, load] = [String(4_120_000 + n), `T${1 + (n % 9)}K${40 + ((n * 37) % 900)}`];
    return inEnvelope(`FSU/14\r\n999-${serial}${mod7(serial)}AMSJFK/${load}\r\n${status}/${load}\r\n`);
  };
  return [
    ...times(4 + (day % 3), (i) => message(day * 10 + i, `DEP/ZZ412/${toDDMMM(date)}/AMSJFK`)),
    ...times(day > 0 ? 4 : 0, (i) => message((day - 1) * 10 + i, `DLV/${toDDMMM(date)}0815/JFK`)),
  ].join('');
}

function filesOf(day: number, date: string): DemoFile[] {
  const file = (time: string, partner: string, name: string, content: DemoFile['content']): DemoFile => ({
    at: `${date}T${time}:${10 + day * 7}.000Z`,
    partner,
    name,
    content,
  });
  const on = (when: number, ...files: DemoFile[]): DemoFile[] => (day === when ? files : []);
  const [stamp, rail, report] = [digits(date), railMoves(day, date), discharges(day, date, 1)];
  return [
    file('02:14', 'bsp-netherlands', `NLaz999_${stamp}.hot.gz`, gzipSync(hot(day, date))),
    ...on(3, file('02:51', 'bsp-netherlands', `NLaz999_${stamp}_resent.hot`, hot(day, date))),
    file('03:05', 'sound-terminal', `COARRI_${stamp}_1.edi`, discharges(day, date, 0)),
    ...(day === 4
      ? []
      : [file('04:32', 'prairie-rail', `322_${stamp}.x12`, day === 5 ? rail.replace(/^GE\*\d+/m, 'GE*12') : rail)]),
    file('09:40', 'polder-cargo', `FSU_${stamp}.txt`, cargoStatus(day, date)),
    ...on(1, file('11:20', 'tern-aerospares', `prices_${stamp}.txt`, PRICES)),
    ...on(3, file('13:02', 'polder-cargo', 'shipments.csv', 'awb,pieces,weight\n999-41200003,4,86.5\n')),
    ...(day % 3 === 1 ? [] : [file('15:18', 'sound-terminal', `COARRI_${stamp}_2.edi`, report)]),
    ...on(5, file('16:47', 'sound-terminal', `COARRI_${stamp}_2_corrected.edi`, discharges(day, date, 1, 1))),
  ];
}

/** An agency's GDS records, HOTs and CSIs, to reconcile. They are marked as production, which a comparison takes unasked. */
function agencyFiles(dates: string[]): DemoFile[] {
  const TIMES = { gds: '20:10', bsp: '23:20', cards: '23:35' };
  return exampleWeek(dates).map(({ source, date, name, content }) => ({
    at: `${date}T${TIMES[source]}:00.000Z`,
    partner: 'tulip-travel',
    name,
    content: source === 'gds' ? content : content.replace('TEST', 'PROD'),
  }));
}

const lastWeek = (now: Date): string[] => times(7, (day) => addDays(now.toISOString().slice(0, 10), day - 6));

export const demoWeek: DemoWeek = (now, gateway) => ({
  partners: [
    {
      id: 'bsp-netherlands',
      name: 'BSP Netherlands',
      formats: ['iata-hot'],
      expected: [{ format: 'iata-hot', by: '03:00' }],
      settlement: {
        cutOff: '03:00',
        cards: 'hot',
        merchants: [{ merchantId: 'example-air', creditMerchantId: 'example-air-credits' }],
        gateway,
      },
    },
    { id: 'polder-cargo', name: 'Polder Cargo', formats: ['cargo-imp'] },
    { id: 'prairie-rail', name: 'Prairie Rail', formats: ['x12'], expected: [{ format: 'x12', by: '05:30' }] },
    { id: 'sound-terminal', name: 'Sound Terminal', formats: ['edifact'], tolerate: ['check-digit'] },
    { id: 'tern-aerospares', name: 'Tern Aerospares', formats: ['spec2000'] },
    { id: 'tulip-travel', name: 'Tulip Travel', formats: ['amadeus-air', 'iata-hot', 'iata-csi'] },
  ],
  files: [...lastWeek(now).flatMap((date, day) => filesOf(day, date)), ...agencyFiles(lastWeek(now))]
    .filter(({ at }) => at <= now.toISOString())
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at)),
});
