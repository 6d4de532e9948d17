import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Destination } from './destination.ts';

/** A name from the server as one that Windows takes too, and that leads nowhere else. */
const localName = (name: string): string =>
  name.replace(/[<>:"/\\|?*\p{Cc}]|^\.|[. ]$/gu, '_').replace(/^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))/i, '_');

async function replace(path: string, scratch: string, content: Buffer | string): Promise<void> {
  await writeFile(scratch, content);
  await rename(scratch, path);
}

/**
 * Copies what is new in the outbox to `receipts/`. It stays in the outbox, for other computers of the same partner.
 * A copy that has been deleted here is not fetched again.
 */
export async function fetchReceipts(
  destination: Destination,
  watched: string,
  stateFolder: string,
  onReceipt: (name: string, content: Buffer) => void,
): Promise<void> {
  const [listPath, scratch] = [join(stateFolder, 'receipts'), join(stateFolder, 'scratch')];
  const before = await readFile(listPath, 'utf8').catch(() => '');
  const fetched = new Set(before.split('\n'));
  const receipts = await destination.receipts();
  const lineOf = ({ name, version }: (typeof receipts)[number]): string => JSON.stringify([name, version]);
  try {
    for (const receipt of receipts.filter((each) => !fetched.has(lineOf(each)))) {
      const content = await receipt.read();
      await mkdir(join(watched, 'receipts'), { recursive: true });
      await replace(join(watched, 'receipts', localName(receipt.name)), scratch, content);
      fetched.add(lineOf(receipt));
      onReceipt(receipt.name, content);
    }
  } finally {
    const after = receipts
      .map(lineOf)
      .filter((line) => fetched.has(line))
      .join('\n');
    if (after !== before) await replace(listPath, scratch, after);
  }
}
