import type { Layout } from '../../kit/fixed-width.ts';
import { dishLayout, ELEMENTS, type Glossary, times } from '../common/elements.ts';
import type { REVISIONS } from './signature.ts';

export const RECORD_LENGTH = 255;

/** Elements that revision 22 dropped, and in lower case those of the refund mass load. */
export const RET_ELEMENTS: Glossary = {
  ...ELEMENTS,
  AGTA: [20, 'text', 'Agency data'],
  AGTB: [7, 'code', 'Second rebate code'],
  AGTC: [10, 'code', 'Customer code'],
  AGTE: [7, 'code', 'Pricing code'],
  AGTF: [10, 'code', 'Free code'],
  AGTK: [7, 'code', 'First rebate code'],
  AGTO: [12, 'code', 'Receiving order'],
  AGTP: [1, 'code', 'Paying-in code'],
  AGTR: [3, 'code', 'Routing code'],
  AGTS: [6, 'code', 'Section code'],
  AGTT: [15, 'text', 'Package tour'],
  AGTU: [6, 'code', 'Sales staff'],
  ALNC: [8, 'code', 'Approved location'],
  ALTP: [1, 'code', 'Approved location type'],
  AMIL: [72, 'text', 'Amount in letters'],
  AVCD: [2, 'code', 'Address verification'],
  BERA: [13, 'code', 'Bank exchange rate'],
  BOON: [10, 'code', 'Booking agency'],
  CCEN: [14, 'text', 'Other expense number'],
  CCHN: [26, 'text', 'Card holder'],
  CCOC: [2, 'code', 'Card organization'],
  CCRM: [10, 'text', 'Card remarks'],
  CLID: [8, 'code', 'Client'],
  CPNR: [1, 'code', 'Coupon number'],
  CRCC: [1, 'code', 'Corporate card contract'],
  FORM: [1, 'code', 'Document format'],
  FTYP: [1, 'code', 'File type'],
  ICDN: [15, 'code', 'In connection with'],
  MPEQ: [11, 'code', 'Printed equivalent'],
  MPEV: [11, 'code', 'Printed exchange value'],
  MPOC: [11, 'code', 'Printed other charges'],
  MPSC: [11, 'code', 'Printed service charge'],
  MPTX: [11, 'code', 'Printed document total'],
  NTSI: [4, 'code', 'Neutral ticketing system'],
  OAAI: [88, 'text', 'Agency or airline information'],
  ORIN: [32, 'code', 'Original issue'],
  PLID: [1, 'code', 'Print line'],
  PLTX: [86, 'text', 'Print text'],
  RFID: [86, 'text', 'Reason for issuance in words'],
  SCNF: [16, 'code', 'First stock number'],
  SCNT: [4, 'code', 'Last stock number'],
  SFAM: [11, 'code', 'Amount signed for'],
  SPIN: [34, 'text', 'Sponsor information'],
  TAXA: [11, 'code', 'Printed tax'],
  TCND: [1, 'code', 'Check digit of the control number'],
  TCNR: [15, 'code', 'Transmission control number'],
  VISO: [2, 'code', "Vendor's country"],
  VLNC: [8, 'code', 'Validating location'],
  VNID: [4, 'code', 'Vendor'],
  status: [1, 'code', 'Status of the refund application'],
  line: [3, 'code', 'Remark line number'],
  remark: [45, 'text', 'Remark'],
  reason: [5, 'code', 'Reason code'],
};

export const RECORD_NAMES: Record<string, string> = {
  IT01: 'File header',
  IT02: 'Document identification',
  IT03: 'Related documents',
  IT04: 'Additional sale information',
  IT05: 'Amounts',
  IT06: 'Itinerary',
  IT07: 'Fare calculation',
  IT08: 'Forms of payment',
  IT09: 'Endorsements and payment text',
  IT0A: 'Miscellaneous document',
  IT0B: 'Agency or airline information',
  IT0C: 'Print lines',
  IT0D: 'Card authentication, or coupon print lines in revision 20.3',
  IT0E: 'Sponsor lines',
  IT0G: 'EMD coupon',
  IT0H: 'Refund remarks',
  IT0N: 'Netting values',
  IT0T: 'Coupon taxes',
  IT0U: 'Unticketed points',
  IT0V: 'Tax information',
  IT0X: '3-D Secure authentication',
  IT0Y: 'Agency data',
  IT0Z: 'File trailer',
};

type Records = Record<string, string>;

const HEADER = 'SPED RPSI REVN TPST PRDA TIME ISOC';
const DOCUMENT = `TRNN AGTN CJCP CPUI DAIS STAT TDNR CDGT TRNC TACN CDGT PXNM ESAC DISI ISOC RFIC PNRR TODC TKMI TOUR SASI
  BAID PXDA BEOT DOBR PXTP RDII AREI TIIS`;
const FLIGHT = 'NBDA NADA FBTD FTNR FTDT FBAL FBST SEGI STPO';
const PAYMENT = 'FPAC FPAM APLC CUTP EXPC FPTP EXDA CSTF';
const COMMISSION = `${times(3, 'COTP CORT COAM')} NRID APBC`;
const PRINT_LINES = `${times(2, 'PLID PLTX')} RESD`;

/** The elements after the record type. */
const COMMON: Records = { IT09: 'TRNN ENRS:147 FPIN FPIN RESD', IT0Z: 'RRDC RESD' };

