import { COUNTED, columnsOf, TEXT } from '../../../shared/formats/gds/mir/layouts.ts';
import { columnLine, padded } from './gds-writer.ts';

type Values = Parameters<typeof columnLine>[1];

/** A line by its tag in `fields`: `A02`, `A16 A` or `A23 RA`. */
export function mirLine(tag: string, values: Values, tail = ''): string {
  const [section = '', variant = ''] = tag.split(' ');
  const label = /^(?:[A-Z]{2}|FP\d)$/.test(variant) ? `${variant}:` : /^T5|amounts|taxes/.test(tag) ? '' : section;
  return label + columnLine(columnsOf(tag) ?? TEXT, values) + tail;
}

const HEADER: Values = {
  BID: 'T5',
  TRC: '1G',
  MIR: '92',
  SEQ: '00412',
  DTE: '14JAN26',
  TME: '0915',
  ISC: 'ZZ',
  ISA: '999',
  ISN: 'EXAMPLE AIR',
  BPC: '7QX2',
  TPC: '7QX2',
  AAN: '57200006',
  RCL: 'R8MV3D',
  SIN: 'LV',
  CUR: 'EUR',
  DML: '2',
  CUR2: 'EUR',
  COM: '00000000',
  RTE: '0100',
  IN1: 'N',
  IN7: 'N',
  IN12: 'H',
};

/** A whole MIR, with its size and counts worked out. */
export function writeMir(items: string[], header: Values = {}): string {
  const counts = Object.entries(COUNTED).map(([name, sections]) => [
    name,
    padded(items.filter((item) => sections.includes(item.slice(0, 3))).length, 3),
  ]);
  const body = items
    .map((item, i) => `${item}\r${item.slice(0, 3) === items[i + 1]?.slice(0, 3) ? '' : '\r'}`)
    .join('');
  const text = (SZE: string): string => {
    const values = { ...HEADER, ...Object.fromEntries(counts), SZE, ...header };
    const system = values.TRC === '1V' ? '5880' : '7733';
    return `${[1, 2, 3, 4, 5].map((n) => mirLine(`T5 ${n}`, { ...values, SPC: n === 1 ? system : '' })).join('\r')}\r\r${body}\f`;
  };
  return text(padded(text('00000').length, 5));
}

export const mirPassenger = (NME: string, TKT: string, more: Values = {}): string =>
  mirLine('A02', { NME, TRN: '01400120003', YIN: '6', TKT, NBK: '01', PIC: 'ADT', FIN: '01', FFN: 'N', ...more });

export const mirFlight = (segment: number, OCC: string, DCC: string, DTE: string): string =>
  mirLine(
    'A04',
    {
      ITN: padded(segment, 2),
      CDE: 'ZZ',
      NUM: '999',
      FLT: [String(100 + segment)],
      CLS: 'Y',
      STS: 'HK',
      DTE,
      TME: '0930',
      ARV: '1145',
      IND: '2',
      OCC,
      DCC,
      STP: 'O',
      FCI: 'F',
    },
    'TK:Y',
  );

export const mirFare = (fare: string, total: string, taxes = '', FSI = '01'): string =>
  mirLine('A07', { FSI, CRB: 'EUR', TBF: [fare], CRT: 'EUR', TTA: [total] }, taxes && `EUR${taxes}`);

export const mirPayment = (amount: string, more: Values = {}): string =>
  mirLine('A11', { TYP: 'S', AMT: [amount], REF: 'N', ...more });

export const MIR_SALE = [
  mirPassenger('HALVORSEN/INGRID MS', '2400000601'),
  mirPassenger('HALVORSEN/EIRIK MR', '2400000602'),
  mirFlight(1, 'AMS', 'LIS', '10MAR'),
  mirFlight(2, 'LIS', 'AMS', '17MAR'),
  `${mirFare('420.00', '495.50', 'T1:   30.00YQT2:   21.50RNT3:   24.00XT')}\rIT:   14.20CJ    9.80PT`,
  mirLine(
    'A08',
    { FSI: '01', ITN: '01', FBC: 'YFLEX', NVBC: '10MAR26' },
    `F:YFLEX          E:${'NONREF'.padEnd(60)}B:1PC`,
  ),
  'A09010AMS ZZ LIS 210.00ZZ AMS 210.00 EUR420.00END',
  mirPayment('991.00', { TYP: 'CC', CCC: 'VI', CCN: '4111111111111111', EXP: '1228', APP: '  731904' }),
  'A14COST CENTRE 4410',
  `${mirLine('A16 A', { TYP: 'A', NUM: '03', DTE: '10MAR26', HCC: 'XH', CTY: 'LIS', STT: 'HK', OUT: '17MAR', DAY: '007', NME: 'HOTEL MIRADOURO', RMS: '1A1KRAC2' })}\rOD-/G-VI4111111111111111EXP1228/RG-EUR118.00\rCF:0388213407`,
];

export const MIR_REFUND = [
  mirPassenger('PEREIRA/NUNO MR', '2400000561'),
  mirFare('300.00', '330.00', 'T1:   30.00YQ'),
  mirPayment('330.00'),
  [
    mirLine('A23', { TKT: '9992400000561', CON: '-', DOI: '20DEC25', NME: 'PEREIRA/NUNO MR', CDI: 'B' }),
    'TI:2/////',
    mirLine('A23 BF', { CRB: 'EUR', TBF: ['300.00'] }, 'T1:   15.00YQT2:'),
    mirLine('A23 PF', { PFA: ['50.00'] }),
    mirLine('A23 RA', {
      CAU: ['150.00'],
      CFR: ['115.00'],
      CSAU: '00000000',
      SFR: '00000000',
      RAC: 'EUR',
      RAA: ['115.00'],
    }),
  ].join('\r'),
];

/** A sale to two passengers with a hotel, a partial refund, and a void. */
export const FILES = {
  'galileo-mir.txt': [
    writeMir(MIR_SALE),
    writeMir(MIR_REFUND, { SEQ: '00413', IN12: 'R', RCL: 'ZZZZZZ' }),
    writeMir([mirPassenger('ANDRADE/SOFIA MS', '2400000603'), mirFare('', '212.40'), mirPayment('212.40')], {
      SEQ: '00414',
      IN12: 'V',
      RCL: 'ZZZZZZ',
    }),
  ].join(''),
};
