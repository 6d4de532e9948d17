import { mod7 } from '../../../shared/formats/kit/check-digits.ts';
import type { Generated } from '../../generated.ts';

const GOODS = ['MACHINE PARTS', 'TULIP BULBS', 'CONSOLIDATION', 'PRINTS'];

/** One manifest, so that a single message is cut into parts. */
export function* generate(bytes: number): Generated {
  yield 'FFM/8\r\n1/ZZ412/15JAN2215/AMS/PHZZA\r\nJFK//16JAN0040\r\n';
  let lines = 0;
  for (let written = 0; written < bytes; lines++) {
    const serial = String(1_000_000 + (lines % 9_000_000));
    const text = [
      lines % 8 === 0 ? `ULD/PMC${10_000 + (lines % 90_000)}ZZ\r\n` : '',
      `999-${serial}${mod7(serial)}AMSJFK/T${1 + (lines % 40)}K${10 + (lines % 900)}.5MC1.25/${GOODS[lines % 4]}\r\n/EAW/SPX\r\n`,
      lines % 3 === 0 ? 'OSI/DO NOT STACK\r\nOCI/NL/ISS/RA/00412-01\r\n///ED/1228\r\n///SM/XRY\r\n' : '',
    ].join('');
    written += text.length;
    yield text;
  }
  yield 'LAST\r\n';
  return lines;
}
