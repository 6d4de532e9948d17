import type { Structure } from '../common/structure.ts';

// The tables are in the notation of `common/structure.ts`. They follow versions 4010 to 4050, and make room where an
// implementation guide asks for more. What later versions add to the customs sets is allowed anywhere in them.

/** A set with no group around it is held to 4010. Older versions have other dates and lengths. */
export function releaseOf(version: string): number | undefined {
  const number = Number.parseInt(version.slice(0, 6), 10);
  return number < 4000 ? undefined : number || 4010;
}

const PORTS = '(R4 DTM*15)';
const HAZARDS = '(H1 H2*10)*10';
const LATER_CUSTOMS = 'CII DMA DMG DTM K1 M7 M7A N1 N2 N3 N4 N9 NM1 PER QTY REF VEH VID'.replace(/\w+/g, '$&+4060');

/** Hamburg Süd sends three dates for a container, where the standard has two. */
export const TERMINAL_ACTIVITY: Structure = {
  table: `ST ZC1 Q5!
    [N7 V4 DTM*5 M7*5 W09 W2 NA*30 GR5*10 Y7 V1 ${PORTS}!*20 H3*6 (N1 N3*2 N4)*10 K1*2 N9*10 (L0 L5 H1*3)*999 L3*2]!*1000
    SE!`,
};

export const OCEAN_STATUS: Structure = { table: `ST B4! N9*30 Q2 SG*15 ${PORTS}!*20 V9*10 SE!` };

export const MANIFEST: Structure = {
  table: `ST M10!
    (P4? [LX? M13 M11 N9*999 (N1 N2+4060 N3*2 N4 DTM PER X1)*20 (M12 R4*10)
      (VID? M7*5 VC*999 (N10 VC*999 MAN*999 (H1 H2*99)*99)*999)*999]!*9999)!*20
    SE!`,
  anywhere: LATER_CUSTOMS,
};

/** The air guide of Canada's customs has marks where the standard has a code of five characters, in L505. */
export const CARGO_REPORT: Structure = {
  table: `ST B2A! Y6*2 N9!*10 V1 V2 V3 DTM*2 (N1 N2 N3*2 N4)!*10 R4!*10 K1*5
    (LX? Y2*10 (ED M7*5 NA L4 G2)*999 (L0 L5!*999 L4 X1*5 X2*5)*120)!*999 L3 K1*2 SE!`,
  forms: { L5: 'n3 50 30 1 48 48 2 ...' },
};

export const CONVEYANCE: Structure = {
  table: 'ST M10! (P4? (VID? M7*5 N9*999 (MBL M13 X1)*9999)*9999)!*20 SE!',
  anywhere: LATER_CUSTOMS,
};

export const CUSTOMS_STATUS: Structure = {
  table: 'ST M10 (P4? V9*20 K1*4 (N9 K1*4)*999 (X4 K1*4 N7*999)*9999)*20 (BA1 (X4 K1*4)*9999)*999 SE!',
  anywhere: `${LATER_CUSTOMS} M13+4060 M15+4060 MBL+4060`,
};

export const APPLICATION_ADVICE: Structure = {
  table: `ST BGN! (N1 N2*2 N3*2 N4 REF*12 PER*3)*9999
    [OTI REF*12 DTM*2 PER*3 AMT*9999 QTY*9999 NM1*9 (TED CTX*10+5010 NTE*100 RED*100)*99999 (LM (LQ RED*100)!*100)*9999]!*999999
    SE!`,
};

export const FUNCTIONAL_ACKNOWLEDGEMENT: Structure = {
  table: 'ST AK1! (AK2 (AK3 AK4*99)*999999 AK5!)*999999 AK9! SE!',
};

export const IMPLEMENTATION_ACKNOWLEDGEMENT: Structure = {
  table: 'ST AK1! (AK2 (IK3 CTX*10 (IK4 CTX*10)*999999)*999999 IK5!)*999999 AK9! SE!',
};

const CHARGES = '(L1 C3)*20';
const CLAUSES = '(C8 C8C*5)*20';

export const FREIGHT_INVOICE: Structure = {
  table: `ST B3! B2A Y6*2 G3 N9*15 V1!*2 M0 M1*5 C2 C3 Y2*10 (N1 N2 N3*2 N4)!*10 G61*3 ${PORTS}!*20 R2A*25 R2*13 K1*12 H3*6 L5
    ${CLAUSES}
    (LX? (N7 QTY V4 N12 M7*5 W09 ${CHARGES} L7 X1 X2 N9*3 ${HAZARDS})*999
      (L0 L5*999 ${CHARGES} L7 X1 X2 ${CLAUSES} ${HAZARDS})*120)!*999
    L3! PWK*25 ${CHARGES} V9*10 C8*20 K1*999 L11 SE!`,
};

export const BOOKING_CONFIRMATION: Structure = {
  table: `ST B1! G61*3 Y6*2 Y3! (Y4 W09)*10 N9*100 R2A*25 (N1 N2 N3*2 N4 G61*3)*10 ${PORTS}!*20 W09 H3*6 EA*5
    (LX? N7 W09 K1*10 L0 L5 L4 L1 ${HAZARDS})*999 V1*2 V9*10 SE!`,
};

const STATUSES = '(AT7 MS1 MS2 K1+4020 M7+4020)*10';
const ADDRESSES = '(N1 N2 N3*3 N4 L11*10)*999999';

