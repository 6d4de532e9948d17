import type { Layout } from '../../kit/fixed-width.ts';
import { codeAt } from '../../kit/text.ts';
import { dishLayout, times } from '../common/elements.ts';

export const RECORD_LENGTH = 136;

const DOCUMENT = 'DAIS TRNN TDNR CDGT';
const PAYMENT = 'DAIS TRNN FPTP';
const TOTALS = 'GROS TREM TCOM TTMF';

/** Each record of revision 23: its name, and its elements after the identifier and sequence number. */
export const RECORDS: Record<string, readonly [words: string, elements: string]> = {
  BFH01: ['File header', 'BSPI TACN REVN TPST PRDA TIME ISOC FSQN RESD'],
  BCH02: ['Billing cycle header', 'PDAI PCYC BAED DYRI HRED RESD'],
  BOH03: ['Office header', 'AGTN RMED CUTP MLOC RESD'],
  BKT06: ['Transaction header', 'TRNN NRID TREC TACN CARF CSTF RPSI ESAC DISI NRMI NRCT AREI RESD'],
  BKS24: ['Document identification', `${DOCUMENT} CPUI CJCP AGTN RFIC TOUR TRNC TODC PNRR TIIS TACC RESD`],
  BKS30: ['Document amounts', `${DOCUMENT} COBL NTFA ${times(3, 'TMFT TMFA')} TDAM RESD CUTP`],
  BKS31: ['Coupon taxes', `${DOCUMENT} ${times(2, 'SEGI CTAC STAC CTCD CTTP CTRA CUTX CTAA')} RESD CUTP`],
  BKS39: ['Commission', `${DOCUMENT} STAT COTP CORT COAM SPTP SPRT SPAM EFRT EFCO APBC RDII CCAI RESD CUTP`],
  BKS42: ['Tax on commission', `${DOCUMENT} ${times(4, 'TCTP TOCA')} RESD CUTP`],
  BKS45: ['Related document', 'RMED TRNN RTDN CDGT WAVR RMIC RCPN DIRD RESD'],
  BKS46: ['Original issue and endorsements', `${DOCUMENT} ORIT ORIL ORID ORIA ENRS RESD`],
  BKS47: ['Netting values', `${DOCUMENT} ${times(4, 'NTTP NTTC NTTA')} RESD CUTP`],
  BKI61: ['Unticketed point', `${DOCUMENT} SEGI UTPC UPDA UPTA UPDD UPTD UPEQ RESD`],
  BKI62: ['Additional itinerary data', `${DOCUMENT} SEGI ORAC FTDA FTDT FDTE DSTC FTAD FTAT FATE RESD`],
  BKI63: [
    'Itinerary segment',
    `${DOCUMENT} SEGI STPO NBDA NADA ORAC DSTC CARR CABI FTNR RBKD FTDA FTDT FBST FBAL FBTD FFRF FCPT COGI EQCD RESD`,
  ],
  BAR64: ['Printed amounts', `${DOCUMENT} FARE TKMI EQFR TOTL SASI FCMI BAID BEOT FCPI AENT RESD`],
  BAR65: ['Passenger', `${DOCUMENT} PXNM PXDA DOBR PXTP RESD`],
  BAR66: ['Payment text', `${DOCUMENT} FPSN FPIN RESD`],
  BAR67: ['Tax information', `${DOCUMENT} TXSN TXID TXIN RESD`],
  BMD75: [
    'EMD coupon',
    `${DOCUMENT} EMCP EMCV EMRT EMRC EMST EMSC EMOC XBOA XBCT XBRU XBNE EMCI EMNS EMCR EMAG EMSG EMIC RESD CUTP`,
  ],
  BMD76: ['EMD remarks', `${DOCUMENT} EMCP EMRM RESD`],
  BKF81: ['Fare calculation', `${DOCUMENT} FRCS FRCA RESD`],
  BCC82: ['Card transaction', `${PAYMENT} FPTI RESD`],
  BCC83: ['Card authentication', `${PAYMENT} CASN CATI`],
  BCX83: ['3-D Secure authentication', `${PAYMENT} CASN TDSD`],
  BKP84: ['Form of payment', `${PAYMENT} FPAM FPAC EXDA EXPC APLC INVN INVD REMT CVVR RESD CUTP`],
  BOT93: ['Office subtotal', `AGTN RMED ${TOTALS} TRNC TTCA RESD CUTP`],
  BOT94: ['Office total', `AGTN RMED ${TOTALS} TTCA RESD CUTP`],
  BCT95: ['Billing cycle total', `PDAI PCYC OFCC ${TOTALS} TTCA RESD CUTP`],
  BFT99: ['File total', `BSPI OFCC ${TOTALS} TTCA RESD CUTP`],
};

/** What revision 22 writes differently. */
const REVISION_22: Record<string, string> = {
  BKS24: `${DOCUMENT} CPUI CJCP AGTN RFIC TOUR TRNC TODC PNRR TIIS RESD`,
  BKS39: `${DOCUMENT} STAT COTP CORT COAM SPTP SPRT SPAM EFRT EFCO APBC RDII RESD CUTP`,
  BAR64: `${DOCUMENT} FARE TKMI EQFR TOTL SASI FCMI BAID BEOT FCPI RESD`,
  BKI63: `${DOCUMENT} SEGI STPO NBDA NADA ORAC DSTC CARR CABI FTNR RBKD FTDA:5 FTDT FBST FBAL FBTD FFRF FCPT RESD`,
};

const layout = (id: string, elements: string): Layout => dishLayout(id, RECORD_LENGTH, `SMSG SQNR STNQ ${elements}`);

const revision = (changes: Record<string, string>): Map<string, Layout> =>
  new Map(Object.entries(RECORDS).map(([id, [, elements]]) => [id, layout(id, changes[id] ?? elements)]));

export const LAYOUTS = { '230': revision({}), '220': revision(REVISION_22) };
export type Revision = keyof typeof LAYOUTS;

/** Bulletins add records. Their content is kept as one stretch of text. */
export const UNKNOWN_RECORD = layout('unknown', 'RESD');

const ID_COLUMNS = ['SMSG', 'STNQ'].flatMap((name) =>
  (UNKNOWN_RECORD.byName[name] ?? []).flatMap(({ start, length }) => Array.from({ length }, (_, i) => start + i)),
);

/** The 43 characters from `0` to `Z` count from 1, and any other is 0. */
const digitOf = (code: number): number => (code >= 48 && code <= 90 ? code - 47 : 0);

/** A record's identifier as a number, which is looked up much faster than a new string. */
export function keyOf(record: string, columns: readonly number[] = ID_COLUMNS): number {
  let key = 0;
  for (let i = 0; i < columns.length; i++) {
    const column = columns[i] as number;
    key = key * 44 + (column < record.length ? digitOf(codeAt(record, column)) : 0);
  }
  return key;
}

const keyed = (layouts: Map<string, Layout>): Map<number, Layout> =>
  new Map([...layouts].map(([id, each]) => [keyOf(id, [0, 1, 2, 3, 4]), each]));

export const KEYED_LAYOUTS = { '230': keyed(LAYOUTS['230']), '220': keyed(LAYOUTS['220']) };
