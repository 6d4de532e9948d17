import { splitAt } from '../../kit/text.ts';

export const splitAtSlashes = (text: string): [string, ...string[]] => splitAt(text, '/');

export const words = (text: string): string[] => (text.includes('  ') ? text.split(/ +/) : splitAt(text, ' '));
