import { edifactFile, edifactMessage, withCheckDigit } from './edi-writer.ts';

export const PAXLST = 'PAXLST:D:05B:UN:IATA';

/** The segments of a passenger list before its people. */
export const flightSegments = (flight: string): string[] => [
  'BGM+745',
  'NAD+MS+++ZEPHYR AIR OPERATIONS',
  'COM+?+31 20 555 0100:TE',
  `TDT+20+${flight}+++ZZ`,
  'LOC+125+AMS',
  'DTM+189:2601150940:201',
  'LOC+87+MAD',
  'DTM+232:2601151215:201',
];

export interface Passenger {
  /** `SURNAME:GIVEN`, with service characters released. */
  name: string;
  gender: string;
  born: string;
  country: string;
  locator: string;
  seat: string;
  passport: string;
}

export const personSegments = ({ name, gender, born, country, locator, seat, passport }: Passenger): string[] => [
  `NAD+FL+++${name}`,
  `ATT+2++${gender}`,
  `DTM+329:${born}`,
  'LOC+178+AMS',
  'LOC+179+MAD',
  `NAT+2+${country}`,
  `RFF+AVF:${locator}`,
  `RFF+SEA:${seat}`,
  `DOC+P+${passport}`,
  'DTM+36:310630',
  `LOC+91+${country}`,
];

const PASSENGERS: Passenger[] = [
  {
    name: 'VERMEULEN:ANOUK',
    gender: 'F',
    born: '840312',
    country: 'NLD',
    locator: 'K7PQ2M',
    seat: '12A',
    passport: 'NX0000011',
  },
  {
    name: 'VERMEULEN:TIJS',
    gender: 'M',
    born: '190730',
    country: 'NLD',
    locator: 'K7PQ2M',
    seat: '12B',
    passport: 'NX0000012',
  },
  {
    name: "D?'ANGELO:PIA:MARIA",
    gender: 'F',
    born: '571105',
    country: 'ITA',
    locator: 'W3ZD8R',
    seat: '3C',
    passport: 'YA0000013',
  },
];

const discharged = (container: string, kilograms: number, time: string): string[] => [
  `EQD+CN+${withCheckDigit(container)}+45G1:102:5++3+5`,
  `RFF+BM:BGULTAC${container.slice(4)}`,
  `DTM+203:20260115${time}:203`,
  'LOC+9+USTIW:139:6',
  `MEA+AAE+G+KGM:${kilograms}`,
  `SEL+BG${container.slice(4)}+CA`,
];

export const FILES = {
  'passengers.edi': edifactFile(
    [
      edifactMessage(`${PAXLST}+ZZ417/260115/1215+01:F`, 1, [
        ...flightSegments('ZZ417'),
        ...PASSENGERS.flatMap(personSegments),
        'CNT+42:3',
      ]),
    ],
    { syntax: 'UNOA:4', control: 7301, acknowledge: true },
  ),
  'discharge-report.edi': edifactFile(
    [
      edifactMessage('COARRI:D:95B:UN:ITG13', 1, [
        'BGM+98+DR2601150001+9',
        'TDT+20+014E+1++BGUL:172:20+++9074729:146:11:BLUE GULL',
        'LOC+11+NLRTM:139:6',
        'DTM+178:202601150410:203',
        'NAD+CF+BGU:172:20',
        ...discharged('BGUU610244', 19_710, '0602'),
        ...discharged('BGUU610981', 23_140, '0605'),
        'CNT+16:2',
      ]),
    ],
    { sender: 'MAASKADE', receiver: 'BLUEGULL', control: 5520 },
  ),
};
