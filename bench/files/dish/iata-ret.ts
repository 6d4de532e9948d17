import { AGENT_REPORT } from '../../../examples/sources/dish/ret.ts';
import { type RetTransaction, retLines } from '../../../examples/sources/dish/ret-writer.ts';
import type { Generated } from '../../generated.ts';

export function* generate(bytes: number): Generated {
  let [written, count] = [0, 0];
  function* transactions(): Generator<RetTransaction> {
    while (written < bytes)
      for (const model of AGENT_REPORT) yield { ...model, number: String(9_992_400_000_000 + 2 * count++) };
  }
  for (const line of retLines(transactions())) {
    written += line.length + 2;
    yield `${line}\r\n`;
  }
  return count;
}
