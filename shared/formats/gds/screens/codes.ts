const table = (text: string): Record<string, string> =>
  Object.fromEntries(text.split(';').map((entry) => /^\s*(\S+) (.*)/.exec(entry)?.slice(1) ?? []));

/** Both of Amadeus's tables: one lacks G and Q, the other T. */
export const COUPON_STATUSES = table(`A airport-control; C checked-in; E exchanged; F flown; G flight-interruption;
  I irregular-operations; L boarded; O open; P printed; Q revoked; R refunded; S suspended; T paper-ticket; V voided;
  X print-exchanged`);

/** Worldspan spells a status out. */
export const STATUS_WORDS: [RegExp, string][] = [
  [/^OPEN/, 'open'],
  [/^PRINT.*EXCH/, 'print-exchanged'],
  [/^(?:EXCH|REISS)/, 'exchanged'],
  [/^REVAL/, 'revalidated'],
  [/^REFUND/, 'refunded'],
  [/^VOID/, 'voided'],
  [/^(?:FLOWN|USED)/, 'flown'],
  [/^CHECKED/, 'checked-in'],
  [/^(?:LIFTED|BOARDED)/, 'boarded'],
  [/^AIRPORT/, 'airport-control'],
  [/^SUSPEND/, 'suspended'],
  [/^PRINT/, 'printed'],
  [/^IRREG/, 'irregular-operations'],
];

export const ACKNOWLEDGEMENTS = table('I issued; RV revalidated');

export const AMADEUS_HISTORY = table(`AB Billing address added; AE Security element added; AF Fare element added;
  AI Passenger id or type added; AM Mailing address added; AN Name added; AO Option added; AP Phone added; AR Remark added;
  AS Segment added; AT Ticketing arrangement added; CB Billing address changed; CF Fare element changed;
  CI Passenger id or type changed; CM Mailing address changed; CN Name changed; CO Option changed; CP Contact changed;
  CR Remark changed; CS Status changed; CT Ticketing arrangement changed; CW Waitlist priority changed; DL Element deleted;
  NT Group names transmitted; OA OSI added; OC OSI changed; ON Original name; OS Original segment; OX OSI cancelled;
  QA Queued automatically; QU Queued by hand; RF Received from; RP Responsible office changed; SA SSR added; SP Party split;
  SX SSR cancelled; TC Time changed; XB Billing address cancelled; XE Security element cancelled; XF Fare element cancelled;
  XM Mailing address cancelled; XN Name cancelled; XO Option cancelled; XP Phone cancelled; XR Remark cancelled;
  XS Segment cancelled`);

export const WORLDSPAN_HISTORY =
  table(`AAC Accounting line added; XAC Accounting line deleted; A3B Block space reference added;
  X3B Block space reference cancelled; A3P Block space request added; X3P Block space request cancelled;
  MS Car or hotel segment changed; AFF Frequent flyer added; XFF Frequent flyer cancelled; MFF Frequent flyer changed;
  A5H Historical remark added; X5H Historical remark cancelled; A5I Insurance remark added; X5I Insurance remark deleted;
  AN Name added; XN Name cancelled; A4O OSI added; X4O OSI cancelled; ADT Passenger type added; XDT Passenger type cancelled;
  APE E-mail address added; A9 Phone added; X9 Phone cancelled; R- Received from; SC Schedule changed; A4G Seats added;
  X4G Seats cancelled; M4G Seats changed; X4G* Reserved seats cancelled; RA Security change added; RX Security change cancelled;
  AS Segment added; XS Segment cancelled; A4S SSR added; X4S SSR cancelled; A7 Ticketing field added; AT Ticketing entry added;
  X7 Ticketing field cancelled; A8 Time limit added; X8 Time limit cancelled; XT Travel policy deleted;
  AP Prepaid ticket number added; AC Prepaid ticket action added; AB Purchaser added; XB Purchaser changed;
  AM Prepaid ticket fare added; XR Message routing changed; AI Special remarks added; XI Special remarks changed or deleted;
  PRG/DTE Purge date recalculated`);
