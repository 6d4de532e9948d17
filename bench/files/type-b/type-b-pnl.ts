import type { Generated } from '../../generated.ts';

const NAMES = ['VERMEULEN/ANOUK', 'OYELARAN/TUNDE', 'HOSHINO/REN', 'BRANDAO/INES'];
const SEATS = 180;

export function* generate(bytes: number): Generated {
  let names = 0;
  for (let written = 0; written < bytes; ) {
    let text = `QK LISKPZZ\r\n.AMSRMZZ 141905\r\nPNL\r\nZZ${100 + ((names / SEATS) % 900)}/16JAN AMS PART1\r\n-LIS${SEATS}Y\r\n`;
    for (let seat = 0; seat < SEATS; seat++, names++) {
      const name = NAMES[names % NAMES.length];
      text += `1${name} .L/${(36 ** 5 + names).toString(36).toUpperCase()} .R/TKNE HK1 ${9_992_400_000_000 + names}/1\r\n`;
      text += `.R/DOCS HK1/P/NLD/N${10_000_000 + names}/NLD/09MAR71/F/21AUG31/${name}\r\n`;
    }
    written += text.length;
    yield `${text}ENDPNL\r\n`;
  }
  return names;
}
