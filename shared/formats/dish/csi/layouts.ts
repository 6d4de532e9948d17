import type { Layout } from '../../kit/fixed-width.ts';
import { dishLayout, ELEMENTS, type Glossary, times } from '../common/elements.ts';

export const RECORD_LENGTH = 256;

/** CEP is not in the handbook of April 2018, so the names of its own elements are ours and they are read as text. */
export const CSI_ELEMENTS: Glossary = {
  ...ELEMENTS,
  planTotal: [11, 'code', 'Total of the instalment plan'],
  planCode: [6, 'code', 'Instalment plan'],
  downPayment: [11, 'code', 'Down payment'],
  instalmentAmount: [11, 'code', 'Each instalment'],
  instalmentCount: [2, 'code', 'Number of instalments'],
  mainDocument: [14, 'code', 'Lead document of the payment'],
  originalInvoice: [14, 'code', 'First invoice of the plan'],
  planTaxes: [11, 'code', 'Taxes in the plan'],
  refundTotal: [11, 'code', 'Total to refund'],
};

/** Each record of revision 23: its name, and its elements after the identifier and sequence number. */
export const RECORDS: Record<string, readonly [words: string, elements: string]> = {
  CFH: ['File header', 'BSNM RESD:4 INVE INVC RESD:1 PRDA TIME BAED REVN TPST ISOC RESD'],
  CIH: ['Invoice header', 'INVN INVD ISQN CUTP RESD:6 AGRN INVE RESD'],
  CBH: ['Batch header', 'INVN INVD RESD:3 INVE AGTN BTNR BAED POSN CUTP PLIS RESD'],
  CBR: [
    'Card transaction',
    `INVN INVD BAED AGTN BTNR CCCC CCAC EXDA APLC EXPC TDNR RESD:1 DAIS PXNM DBCR FPAM AUTA CSTF CUTP FTDA:5 TRNC
     RESD:11 RTDN RESD:1 CVVR STAT RFIC RDII TIIS RESD`,
  ],
  COR: [
    'Itinerary',
    `BAED TDNR RESD:1 CJCP ${times(4, 'ORAC DSTC STPO RBKD CARR RESD:1 FBTD')} RESD:3 SAPP FPTI PXDA RESD:20 FTDT RESD`,
  ],
  COT: ['Taxes', `TDNR RESD:1 ${times(10, 'TMFT TMFA:14')} CUTP RESD`],
  CAD: ['Card authentication', 'TDNR CASN CATI:229'],
  CAX: ['3-D Secure authentication', 'TDNR CASN TDSD RESD'],
  COE: ['EMD coupon', 'TDNR CJCP EMCP EMRT EMRC EMST EMSC EMOC EMCR EMAG EMSG EMIC RESD'],
  CEP: [
    'Instalment plan',
    `CUTP planTotal planCode downPayment instalmentAmount instalmentCount mainDocument DIRD originalInvoice TDNR TACC
     planTaxes refundTotal RESD`,
  ],
  CBT: ['Batch total', 'RESD:10 INVN INVD BTNR BAED TLDI TLDA TLCI TLCA CUTP RESD'],
  CAT: ['Agent total', 'AGTN BAED INVN INVD TDIA TDAA TCIA TCAA AFBT ALBT CUTP RESD'],
  CIT: ['Invoice total', 'INVN INVD ISQN AGRN INVE BAED BTCI TDII TDAI TCII TCAI CUTP TDSI TTDA TNAI DBCR RESD'],
  CFT: ['File total', 'BAED RESD:20 INVC RESD:1 TNBT TNIV FLDE FLCR RESD'],
};

const layout = (id: string, elements: string): Layout =>
  dishLayout(id, RECORD_LENGTH, `SMSG SQNR ${elements}`, CSI_ELEMENTS);

export const LAYOUTS = new Map(Object.entries(RECORDS).map(([id, [, elements]]) => [id, layout(id, elements)]));

export const UNKNOWN_RECORD = layout('unknown', 'RESD');

const [ID] = UNKNOWN_RECORD.fields;

export const layoutOf = (text: string): Layout => LAYOUTS.get(text.slice(ID?.start, ID?.end)) ?? UNKNOWN_RECORD;
