import type { Signature } from '../kit/format.ts';
import { RECEIPT_SHAPE, RECORD_LENGTH, SIGN_ON_SHAPE } from './frame.ts';
import type { TransactionCode } from './tables.ts';

const START = /^DAKO(?: {76}| *[\r\n])[ \r\n]*([A-Z]{2}\d\d)/;
const TRANSACTIONS: readonly string[] = ['CT01', 'GM01', 'AC01'] satisfies TransactionCode[];

const firstRecord = (head: string): string => (head.split(/[\r\n]/, 1)[0] ?? '').padEnd(RECORD_LENGTH);

export const signature: Signature = {
  id: 'dakosy',
  title: 'a DAKOSY session',
  ebcdic: '273',
  sniff: (head) =>
    TRANSACTIONS.includes(START.exec(head)?.[1] ?? '') ||
    RECEIPT_SHAPE.test(firstRecord(head)) ||
    SIGN_ON_SHAPE.test(firstRecord(head)),
  refusal(head) {
    const found = START.exec(head)?.[1];
    return found && `This is a DAKOSY session of the transaction ${found}. Expected CT01, GM01 or AC01`;
  },
};
