import type { DocumentRecord, Payment } from '../../../../events/records/document.ts';

type Meaning = Pick<DocumentRecord, 'kind' | 'documentType'>;

const DEBIT: Meaning = { kind: 'debit-memo', documentType: 'memo' };
const CREDIT: Meaning = { kind: 'credit-memo', documentType: 'memo' };

/** TRNC. A sale becomes an exchange when one of its payments is an old document. */
export const TRANSACTION_CODES: Record<string, Meaning> = {
  TKTT: { kind: 'sale', documentType: 'ticket' },
  SALE: { kind: 'sale' },
  EMDA: { kind: 'sale', documentType: 'emd-associated' },
  EMDS: { kind: 'sale', documentType: 'emd-standalone' },
  TASF: { kind: 'sale', documentType: 'service-fee' },
  CANX: { kind: 'void' },
  CANN: { kind: 'void' },
  CANR: { kind: 'void' },
  RFND: { kind: 'refund' },
  // Reverses a sale that was billed before it was voided, so money goes back.
  RFNC: { kind: 'refund' },
  ADMA: DEBIT,
  ADMD: DEBIT,
  ADNT: DEBIT,
  SPDR: DEBIT,
  SSAD: DEBIT,
  ACMA: CREDIT,
  ACMD: CREDIT,
  ACNT: CREDIT,
  SPCR: CREDIT,
  SSAC: CREDIT,
};

const MEANINGS = new Map(Object.entries(TRANSACTION_CODES));

/** A map finds a piece of a record quicker than an object does, and every transaction asks several times. */
export const meaningOf = (code: string): Meaning | undefined => MEANINGS.get(code);

/** RFIC. */
export const ISSUANCE_REASONS: Record<string, string> = {
  A: 'Air transportation',
  B: 'Surface transportation or non-air service',
  C: 'Baggage',
  D: 'Financial impact',
  E: 'Airport service',
  F: 'Merchandise',
  G: 'In-flight service',
  I: 'Individual airline use',
};

/** The forms of payment that the agent collects, and so owes to the airline. */
export const isCash = (type: string): boolean =>
  type.startsWith('CA') || type.startsWith('CM') || type.startsWith('MSCA');

export function paymentMethod(type: string): Payment['method'] {
  if (isCash(type)) return 'cash';
  // CCGR is a government warrant, which no card scheme bills.
  return /^(?:CC(?!GR)|EP|MSCC[A-Z]{2})/.test(type) ? 'card' : 'other';
}

export const cardScheme = (type: string): string | undefined => /^(?:CC|EP|MSCC|CM)([A-Z]{2})/.exec(type)?.[1];

/** Coupons are given by position: `0034` and `  34` both mean the third and fourth. */
export const couponsOf = (positions: string): number[] =>
  [...positions].filter((digit) => digit >= '1' && digit <= '4').map(Number);
