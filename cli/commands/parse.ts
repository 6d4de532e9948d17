import { choicesOf, type ReadingChoices } from '../../shared/formats/kit/settings.ts';
import { type OpenFile, openFiles, type ParseOptions } from '../../shared/library/files.ts';
import { createJsonLines } from '../../shared/reading/json/lines.ts';
import { readPlaceLists, readTextFile, requireCodePage, requireFiles } from '../inputs.ts';
import { standardInput } from '../standard-input.ts';
import { summarize } from '../summary.ts';
import { EXIT, printBytes, printJson, printLine, tell } from '../terminal.ts';

export interface ReadFlags extends ReadingChoices {
  lenient?: boolean;
  tolerate?: string[];
  places?: string[];
  clockChecks?: boolean;
  pgpKey?: string;
  pgpSigner?: string[];
}

async function toOptions(flags: ReadFlags): Promise<ParseOptions> {
  const { lenient, tolerate, clockChecks, places, pgpKey, pgpSigner = [] } = flags;
  await requireCodePage(flags);
  const privateKey = pgpKey && (await readTextFile(pgpKey));
  const signers = await Promise.all(pgpSigner.map(readTextFile));
  return {
    lenient,
    tolerate,
    ...choicesOf(flags),
    places: places && (await readPlaceLists(places)),
    receivedAt: clockChecks ? new Date().toISOString() : undefined,
    requireSignature: signers.length > 0,
    pgpKeys: async () => ({ privateKey, passphrase: process.env.HOTDROP_PGP_PASSPHRASE, signers }),
  };
}

async function eachFile(paths: string[], flags: ReadFlags, use: (file: OpenFile) => Promise<void>): Promise<number> {
  await requireFiles(paths);
  const options = await toOptions(flags);
  let exitCode: number = EXIT.accepted;
  for (const path of paths) {
    for await (const file of path === '-'
      ? openFiles(standardInput(), { ...options, name: 'stdin' })
      : openFiles(path, options)) {
      if (file.report.status !== 'completed') exitCode = EXIT.refused;
      await use(file);
    }
  }
  return exitCode;
}

const PRINT_BYTES = 256 * 1024;

export function parseCommand(paths: string[], flags: ReadFlags): Promise<number> {
  const lines = createJsonLines();
  return eachFile(paths, flags, async ({ report, runs }) => {
    if (report.issueCount > 0) tell(summarize(report, 20));

    for await (const run of runs({ isForJson: true }))
      for (const event of run) if (lines.add(event) >= PRINT_BYTES) await printBytes(lines.take());
    await printBytes(lines.take());
  });
}

export const inspectCommand = (paths: string[], flags: ReadFlags & { json?: boolean }): Promise<number> =>
  eachFile(paths, flags, ({ report }) =>
    flags.json ? printJson({ format: report.file.format, ...report }) : printLine(summarize(report, 50)),
  );
