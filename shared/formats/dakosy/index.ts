import type { Format } from '../kit/format.ts';
import { lookUp } from '../kit/text.ts';
import { type SessionDetail, writeReceipts } from './answers.ts';
import { type DakosyState, openDakosy } from './reader.ts';
import { signature } from './signature.ts';
import { TABLES } from './tables.ts';

const RECORDS = {
  'sign-on': 'Sign-on record',
  reference: 'Reference record',
  delivery: 'Confirmation of delivery to the recipient',
  receipt: 'Receipt record',
};

/** One number means different things in the three transactions, so a field is described by its name. */
function describe(tag: string, field?: string | number): string | undefined {
  const specs = Object.values(TABLES).flatMap((table) => table.get(tag) ?? []);
  if (field === undefined) return lookUp(RECORDS, tag) ?? (specs.length > 0 ? `Field ${tag}` : undefined);
  const words = String(field).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const spelt = lookUp(RECORDS, tag) || field === 'line' ? words.charAt(0).toUpperCase() + words.slice(1) : undefined;
  return specs.find(({ name }) => name === field)?.title ?? spelt;
}

/** The 80-column sessions of Hamburg's port community system. */
export const dakosy: Format<DakosyState, unknown, SessionDetail> = {
  ...signature,
  revision: 2,
  open: openDakosy,
  describe,
  acknowledge: writeReceipts,
};
