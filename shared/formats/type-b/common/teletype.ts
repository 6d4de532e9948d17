import type { Location } from '../../../../events/event.ts';
import type { Reader } from '../../kit/format.ts';
import { splitLines } from '../../kit/lines.ts';
import { codeAt, decodeText } from '../../kit/text.ts';
import { unfold } from './envelope.ts';

/** A line that is not blank, decoded and without the blanks around it. */
export interface Line {
  text: string;
  offset: number;
  end: number;
  number: number;
}

export const at = ({ offset, number }: Line, tag?: string, field?: string): Location => ({
  offset,
  record: number,
  tag,
  field,
});

export interface Signals {
  line(line: Line): void;
  /** SOH, STX or ZCZC. */
  start(): void;
  /** ETX, EOT or NNNN. */
  stop(): void;
}

const [SOH, STX, EOT] = [1, 2, 4];
const SIGNAL_OR_NON_ASCII = /[^\x05-\x7f]/;

/** Cuts text into lines and the signals that frame a message, which may stand anywhere in a line. */
export function splitTeletype(start: number, linesBefore: number, signals: Signals): Reader {
  let number = linesBefore;

  function onPiece(piece: string, offset: number, end: number): void {
    const text = piece.trim();
    if (text === '' || text === '=') return;
    if (text === 'NNNN') signals.stop();
    else if (text[0] === 'Z' && /^ZCZC(?: |$)/.test(text)) signals.start();
    else {
      const parts = unfold(text);
      if (parts) for (const part of parts) signals.line({ text: part, offset, end, number });
      else signals.line({ text, offset, end, number });
    }
  }

  function onMixedLine(bytes: string, offset: number, end: number): void {
    let from = 0;
    for (let i = 0; i < bytes.length; i++) {
      const code = codeAt(bytes, i);
      if (code < SOH || code > EOT) continue;
      onPiece(decodeText(bytes.slice(from, i)), offset + from, offset + i);
      if (code <= STX) signals.start();
      else signals.stop();
      from = i + 1;
    }
    onPiece(decodeText(bytes.slice(from)), offset + from, end);
  }

  return splitLines(start, (bytes, offset, end) => {
    number++;
    if (SIGNAL_OR_NON_ASCII.test(bytes)) onMixedLine(bytes.replaceAll('\0', ' '), offset, end);
    else onPiece(bytes, offset, end);
  });
}
