import type { TransactionEvent } from '../../events/event.ts';
import { choicesOf, type ReadingChoices } from '../../shared/formats/kit/settings.ts';
import { type OpenFile, openFiles, type ParseOptions } from '../../shared/library/files.ts';
import { createJsonLines } from '../../shared/reading/json/lines.ts';
import { readLayoutFiles, readPlaceLists, readTextFile, requireCodePage, requireFiles } from '../inputs.ts';
import { standardInput } from '../standard-input.ts';
import { summarize } from '../summary.ts';
import { EXIT, printBytes, printJson, printLine, tell } from '../terminal.ts';

export interface ReadFlags extends ReadingChoices {
  lenient?: boolean;
  tolerate?: string[];
  places?: string[];
  layout?: string[];
  clockChecks?: boolean;
  pgpKey?: string;
  pgpSigner?: string[];
}

export async function toOptions(flags: ReadFlags): Promise<ParseOptions> {
  const { lenient, tolerate, clockChecks, places, pgpKey, pgpSigner = [] } = flags;
  await requireCodePage(flags);
  const privateKey = pgpKey && (await readTextFile(pgpKey));
  const signers = await Promise.all(pgpSigner.map(readTextFile));
  return {
    lenient,
    tolerate,
    ...choicesOf(flags),
    places: places && (await readPlaceLists(places)),
    layouts: flags.layout && (await readLayoutFiles(flags.layout)).map(({ layout }) => layout),
    receivedAt: clockChecks ? new Date().toISOString() : undefined,
    requireSignature: signers.length > 0,
    pgpKeys: async () => ({ privateKey, passphrase: process.env.HOTDROP_PGP_PASSPHRASE, signers }),
  };
}

/** The files in turn. `ending` gets the exit code. */
async function* filesOf(paths: string[], flags: ReadFlags, ending: { code: number }): AsyncGenerator<OpenFile> {
  await requireFiles(paths);
  const options = await toOptions(flags);
  for (const path of paths) {
    for await (const file of path === '-'
      ? openFiles(standardInput(), { ...options, name: 'stdin' })
      : openFiles(path, options)) {
      if (file.report.status !== 'completed') ending.code = EXIT.refused;
      yield file;
    }
  }
}

async function* runsOf(files: AsyncIterable<OpenFile>): AsyncGenerator<Iterable<TransactionEvent>> {
  for await (const { report, runs } of files) {
    if (report.issueCount > 0) tell(summarize(report, 20));
    yield* runs({ isForJson: true });
  }
}

const PRINT_BYTES = 256 * 1024;

async function printJsonLines(files: AsyncIterable<OpenFile>): Promise<void> {
  const lines = createJsonLines();
  for await (const { report, runs } of files) {
    if (report.issueCount > 0) tell(summarize(report, 20));
    for await (const run of runs({ isForJson: true }))
      for (const event of run) if (lines.addEvent(event) >= PRINT_BYTES) await printBytes(lines.take());
    await printBytes(lines.take());
  }
}

export async function parseCommand(
  paths: string[],
  flags: ReadFlags & { csv?: boolean; table?: string },
): Promise<number> {
  const ending = { code: EXIT.accepted };
  const files = filesOf(paths, flags, ending);
  if (flags.csv || flags.table) await (await import('../csv-output.ts')).printCsv(runsOf(files), flags.table);
  else await printJsonLines(files);
  return ending.code;
}

export async function inspectCommand(paths: string[], flags: ReadFlags & { json?: boolean }): Promise<number> {
  const ending = { code: EXIT.accepted };
  for await (const { report } of filesOf(paths, flags, ending))
    await (flags.json ? printJson({ format: report.file.format, ...report }) : printLine(summarize(report, 50)));
  return ending.code;
}
