import type { Signature } from '../../kit/format.ts';
import { withoutLeadIn } from '../common/reader.ts';

export const RECORD_START = /^T51[GV](?:7733|5880)92\d{10}/;

export const signature: Signature = {
  id: 'galileo-mir',
  title: 'Galileo or Apollo MIR',
  sniff: (head) => RECORD_START.test(withoutLeadIn(head)),
};