export const SHIPMENT_STATUS: Structure = {
  table: `ST B10! L11*300 MAN*9999 K1*10 (N1 N2 N3*2 N4 G61 G62 L11*10)*10 MS3*12
    [LX? ${STATUSES} L11*10 MAN*9999 Q7*10 K1*10 AT5*10 AT8*10
      (CD3 L11*20 ${STATUSES} NM1 Q7*10 AT8 MAN*9999 ${ADDRESSES})*999999
      (PRF ${ADDRESSES} (CD3 L11*20 ${STATUSES} MAN*9999)*999999)*999999 (SPO SDQ*10)*999999 (EFI BIN!)*9999]*999999
    SE!`,
  anywhere: 'G62+4020 M7+4020 N1+4020 N2+4020 N3+4020 N4+4020 NM1+4020 OID+4020 SDQ+4020',
};

export const USUAL_GROUPS = { N1: 'N2 N3 N4 PER G61', R4: 'DTM' };

const REFERENCE = '30/4020=50/6010=80';
const [DATE, TIME] = ['n8-8', 'n4-8'];
const SEALS = '2-15! 2-15 2-15 2-15';

/** The elements of the segments that records are read from, in the notation of `common/forms.ts`. */
export const FORMS: Readonly<Record<string, string>> = {
  ST: '3-3 4-9! ...',
  AK1: '2-2! n9! 12',
  AK2: '3-3! 4-9! 35',
  AK3: '2-3! n10! 6 3',
  AK5: '1! 3 3 3 3 3',
  AK9: '1! n6! n6! n6! 3 3 3 3 3',
  AT7: `2-2 2-2 2-2 2-2 ${DATE} ${TIME} 2-2`,
  AT8: '2 1 n10 n7 n7 1 n8',
  B1: `2-4 30! ${DATE} 1 ...`,
  B10: `${REFERENCE} 30 2-4! ...`,
  B2A: '2-2! 2-2',
  B3: `1 22! 30 2-2! 1 ${DATE}! n12! ...`,
  B4: `2-3 n3 2 ${DATE} n4-4 3-5 4 10/4060=15 2 4-4 30 2 n1`,
  BGN: `2-2! ${REFERENCE}! ${DATE}! ${TIME} 2-2 ${REFERENCE} 2-2 2 2-2`,
  DTM: `3-3! ${DATE} ${TIME} 2-2 2-3 35`,
  H1: '4-10! 4 1 2-30 24 6 n3 2-2 3 ...',
  H3: '2-3 2-30 ...',
  K1: '30! 30',
  L0: 'n3 n11 2-2 n10 2 n8 1 n7 3-3 2-25 1 ...',
  L11: `${REFERENCE} 2-3 80 ...`,
  L5: 'n3 50 30 1 3-5 48 2 ...',
  LX: 'n6!',
  M10: `2-4 2 2-3 8 2-28 2-30 ${REFERENCE} n15 1 ...`,
  M11: `${REFERENCE}! 30 n15 3 n10 1 n8 1 2-2 2-24 ...`,
  M7: `${SEALS} 2-3`,
  MBL: `2-4 ${REFERENCE} 2 ...`,
  MS1: '2-30 2-2 2-3 ...',
  MS2: '2-4 10/4060=15 2-2 n1',
  N1: '2-3! 60 2 2-80 2-2 2-3',
  N10: 'n15 45 48 1 30 n8 1 n10 ...',
  N2: '60! 60',
  N3: '55! 55',
  N4: '2-30 2-2 3-15 2-3 2 30 ...',
  N7: '4 10/4060=15! n10 2 n8 n6 n6 n8 1 1 2-2 2-4 3-6 3 n5 1 1 n1 2-2 n8 n8 4-4 2-4 4',
  N9: `2-3! ${REFERENCE} 45 ${DATE} ${TIME} 2-2 ...`,
  NTE: '3-3 80!',
  OTI: `2! 2-3! ${REFERENCE}! 2-15 2-15 ${DATE} ${TIME} n9 4-9 3-3 12 ...`,
  P4: `30! ${DATE}! n15 30 ${TIME} ...`,
  PER: '2-2! 60 2-2 80/4020=256 2-2 80/4020=256 2-2 80/4020=256 20',
  Q2: `8 2-3 ${DATE} ${DATE} ${DATE} n7 n10 2 2-10 2-3 ${REFERENCE} 1 2-28 n8 1 1`,
  Q5: `2 ${DATE} ${TIME} 2-2 3-3 2-30 2-2 2-3 ...`,
  // The standard has 24 characters for the name, which Hamburg Süd's own examples exceed.
  R4: '1! 2 30 2-60 2-3 2-30 4 2-2',
  REF: `2-3! ${REFERENCE} 80 ...`,
  TED: '3! 60 2-3 n10 ...',
  V1: '8 2-28 2-3 2-10 2-4 1 2-2 1 2 ...',
  VID: '2-2! 4 10/4060=15! 2-15 2-15 n5 n8 n8 4-4 1 2-2 ...',
  W09: '2-2! n4 2-2 n4 2-2 ...',
  W2: '4! 10/4060=15! 30 2-2! 2! ...',
  X4: `${REFERENCE} n15 2-2 15 ${DATE}! ${TIME} 2-3! ...`,
};
