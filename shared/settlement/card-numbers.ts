import type { Bucket } from '../aws/bucket.ts';
import { isNamed } from '../aws/clients.ts';
import { LAYOUTS as CSI } from '../formats/dish/csi/layouts.ts';
import { LAYOUTS as HOT } from '../formats/dish/hot/layouts.ts';
import { maskCardNumber } from '../formats/kit/cards.ts';
import { alignColumns, cell, type Layout } from '../formats/kit/fixed-width.ts';
import { splitLines } from '../formats/kit/lines.ts';
import { NoAnswer } from './gateway.ts';
import type { Run } from './state.ts';

/** The raw archive does not give the card. To a call that is already under way, that is one more try without an answer. */
export class NoCard extends NoAnswer {}

/** Where each format keeps the number. Both HOT revisions have the same BKP84. */
const CARD_FIELDS: Record<string, { layout?: Layout; field: string; start: RegExp; anyStart: RegExp }> = {
  'iata-hot': { layout: HOT['230'].get('BKP84'), field: 'FPAC', start: /^BKP\d{8}84/, anyStart: /^B[A-Z]{2}\d{10}/ },
  'iata-csi': { layout: CSI.get('CBR'), field: 'CCAC', start: /^CBR/, anyStart: /^C[A-Z]{2}\d{8}/ },
};

/** The whole number behind a masked one, from the transaction's own bytes in the raw archive. */
export async function readCardNumber(
  archive: Bucket,
  { origin, card }: Parameters<Run['readCard']>[0],
): Promise<string | undefined> {
  if (!origin) return undefined;
  const { layout, field = '', start, anyStart } = CARD_FIELDS[origin.format] ?? {};
  if (!layout || !anyStart) throw new Error(`No card numbers are read from ${origin.format}`);
  const numbers: string[] = [];
  const onRecord = (bytes: string): void => {
    const row = { layout, text: alignColumns(bytes, layout), offset: 0, number: 0 };
    const isIt =
      start?.test(bytes) &&
      maskCardNumber(cell(row, field)) === card?.number &&
      cell(row, 'APLC') === (card.approvalCode ?? '');
    if (isIt) numbers.push(cell(row, field));
  };
  const lines = splitLines(0, onRecord, { length: layout.length, start: anyStart });
  const raw = await archive
    .get(origin.key, { start: origin.offset, end: origin.offset + origin.length })
    .catch((fault) => {
      throw isNamed(fault, 'NoSuchKey') ? new NoCard(`The raw copy of file ${origin.fileId} is gone`) : fault;
    });
  lines.write(raw.toString('latin1'));
  lines.end();
  if (new Set(numbers).size !== 1)
    throw new NoCard(
      `Expected one card number in transaction ${origin.fileId}-${origin.index}, found ${new Set(numbers).size}`,
    );
  return numbers[0];
}
