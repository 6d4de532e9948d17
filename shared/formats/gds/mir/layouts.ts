// Names are the labels of the Galileo MIR specification without their section, so NME in A02 is A02NME.
import { type Columns, columns } from '../common/columns.ts';

const HEADER_TAXES = [1, 2, 3, 4, 5].map((n) => `${n}TX 8 Tax ${n}; ${n}TC 2 Code of tax ${n}`).join('; ');
const TAX_BOXES = [1, 2, 3, 4, 5].map((n) => `T${n} Tax box ${n}`).join('; ');

/** The five lines of the header. */
export const HEADER: Columns[] = [
  columns(
    'Header: message',
    `BID 2 Basic id; TRC 2 System; SPC 4 System code; MIR 2 MIR type; SZE 5 Size; SEQ 5 Sequence number;
    DTE 7 Date; TME 5 Time; ISC 2 Validating airline; ISA 3 Airline number; ISN 24 Airline name; DFT 7 First travel date;
    INP 6 Input terminal; OUT 6 Output device`,
  ),
  columns(
    'Header: agency',
    `BPC 4 Booking office; TPC 4 Ticketing office; AAN 9 IATA number; RCL 6 Locator; ORL 6 Other locator;
    OCC 2 Other system; OAM 1 Manual indicator; AGS 6 Booking agent; SBI 1 Service bureau; SIN 2 Ticketing agent;
    DTY 2 Duty code; PNR 7 Booking date; EHT 3 Days since booking; DTL 7 Last change; NMC 3 Changes`,
  ),
  columns(
    'Header: fare',
    `CUR 3 Currency; FAR 12 Party fare; DML 1 Decimals; CUR2 3 Tax currency; ${HEADER_TAXES};
    COM 8 Commission amount; RTE 4 Commission rate; ITC 15 Tour code`,
  ),
  columns(
    'Header: indicators',
    `IN1 1 Retransmission; IN2 1 Manual pricing; IN3 1 System pricing; IN4 1 One fare for all;
    IN5 1 Satellite printer; IN6 1 Ticket type; IN7 1 Exchange; IN8 1 Conjunction; IN9 1 Fare construction; IN10 1 Seat data;
    IN11 1 Numbering system; IN12 1 Command; IN13 1 Sale indicator; IN14 1 Travel advisory; IN15 1 Group; IN16 1 Direct booking;
    IN17 1 International; PCC 3 Plating carrier; ISO 3 Country; DMI 2 Dual MIR; DST 1 Sender or target; DPC 4 Other office;
    DSQ 5 Other sequence number; DLN 6 Other device; SMI 2 Satellite ticket; SPC 4 Host office; SHP 4 Home office`,
  ),
  columns(
    'Header: counts',
    `CRN 3 Customer remarks; CPN 3 Corporate names; PGN 3 Passengers; FFN 3 Frequent flyers; ARN 3 Flights;
    WLN 3 Other flights; SDN 3 Seats; FBN 3 Fares; EXC 3 Exchanges; PYN 3 Payments; PHN 3 Phones; ADN 3 Addresses;
    MSN 3 Back-office remarks; RRN 3 Itinerary remarks; AXN 3 Auxiliary segments; LSN 3 Leisure items`,
  ),
];

/** The sections that each figure of the header counts. */
export const COUNTED: Record<string, string[]> = {
  CRN: ['A00'],
  CPN: ['A01'],
  PGN: ['A02'],
  FFN: ['A03'],
  ARN: ['A04'],
  WLN: ['A05'],
  SDN: ['A22', 'A06'],
  FBN: ['A07'],
  EXC: ['A10'],
  PYN: ['A11'],
  PHN: ['A12'],
  ADN: ['A13'],
  MSN: ['A14'],
  RRN: ['A15'],
  AXN: ['A16'],
  LSN: ['A17'],
};

const FLIGHT = `ITN 2 Segment; CDE 2 Airline; NUM 3 Airline number; NME 12 Airline name; FLT 4 Flight; CLS 2 Class; STS 2 Status;
  DTE 5 Date; TME 5 Departure; ARV 5 Arrival; IND 1 Day of arrival; OCC 3 Origin; OCN 13 Origin name; DCC 3 Destination;
  DCN 13 Destination name`;
const FARE = `CRB 3 Fare currency; TBF 12 Base fare; CRT 3 Total currency; TTA 12 Total; CRE 3 Equivalent currency;
  EQV 12 Equivalent fare`;