const REVISION_22: Records = {
  ...COMMON,
  IT01: `${HEADER} FTSN RESD`,
  IT02: `${DOCUMENT} RESD`,
  IT03: `TRNN ${times(7, 'RCPN RTDN CDGT')} DIRD WAVR RMIC RESD`,
  IT05: `TRNN TDAM CUTP ${times(6, 'TMFT TMFA')} ${COMMISSION} AEBA TCTP TOCA RESD`,
  IT06: `TRNN ${times(2, `ORAC DSTC FFRF CARR CABI RBKD FTDA:5 ${FLIGHT} FCPT`)} RESD`,
  IT07: `TRNN FARE EQFR TOTL FCMI FCPI ${times(2, 'FRCA FRCS')} ORIT ORIL ORID ORIA RESD`,
  IT08: `TRNN ${times(2, `${PAYMENT} CVVR SAPP FPTI AUTA`)} RESD`,
  IT0G: 'TRNN EMCP EMCV CUTP EMRT EMRC EMST EMSC EMOC XBOA XBCT XBRU XBNE EMCI EMNS EMCR EMAG EMSG EMIC EMRM RESD',
  IT0N: `TRNN CUTP ${times(10, 'NTTP NTTC NTTA')} RESD`,
  IT0T: `TRNN ${times(5, 'SEGI CTAC STAC CTCD:5 CTRA CUTX CTAA')} CUTP RESD`,
};

const REVISION_23: Records = {
  ...REVISION_22,
  IT02: `${DOCUMENT} AENT TACC RESD`,
  IT06: `TRNN ${times(2, `ORAC DSTC FFRF CARR CABI RBKD FTDA ${FLIGHT} FCPT COGI EQCD FTAD FTAT FDTE FATE RESD:10`)}`,
  IT0D: 'TRNN FPON CASN CATI:245',
  IT0T: `TRNN ${times(5, 'SEGI CTAC STAC CTCD CTTP CTRA CUTX CTAA')} CUTP RESD`,
  IT0U: 'TRNN SEGI UTPC UPDA UPTA UPDD UPTD UPEQ RESD:20 SEGI UTPC UPDA UPTA UPDD UPTD UPEQ RESD',
  IT0V: `TRNN ${times(3, 'TXSN TXID TXIN')} RESD`,
  IT0X: 'TRNN FPON CASN TDSD RESD',
};

const REVISION_20_3: Records = {
  ...COMMON,
  IT01: `${HEADER} RESD:6 FTYP FTSN RESD`,
  IT02: `TRNN AGTN CJCP CPUI DAIS STAT TDNR:15 CDGT TRNC TCNR TCND TACN:5 CDGT FORM PXNM ALTP SCNF SCNT
    ${times(3, 'ALNC ALTP SCNF SCNT')} ESAC DISI ISOC VISO VNID status`,
  IT03: `TRNN ${times(7, 'RCPN RTDN:15 CDGT')} DIRD TOUR WAVR RMIC RESD`,
  IT04: `TRNN PNRR TODC:14 RESD:4 TKMI ORIN TOUR FARE:11 EQFR:11 TAXA TAXA TAXA TOTL:11 NTSI SASI CLID BAID PXDA:49 VLNC
    BOON BEOT RESD`,
  IT05: `TRNN AEBA RESD:11 ${times(3, 'TMFT TMFA')} TDAM CUTP TOCA RESD:1 ${times(3, 'TMFT TMFA')} ${COMMISSION} TCTP`,
  IT06: `TRNN ${times(3, `ORAC DSTC FFRF:16 CARR:4 RESD:1 RBKD FTDA:5 ${FLIGHT}`)} RESD`,
  IT07: `TRNN ${times(2, 'FRCA FRCS')} FCMI FCPI RESD`,
  IT08: `TRNN ${times(2, `${PAYMENT} CRCC AVCD SAPP FPTI AUTA`)} CVVR CVVR`,
  IT0A: 'TRNN RFID BERA ICDN CDGT AMIL RFIC MPOC MPEQ MPEV MPSC MPTX RESD',
  IT0B: 'TRNN OAAI RESD',
  IT0C: `TRNN RESD:1 ${PRINT_LINES}`,
  IT0D: `TRNN RESD:1 CPNR ${PRINT_LINES}`,
  IT0E: `TRNN ${times(6, 'PLID SPIN')} RESD`,
  IT0G: 'TRNN EMCP EMCV CUTP EMRT:15 EMRC EMSC EMOC:2 XBOA XBRU XBNE EMRM EMCI XBCT RESD',
  IT0H: `TRNN ${times(5, 'line remark')} reason RESD`,
  IT0Y: `TRNN AGTA AGTO AGTS AGTU AGTR AGTC AGTP AGTF AGTT AGTK AGTB AGTE RESD:7 CCOC CCEN CCRM CCRM CCRM CCHN SFAM CUTP
    RESD`,
};

const layout = (id: string, elements: string): Layout =>
  dishLayout(id, RECORD_LENGTH, `RCID ${elements}`, RET_ELEMENTS);

const revision = (records: Records): Map<string, Layout> =>
  new Map(Object.entries(records).map(([id, elements]) => [id, layout(id, elements)]));

/** Mass-load files also name revision 201, and have the layout of 20.3. */
export const LAYOUTS = {
  '230': revision(REVISION_23),
  '220': revision(REVISION_22),
  '203': revision(REVISION_20_3),
  '201': revision(REVISION_20_3),
} satisfies Record<(typeof REVISIONS)[number], unknown>;
export type Revision = keyof typeof LAYOUTS;

export const UNKNOWN_RECORD = layout('unknown', 'TRNN RESD');
