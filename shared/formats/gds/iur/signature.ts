import type { Signature } from '../../kit/format.ts';
import { withoutLeadIn } from '../common/reader.ts';

export const RECORD_START = /^AA\d\d[A-Z]{3}\d{4}M0/;

export const signature: Signature = {
  id: 'sabre-iur',
  title: 'Sabre IUR',
  sniff: (head) => RECORD_START.test(withoutLeadIn(head)),
};