const CONSTRUCTION = 'FSI 2 Fare number; TY5 1 Ticket type';
const SEGMENT = 'TYP 1 Segment type; NUM 2 Segment; DTE 7 Start date';
const CAR = `${SEGMENT}; CAR 12 Company; STA 2 Status; CDT 5 Return date; DAY 3 Days; CCC 4 City; CVC 2 Vendor; CCT 4 Car type;
  CNI 1 Cars; PUP 26 Pick-up place; DOL 26 Drop-off place; PHN 40 Phone`;
const TOUR = `${SEGMENT}; TTY 1 Tour type; VEN 2 Vendor; VNN 32 Vendor name; CCC 4 City; STT 2 Status; CDT 5 Return date; DAY 3 Days;
  CNI 1 Units`;
const REFUND_PAYMENT = 'CCC 2 Card scheme; CCN 28* Card number; EXP 4 Expiry; BL 1 Blank; AMT 8 Amount';
const DUE = 'DCR 3 Currency; DPD 12 Amount; DPA 1 Paid indicator';

/** The first line of each item, after its three-character label. */
const SECTIONS: Record<string, Columns> = {
  A00: columns('Customer remark', ''),
  A01: columns('Corporate or group name', ''),
  A02: columns(
    'Passenger',
    `NME 33 Name; TRN 11 Transaction number; YIN 1 Year; TKT 10 Ticket serial; NBK 2 Tickets; INV 9 Invoice;
    PIC 6 Passenger type; FIN 2 Fare number; EIN 2 Exchange number; FFN 1 More fares follow`,
  ),
  A03: columns(
    'Frequent flyer',
    'FFP 21 Name; FCC 2 Airline; FSP 1 Separator; FFN 20 Number; CAI 1 Cross accrual; CAA 30 Other airlines',
  ),
  A04: columns(
    'Flight',
    `${FLIGHT}; DOM 1 Domestic or international; SET 1 Seat indicator; SVC 4 Meals; STP 1 Stopover; STO 1 Stops;
    BAG 3 Baggage; AIR 4 Aircraft; DTR 3 Terminal; MIL 5 Miles; FCI 1 Coupon use; SIC 1 Coupon`,
    `COG Change of gauge; GCR Group record; AC Operating airline; FF Frequent flyer miles; TK Ticketed; JT Journey time;
    ANL Airline name; DDL Departure date`,
  ),
  A05: columns('Waitlisted or unticketed flight', `${FLIGHT}; SVC 4 Meals; STP 1 Stopover`),
  A06: columns('Apollo seats', 'SEG 2 Segment', 'COG Change of gauge'),
  A07: columns('Fare', `FSI 2 Fare number; ${FARE}`, `NR Net remit; ${TAX_BOXES}`),
  A08: columns(
    'Fare basis',
    `FSI 2 Fare number; ITN 2 Segment; FBC 8 Fare basis; VAL 8 Value; NVBC 7 Not valid before;
    NVAC 7 Not valid after; TDGC 6 Ticket designator`,
    'F Whole fare basis; E 60 Endorsement; B Baggage',
  ),
  A09: columns('Fare construction', CONSTRUCTION),
  A10: columns(
    'Exchange',
    `EXI 2 Exchange number; DOI 7 Date of first issue; POI 8 Agent of first issue; CDEP 4 City; OCM 9 Commission;
    OIN 9 Invoice; FOP 19 Old payment; PEN 9 Penalty; SCC 9 Commission on the penalty; TYP 1 Type of exchange`,
  ),
  A11: columns(
    'Form of payment',
    `TYP 2 Type; AMT 12 Amount for the party; REF 1 Refund indicator; CCC 2 Card scheme; CCN 20* Card number;
    EXP 4 Expiry; APP 8 Approval; PPO 3 Payment plan`,
    'A Address verification; C Cheque verification; P Passenger; F 41 Free text; H Customer reference; O Order number',
  ),
  A12: columns('Phone', 'CTY 3 City; LOC 2 Type'),
  A13: columns('Address', 'ADT 2 Type'),
  A14: columns('Back-office remark', ''),
  A15: columns('Itinerary remark', 'SEG 2 Segment'),
  A16: columns('Auxiliary segment', 'TYP 1 Segment type'),
  A17: columns(
    'Cruise or tour',
    `SEG 2 Segment; CTI 1 Cruise or tour; STT 2 Status; TSD 7 Travel start; NUM 2 Party size; TVC 3 Vendor;
    PSE 1 Stop before; PST 1 Stop after; PSD 7 Package start; NTS 3 Nights; PED 7 Package end; TGW 5 Gateway; DEP 5 Departure city;
    RET 5 Return city; CUR 3 Price category; PKD 30 Package; BKD 7 Booking date`,
  ),
  A18: columns('Ticket delivery network', 'ETV 3 Vendor; ETA 8 IATA number'),
  A19: columns('Miscellaneous document', 'MPD 3 Type; MTO 40 Payable to; MAT 15 Payable at'),
  A20: columns(
    'Special service request',
    'SEG 2 Segment; PAX 2 Passenger; IND 3 SSR or OSI; TYP 4 Type; STS 2 Status',
    'FT Free text',
  ),
  A21: columns(
    'Net remit',
    'NFC 3 Currency; NRT 12 Net fare; NAI 20 Agreement; NVC 20 Value code; ITC 12 Selling fare; NFR 3 Region',
  ),
  A22: columns(
    'Galileo seat',
    'SEG 2 Segment; PAS 2 Passenger; STT 1 Boarding pass; SEN 6 Seat and status; SCHX 20 Characteristics',
  ),
  A23: columns(
    'Refund',
    'TKT 14 Ticket; CON 1 Separator; RTK 14 Last ticket; DOI 7 Date of issue; INV 9 Invoice; NME 33 Name; CDI 1 Source',
  ),
  A24: columns('Other fare construction', CONSTRUCTION),
  A26: columns('Third-party content', ''),
  A27: columns(
    'Carrier fees',
    `FEE 1 Fee indicator; OVR 1 Override; FSI 2 Fare number; CRF 3 Fee currency; TFA 12 Fees;
    CRG 3 Grand total currency; GTA 12 Grand total`,
  ),
  A28: columns('Other fare level', `FSI 2 Fare number; LVL 1 Level; ${FARE}`, TAX_BOXES),
  A29: columns(
    'EMD',
    `PAX 2 Passenger; SEG 2 Segment; SVC 4 Service type; BKG 1 Booking indicator; TYP 1 Associated or standalone;
    RFI 1 Reason for issuance; NME 55 Name; EMD 13 EMD number; CNJ 13 Conjunction; CAR 2 Airline; CRB 3 Fare currency;
    TBF 12 Base fare; CRE 3 Equivalent currency; EQV 12 Equivalent fare; CRX 3 Tax currency; TAX 12 Taxes; CRT 3 Total currency;
    TTA 12 Total; ROE 13 Exchange rate; FOP 2 Payment type; AMT 12 Payment amount; API 1 Approval indicator; APP 8 Approval`,
  ),
  A30: columns(
    'EMD coupon',
    `PAX 2 Passenger; SEG 2 Segment; CPN 1 Coupon; EMD 13 EMD number; CAR 2 Airline; CTY 3 Place; DTE 5 Date;
    QTY 2 Quantity; SUB 3 Sub-code; NME 30 Service`,
  ),
};

