export interface AirHeader {
  type?: string;
  /** The AMD line after its tag. */
  sequence?: string;
  end?: string;
}

export const writeAir = (
  lines: string[],
  { type = '7A', sequence = ' 1400000412;1/1;', end = 'ENDX' }: AirHeader = {},
): string =>
  [
    `AIR-BLK207;${type};;247;0000000000;1A0000001;001001`,
    `AMD${sequence}`,
    '1A0000002;1A0000001',
    `MUC1A ${type === 'RF' ? '         ' : 'Q4ZN7B003'};0101;${'AMSZZ2100;57200006;'.repeat(4)}`,
    ...lines,
    end,
    '',
  ].join('\r\n');

/** A line from its fields by position, from 0. */
export const airLine = (tag: string, fields: Record<number, string>): string =>
  tag + Array.from({ length: Math.max(...Object.keys(fields).map(Number)) + 1 }, (_, i) => fields[i] ?? '').join(';');

const airFlight = (segment: number, from: string, to: string, date: string): string =>
  `H-00${segment};00${segment}O${from};${from};${to};${to};ZZ    010${segment} Y Y ${date}0930 1145 ${date};OK01;HK01;M ;0;320;;;1PC;;;ET`;

export const AIR_TRIP = [
  'A-EXAMPLE AIR;ZZ 9995',
  'C-7906/ 0001AASU-0002LVSU-I-0--',
  'D-260112;260114;260114',
  airFlight(1, 'AMS', 'LIS', '10MAR'),
  airFlight(2, 'LIS', 'AMS', '17MAR'),
];

export const AIR_FARE = [
  airLine('K-', { 0: 'FEUR420.00', 12: 'EUR495.50' }),
  'KFTF; EUR54.00    YQ AC; EUR21.50    RN DP;;',
  'M-YFLEX;YFLEX',
  'O-10MAR10MAR;XX17MAR',
];

const SALE = [
  ...AIR_TRIP,
  'U-003;003MIS 1A HK01 10MAR;LIS;VC-88/VN-TEJO TRANSFERS/PC-TRF/PD-AIRPORT TRANSFER/SD-10MAR26/ST-1215/SC-EUR/SP-38.00/CF-TT5521;P1',
  airLine('EMD', {
    0: '009',
    1: '004ZZ',
    5: 'D1',
    6: '1',
    7: 'ZZ',
    10: 'AMS',
    11: 'LIS',
    14: 'A',
    15: 'C',
    17: '0CC',
    18: 'FIRST CHECKED BAG',
    27: 'F',
    28: 'EUR      45.00',
    132: 'EUR      45.00',
    136: 'P1',
  }),
  'ICW9992400000701E1;D1;L4',
  ...AIR_FARE,
  'I-001;01CASTELLANOS/MARTA MS;;;;',
  'T-K999-2400000701',
  'TMCD999-8200000071;;D1',
  'FM*M*1',
  'FPCCVI4111111111111111/1228/A731904;S1-2;P1',
  'MFPCASH;;;D1',
  'RM CARD ON FILE 4111111111111111',
];

export const AIR_REFUND = [
  'D-260114;260114;260114',
  'RFDF;20DEC25;I;EUR300.00;150.00;150.00;;;50.00;;;XT15.00;115.00',
  'KRF ;QEUR15.00    YQ   ;;',
  'I-001;01WIERZBA/TOMASZ MR;;;;',
  'T-E999-2400000661',
  'TBS1-0200',
  'R-999-2400000661;14JAN26',
  'FM1.00P/1.50A',
  'FPCASH/EUR115.00',
];

/** A ticket with a bag EMD and a transfer, a partial refund, and a void. */
export const FILES = {
  'amadeus.air': [
    writeAir(SALE),
    writeAir(AIR_REFUND, { type: 'RF', sequence: ' 1400000413;1/1;    14JAN;LVSU' }),
    writeAir(['I-001;01NAKAGAWA/YUI MS;;;;', 'T-K999-2400000702', 'FPCASH'], {
      type: 'MA',
      sequence: ' 1400000414;1/1;VOID14JAN;LVSU',
    }),
  ].join(''),
};
