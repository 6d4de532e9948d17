// The tables of this folder are in the notation of `common/structure.ts`. They follow the directories in `RELEASES`,
// and make room where an implementation guide in wide use asks for more.

import { rankOf } from '../../common/structure.ts';

const RELEASES = '95B 96A 96B 99B 00A 00B 01B 02B 03B 05B 08A 13B 16A'.split(' ').map(rankOf);

/** Directories nearly always add, so a release between two known ones is held to the later. */
export function releaseOf(release: string): number | undefined {
  if (!/^\d\d[ABC]$/.test(release)) return undefined;
  const rank = rankOf(release);
  if (rank < rankOf('95B')) return undefined;
  // The bay plan was rebuilt in 13B, so no earlier one can be held to it.
  if (rank > rankOf('08A') && rank < rankOf('13B')) return rankOf('08A');
  return RELEASES.find((known) => known >= rank) ?? rankOf('16A');
}

export const CONTACTS = '(CTA COM*9)*9';
export const PLACES = '(LOC DTM*9)*9';
export const REFERENCES = '(RFF DTM*9)*9';
export const ATTACHMENTS = '(EFI CED*99 COM*9 RFF*9 DTM*9 QTY*9)*99+13B';

/** The processing indicator, which changed its tag. */
export const indicators = (most: number): string => `GIS*${most}-02B GEI*${most}+02B`;

export const USUAL_GROUPS = {
  DGS: 'ATT FTX MEA CTA COM',
  EQD: 'EQN MEA DIM SEL TMP RNG',
  GID: 'PAC HAN FTX MEA DIM MOA SGP PCI GIN PIA CST',
  NAD: 'CTA COM',
  TDT: 'LOC DTM',
};

/** A code list and its agency. */
const LIST = '3/00B=17:3';
const PLACE = `25/08A=35:${LIST}:70`;
const PACKAGES = `n8:17:${LIST}:35:3`;
const REASON = `3:${LIST}:35/99B=256`;
const UNIT = '3/03B=8';
const times = (count: number, form: string, separator = ' '): string => Array(count).fill(form).join(separator);

/** The elements of the segments that records are read from, in the notation of `common/forms.ts`. */
export const FORMS: Readonly<Record<string, string>> = {
  UNH: '14! ...',
  ATT: `3! 3/99B=17:${LIST}:70 3/99B=17:${LIST}:35/99B=256`,
  AUT: '35! 35',
  BGM: `3:${LIST}:35 35/13B=70:9:6 3 3 3 3`,
  CNI: 'n4/05B=5 35/13B=70:3:35/99B=70:3:9:6 n4',
  CNT: `3!:n18!:${UNIT}`,
  // IATA's passenger lists give up to three numbers in one segment.
  COM: '25/96A=512!:3! 512:3 512:3',
  CST: `n5/13B=6 ${times(5, `18:${LIST}`)}`,
  CTA: '3 17:35/08A=256',
  DAM: `3! 3:${LIST}:35 4:${LIST}:35 3:${LIST}:35 3:${LIST}:35`,
  DGS: `3 7:7:10 n4:8 n3:${UNIT} 3 6/13B=8 4 10 ...`,
  DIM: `3! ${UNIT}!:n15:n15:n15:n15`,
  DOC: `3:${LIST}:35 35/13B=70:3:35/99B=70:3:9:6 3 n2 n2`,
  DTM: '3!:35:3',
  EQA: `3! 17:${LIST}:3`,
  EQD: `3! 17:${LIST}:3 10:${LIST}:35 3 3 3 3`,
  EQN: 'n15!:3',
  ERC: `8!:${LIST}`,
  ERP: '3:35:n6 3:10:3',
  FTX: `3! 3 3/96B=17:${LIST} ${times(5, '70/99B=512', ':')} 3 3`,
  GEI: `3! 3:17:3:35 17`,
  GID: `n5/13B=6 ${times(5, PACKAGES)}`,
  GIN: `3! 35!:35 ${times(4, '35:35')}`,
  GIS: `3!:${LIST}:17`,
  HAN: `3:${LIST}:70/05B=512 4/01B=7:${LIST}:35`,
  LOC: `3! 25/02B=35:${LIST}:17/96A=70/99B=256 ${PLACE} ${PLACE} 3`,
  MEA: `3! 3:3:3/96B=17:70 ${UNIT}:18:n18:n18:n2 3`,
  MOA: '3!:n18/99B=35:3:3:3',
  NAD: `3! 35:${LIST} ${times(5, '35', ':')} ${times(5, '35/13B=70', ':')}:3 ${times(4, '35', ':')} 35 9:17:3:70 9/99B=17 3`,
  NAT: `3! 3:${LIST}:35`,
  PAC: `n8 3:3:3 17:${LIST}:35 ...`,
  PCI: `3 ${times(10, '35', ':')} 3 3:${LIST}`,
  PIA: `3! 35!:3:${LIST} ${times(4, `35:3:${LIST}`)}`,
  QTY: `3!:35!:${UNIT}`,
  RFF: '3!:35/00B=70:6:35:6',
  RNG: `3! ${UNIT}:n18:n18`,
  SEL: `10/00A=35 3:${LIST}:35 3 35:35 3`,
  SGP: `17!:${LIST}:3 n8`,
  STS: `3:${LIST} 3:${LIST}:35 ${times(5, REASON)}`,
  TDT: `3! 17 3:17 8:17:3:17 17:${LIST}:35 3 3:3:17 9/05B=35:${LIST}:35/05B=70:3 3 3:17:3:17`,
  TMP: `3! n3/00A=15:${UNIT}`,
};
