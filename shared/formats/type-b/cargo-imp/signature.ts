import type { Signature } from '../../kit/format.ts';
import { firstText, isIdentifier } from '../common/envelope.ts';

export const TYPES = ['FFM', 'FWB', 'FHL', 'FSU', 'FSA', 'FMA', 'FNA'];
export const EXPECTED = `${TYPES.slice(0, -1).join(', ')} or ${TYPES.at(-1)}`;
export const IDENTIFIER = /^(?:(?:FFM|FWB|FHL|FSU|FSA)\/\d{1,3}|F[MN]A(?:\/\d{1,3})?)$/;

export const signature: Signature = {
  id: 'cargo-imp',
  title: 'Cargo-IMP',
  sniff(head) {
    const [identifier, next] = firstText(head);
    return IDENTIFIER.test(identifier) && (identifier.includes('/') || next.startsWith('ACK/'));
  },
  refusal(head) {
    const [identifier] = firstText(head);
    if (!isIdentifier(identifier) || !identifier.includes('/')) return undefined;
    return `This is the Cargo-IMP message ${identifier}. Expected ${EXPECTED}`;
  },
};