/** Items whose layout depends on their content, and the further lines of an item by their own label. */
const VARIANTS: Record<string, Columns> = {
  'A02 details': columns(
    'Passenger details',
    '',
    `NR Name remark; SI Fare status; EN Full name; TL Last ticketing date; C35 Negotiated fare;
    TD Ticket date; PM Pricing modifier; SC Stock control; T Title; A Age; G Gender; S Smoking; C Citizenship; P Passport;
    D Passport expiry`,
  ),
  'A10 Apollo': columns(
    'Apollo exchange',
    `EXI 2 Exchange number; OTN 13 Old ticket; BLK 1 Blank; ONB 2 Tickets; OCI 4 Coupons; OIN 9 Invoice;
    TYP 1 Type of exchange; CUR 3 Currency; OTF 12 Old fare; PEN 9 Penalty; SCC 9 Commission on the penalty`,
  ),
  'A10 Apollo taxes': columns('Old taxes', 'CUR 3 Currency', TAX_BOXES),
  'A10 Apollo amounts': columns(
    'Old amounts',
    `OTA 12 Old total; OCM 9 Commission; POI 6 Place of issue; DOI 7 Date of issue;
    FOP 19 Old payment; RAC 12 Refunded or collected; DOC 14 Document`,
  ),
  'A10 TI': columns('Exchanged coupons', 'TIT 14 Ticket; TIN 4 Coupons'),
  'A10 amounts': columns(
    'Old amounts',
    `CUR 3 Currency; OTF 12 Old fare; CUR2 3 Tax currency;
    ${[1, 2, 3, 4, 5].map((n) => `T${n} 13 Tax box ${n}`).join('; ')}; OTA 12 Old total; RAC 12 Refunded or collected`,
  ),
  'A10 OI': columns('First issue', 'OIN 9 Agent; OTN 19 Ticket'),
  'A16 A': columns(
    'Hotel',
    `${SEGMENT}; PRP 6 Property; HCC 2 Chain; CTY 4 City; MUL 1 Multi-level rate; STT 2 Status; OUT 5 Departure date;
    DAY 3 Nights; NME 20 Hotel; FON 17 Phone; FAX 17 Fax; RTT 1 Rate type; RMS 8 Rooms, type and rate; LOC 20 Location`,
  ),
  'A16 7': columns(
    'Passive hotel',
    `${SEGMENT}; HCC 2 Chain; CTY 4 City; STT 2 Status; OUT 5 Departure date; DAY 3 Nights; NME 20 Hotel; RMS 1 Rooms`,
  ),
  'A16 B': columns('Car', CAR),
  'A16 8': columns('Passive car', CAR),
  'A16 6': columns('Tour', TOUR),
  'A16 5': columns('Air taxi', TOUR),
  'A16 U': columns('Unassociated amount or text', `DPI 3 Identifier; DPP 2 Segment; DIN 1 Type; DTE 5 Date; ${DUE}`),
  'A16 OD': columns('Optional data', ''),
  'A16 CF': columns('Confirmation', 'CIP 2 Segment'),
  'A16 FF': columns('Free text', 'FIP 2 Segment'),
  'A16 W-': columns('Address', 'WAP 2 Segment'),
  'A16 DP': columns('Due or paid', `DPP 2 Segment; DTI 1 Print indicator; ACC 12 Accounting data; ${DUE}`),
  'A17 FT': columns(
    'Tour fare',
    `CUR 3 Currency; BSP 12 Base price; OPP 12 Options; TX1 8 Tax 1; TX2 8 Tax 2; TX3 8 Tax 3; TTL 12 Total;
    COM 8 Commission; CXL 12 Cancellation fee; DDD 7 Deposit due; DPD 12 Deposit; DDR 7 Deposit received; DBD 7 Balance due;
    CFN 16 Confirmation; SGL 2 Single rooms; DBL 2 Double rooms; TPL 2 Triple rooms; QDL 2 Quad rooms; OTH 2 Other rooms; VEN 30 Vendor`,
  ),
  'A17 FC': columns(
    'Cruise fare',
    `CUR 3 Currency; RAT 8 Rate code; BSP 12 Base price; OPP 12 Options; PCT 8 Port charges; DS1 8 Discount 1;
    D2L 13 Label of discount 2; DS2 8 Discount 2; AIR 8 Air charges; WIC 8 Insurance; PEN 8 Penalties; TTL 12 Total; COM 8 Commission;
    OCL 13 Label of other commission; OCM 8 Other commission; FEL 13 Label of the fee; FEE 8 Agent's fee; NET 12 Net fare;
    DD1 7 Deposit 1 due; DPD 12 Deposit 1; DDR 7 Deposit 1 received; DD2 7 Deposit 2 due; DP2 12 Deposit 2; DR2 7 Deposit 2 received;
    CCB 12 Card balance; CKB 12 Cheque balance; DBD 7 Balance due; CFN 16 Confirmation; VEN 30 Vendor; CSN 25 Ship`,
  ),
  'A17 TR': columns(
    'Transportation',
    `SEG 2 Segment; ISD 7 Date; QTY 3 Passengers; DCI 1 Day of arrival; DPC 5 From; ARC 5 To; TYP 1 Type;
    CAR 3 Carrier; TPN 5 Number; CLS 2 Class; EQP 4 Equipment; MEL 1 Meal`,
  ),
  'A17 PN': columns('Passengers of the transportation', ''),
  'A17 ST': columns('Stop', 'SEG 2 Segment; SDT 7 Date; LSN 2 Stop number; DUR 2 Duration; NAM 15 Name; LSI 1 Type'),
  'A17 PC': columns(
    'Port of call',
    'SEG 2 Segment; PRT 20 Port; PAD 7 Arrival date; PDD 7 Departure date; PAT 5 Arrival; PST 5 Sailing',
  ),
  'A17 FO': columns(
    'Feature or option',
    `SEG 2 Segment; ISD 7 Date; QTT 3 Travellers; DOD 7 Drop-off date; RAT 12 Price; PUL 30 Pick-up place;
    DOL 30 Drop-off place; PUT 5 Pick-up time; DOT 5 Drop-off time; FON 20 Name; FOD 25 Description`,
  ),
  'A17 AC': columns('Accommodation', 'SEG 2 Segment; ISD 7 Date; ACN 20 Name; AQT 3 Quantity; NNN 3 Nights'),
  'A17 UD': columns('Unit', 'SEG 2 Segment; ISD 7 Date; UDS 15 Description; NUT 3 Units; UCP 1 Capacity; UTY 10 Type'),
  'A17 CI': columns(
    'Cabin',
    `SEG 2 Segment; CAT 3 Category; CNM 5 Cabin; IOS 1 Inside or outside; CBP 12 Position; DEK 15 Deck; CFG 10 Beds;
    DNS 1 Dining seating; DST 2 Dining status; DSM 1 Smoking; DTS 2 Table size; TAG 12 Agent; TVC 1 With another cabin;
    BCR 10 IATA number; LCC 16 Consecutive cruise`,
  ),
  'A17 PP': columns('Past passenger', 'PPN 10 Number'),
  'A17 PS': columns(
    'Payment to the vendor',
    `SEG 2 Segment; CCU 3 Currency; AMT 12 Amount; CCT 2 Card scheme; CCN 16* Card number; EXP 7 Expiry;
    CNP 27 Card holder; PID 7 Date; OFP 19 First payment; OPT 22 Other payment`,
  ),
  'A17 FF': columns('Free text', 'FIP 2 Segment'),
  'A17 DP': columns('Due or paid', `DPP 2 Segment; DTI 1 Print indicator; ACC 12 Accounting data; ${DUE}`),
  'A19 details': columns(
    'Document details',
    '',
    `ST Service; EB Endorsement; R1 Remark 1; R2 Remark 2; R3 Remark 3; TN Related ticket;
    ER Exchange rate; RI Reason for issuance`,
  ),
  'A23 OD': columns('First issue', 'OID 14 Ticket; OPI 4 Place; OIC 7 Date; OAN 9 Agent'),
  'A23 BF': columns('Fare and taxes refunded', 'CRB 3 Currency; TBF 8 Fare paid', TAX_BOXES),
  'A23 CR': columns('Commission returned', 'CRR 5 Rate; CRA 8 Amount'),
  'A23 PF': columns('Penalty', 'PFA 8 Amount', 'PC Commission on the penalty'),
  'A23 RA': columns(
    'Refund amount',
    'CAU 8 Cash used; CFR 8 Cash refunded; CSAU 8 Credit used; SFR 8 Credit refunded; RAC 3 Currency; RAA 8 Total refund',
  ),
  'A23 FP1': columns('First card refunded', REFUND_PAYMENT),
  'A23 FP2': columns('Second card refunded', REFUND_PAYMENT),
  'A23 FP3': columns('Third card refunded', REFUND_PAYMENT),
};

/** Twenty taxes of eight digits and a code, in whichever section. */
const INDIVIDUAL_TAXES = columns(
  'Individual taxes',
  Array.from({ length: 20 }, (_, i) => `IT${i + 1} 10 Tax ${i + 1}`).join('; '),
);

export const TEXT = columns('Further line', '');

const BY_TAG = new Map([...Object.entries(SECTIONS), ...Object.entries(VARIANTS)]);

export const hasLayout = (tag: string): boolean => BY_TAG.has(tag);

export function columnsOf(tag: string): Columns | undefined {
  const known = BY_TAG.get(tag);
  if (known) return known;
  if (tag.startsWith('T5 ')) return HEADER[Number(tag.slice(3)) - 1];
  if (tag.endsWith(' IT')) return INDIVIDUAL_TAXES;
  return /^A\d\d /.test(tag) ? TEXT : undefined;
}
