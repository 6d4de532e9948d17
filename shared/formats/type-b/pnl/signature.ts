import type { Signature } from '../../kit/format.ts';
import { firstText } from '../common/envelope.ts';
import { FLIGHT } from '../common/flights.ts';

export const FLIGHT_LINE = new RegExp(
  `^(${FLIGHT})/(\\d\\d?[A-Z]{3})(\\d\\d|\\d{4})? +([A-Z]{3})(?: +PART ?(\\d{1,3}))?(?: |$)`,
);

export const isList = (identifier: string): boolean => identifier === 'PNL' || identifier === 'ADL';

export const signature: Signature = {
  id: 'type-b-pnl',
  title: 'a PNL or ADL passenger list',
  sniff(head) {
    const [identifier, next] = firstText(head);
    return isList(identifier) && FLIGHT_LINE.test(next);
  },
};
