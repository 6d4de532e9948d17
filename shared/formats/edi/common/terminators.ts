import { codeAt } from '../../kit/text.ts';
import type { Syntax } from './spelling.ts';

const LINE_END = /[\r\n]/g;

/** Whether an odd number of release characters stands before `at`. A wrapped line may end among them. */
function isReleased(text: string, from: number, at: number, release: number): boolean {
  let isOdd = false;
  for (let i = at - 1; i >= from; i--) {
    const code = codeAt(text, i);
    if (code === release) isOdd = !isOdd;
    else if (code !== 10 && code !== 13) break;
  }
  return isOdd;
}

/** Where the segment that begins at `start` ends, searching from `from`. -1 if the text ends first. */
export function findTerminator(text: string, from: number, start: number, { terminator, release }: Syntax): number {
  if (terminator === '') {
    LINE_END.lastIndex = from;
    return LINE_END.test(text) ? LINE_END.lastIndex - 1 : -1;
  }
  const code = release === '' ? -1 : release.charCodeAt(0);
  let to = text.indexOf(terminator, from);
  while (to >= 0 && isReleased(text, start, to, code)) to = text.indexOf(terminator, to + 1);
  return to;
}
