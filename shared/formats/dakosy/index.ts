import type { Format } from '../kit/format.ts';
import { lookUp } from '../kit/text.ts';
import { type SessionDetail, writeReceipts } from './answers.ts';
import { RECEIPT_SHAPE, RECORD_LENGTH, SIGN_ON_SHAPE } from './frame.ts';
import { type DakosyState, openDakosy } from './reader.ts';
import { TABLES } from './tables.ts';

const START = /^DAKO(?: {76}| *[\r\n])[ \r\n]*([A-Z]{2}\d\d)/;
const RECORDS = {
  'sign-on': 'Sign-on record',
  reference: 'Reference record',
  delivery: 'Confirmation of delivery to the recipient',
  receipt: 'Receipt record',
};

const firstRecord = (head: string): string => (head.split(/[\r\n]/, 1)[0] ?? '').padEnd(RECORD_LENGTH);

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
  id: 'dakosy',
  title: 'a DAKOSY session',
  revision: 2,
  ebcdic: '273',
  sniff: (head) =>
    Object.hasOwn(TABLES, START.exec(head)?.[1] ?? '') ||
    RECEIPT_SHAPE.test(firstRecord(head)) ||
    SIGN_ON_SHAPE.test(firstRecord(head)),
  refusal(head) {
    const found = START.exec(head)?.[1];
    return found && `This is a DAKOSY session of the transaction ${found}. Expected CT01, GM01 or AC01`;
  },
  open: openDakosy,
  describe,
  acknowledge: writeReceipts,
};
