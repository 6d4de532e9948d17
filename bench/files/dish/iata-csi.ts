import { CARD_SALES } from '../../../examples/sources/dish/csi.ts';
import { type CsiInvoice, csiLines } from '../../../examples/sources/dish/csi-writer.ts';
import type { Generated } from '../../generated.ts';

const [INVOICE] = CARD_SALES.invoices;
const MODELS = [...(INVOICE?.batches ?? [])].flatMap((batch) => batch.transactions);

export function* generate(bytes: number): Generated {
  let [written, count] = [0, 0];
  const sales = () => MODELS.map((model) => ({ ...model, number: String(9_992_400_000_000 + 2 * count++) }));
  function* invoices(): Generator<CsiInvoice> {
    while (written < bytes)
      yield { batches: [{ agent: '57200006', transactions: Array.from({ length: 20 }, sales).flat() }] };
  }
  for (const line of csiLines({ invoices: invoices() })) {
    written += line.length + 2;
    yield `${line}\r\n`;
  }
  return count;
}
