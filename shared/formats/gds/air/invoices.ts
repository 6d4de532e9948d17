// What an AIR says for the agency's own invoice: the account, the invoice number, fees and remarks.
import type { Issue } from '../../../../events/event.ts';
import type { Service } from '../../../../events/records/document.ts';
import { passedOver } from '../../kit/document-proof.ts';
import { readDecimal } from '../../kit/money.ts';
import { nonEmpty, present } from '../../kit/text.ts';
import { unlessZeros } from '../common/tickets.ts';
import { type AirLine, field, place, type Scope } from './lines.ts';

/** RII, RIR, RIF and RIZ hold free text. The other invoice remarks have a currency and an amount. */
const isText = ({ line }: AirLine): boolean => /^RI[IRFZ]/.test(line.bytes);

export const accountOf = (scope: Scope): string | undefined =>
  present(/^AN(.*)/.exec(field(scope.first('AIT')) ?? '')?.[1]) ?? field(scope.first('MUC1A'), 'account');

export const invoiceOf = (scope: Scope): string | undefined => unlessZeros(field(scope.first('V-')));

export function remarksOf(scope: Scope): string[] | undefined {
  if (!scope.first('RM') && !scope.first('RI')) return undefined;
  const texts = new Set(scope.all('RM').map((line) => field(line)));
  for (const line of scope.all('RI')) if (isText(line)) texts.add(present(field(line)?.slice(1)));
  return nonEmpty([...texts].filter((text) => text !== undefined));
}

/** `RISEUR; 25.00;;;SERVICE FEE`, which may end in its segments and passengers. */
function feeOf({ fields }: AirLine): Service | undefined {
  const [, letter, currency] = /^([A-Z])([A-Z]{3})? *$/.exec(fields[0] ?? '') ?? [];
  const amount = readDecimal(fields[1] ?? '');
  if (!letter || amount === undefined) return undefined;
  const description = present(fields.slice(2).findLast((text) => /\S.*\S/.test(text) && !/^[PS]\d[\d,-]*$/.test(text)));
  return { type: 'other', product: `RI${letter}`, description, price: { amount, currency } };
}

/** The fees of a record. A line for the whole booking stands in every passenger's block, and counts once. */
export function feesOf(scopes: readonly Scope[], issues: Issue[]): Service[] {
  const fees: Service[] = [];
  const earlier = new Set<string>();
  for (const scope of scopes) {
    const lines = scope.all('RI').filter((line) => !isText(line) && !earlier.has(line.line.bytes));
    for (const line of lines) {
      const fee = feeOf(line);
      if (fee) fees.push(fee);
      else if (/\d/.test(line.line.bytes))
        issues.push(passedOver('An RI line that cannot be read as a fee', place(line)));
      earlier.add(line.line.bytes);
    }
  }
  return fees;
}
