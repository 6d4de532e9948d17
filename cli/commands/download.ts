import { createHash } from 'node:crypto';
import { open, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { openOriginal } from '../../shared/pipeline/operations.ts';
import { connect, operatorName, type TargetFlags } from '../connect.ts';
import { EXIT, plural, printBytes, printJson, printLine, UsageError } from '../terminal.ts';
import { requireDrop } from './files.ts';

export async function downloadCommand(
  id: string,
  flags: TargetFlags & { out: string; by?: string; note?: string },
): Promise<number> {
  const services = await connect(flags);
  const drop = await requireDrop(services, id);
  async function copy(write: (chunk: Uint8Array) => Promise<void>): Promise<void> {
    const hash = createHash('sha256');
    for await (const chunk of await openOriginal(services, drop, flags.by ?? operatorName(), flags.note)) {
      hash.update(chunk);
      await write(chunk);
    }
    if (hash.digest('hex') !== drop.raw?.sha256)
      throw new Error(`The archived copy of ${drop.name} does not have the checksum that the ledger recorded`);
  }
  if (flags.out === '-') return copy(printBytes).then(() => EXIT.accepted);

  const isFolder = (await stat(flags.out).catch(() => undefined))?.isDirectory();
  const path = isFolder ? join(flags.out, drop.name) : flags.out;
  // The partner chose the name, so nothing is overwritten. The file may hold card numbers, so only its owner reads it.
  const file = await open(path, 'wx', 0o600).catch((fault) => {
    throw new UsageError(
      fault.code === 'EEXIST' ? `${path} exists already. Name another file with --out` : fault.message,
    );
  });
  try {
    await copy((chunk) => file.appendFile(chunk)).finally(() => file.close());
  } catch (fault) {
    await rm(path);
    throw fault;
  }
  const { size = 0, sha256 } = drop.raw ?? {};
  await (flags.json
    ? printJson({ dropId: drop.dropId, path, size, sha256 })
    : printLine(`Wrote ${plural(size, 'byte')} to ${path}. The download has been recorded.`));
  return EXIT.accepted;
}
