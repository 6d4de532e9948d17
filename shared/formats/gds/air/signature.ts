import type { Signature } from '../../kit/format.ts';
import { withoutLeadIn } from '../common/reader.ts';

export const RECORD_START = /^AIR-BLK\d{3};/;

export const signature: Signature = {
  id: 'amadeus-air',
  title: 'Amadeus AIR',
  sniff: (head) => RECORD_START.test(withoutLeadIn(head)),
};
