import { choicesOf, type ReadingChoices } from '../shared/formats/kit/settings.ts';
import { type OpenFile, openFiles, type ParseOptions } from '../shared/library/files.ts';
import { createJsonLines } from '../shared/reading/json/lines.ts';
import { readPlaceLists, readTextFile } from './inputs.ts';
import { standardInput } from './standard-input.ts';
import { summarize } from './summary.ts';
import { EXIT, printable, tell } from './terminal.ts';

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

/** Resolves once the bytes may be written over. */
type Write = (bytes: Uint8Array) => Promise<void>;

function parse(paths: string[], flags: ReadFlags, write: Write): Promise<number> {
  const lines = createJsonLines();
  return eachFile(paths, flags, async ({ report, runs }) => {
    if (report.issueCount > 0) tell(summarize(report, 20));

    for await (const run of runs({ isForJson: true }))
      for (const event of run) if (lines.add(event) >= PRINT_BYTES) await write(lines.take());
    await write(lines.take());
  });
}

const inspect = (paths: string[], flags: ReadFlags & { json?: boolean }, write: Write): Promise<number> =>
  eachFile(paths, flags, ({ report }) =>
    write(
      Buffer.from(
        `${flags.json ? JSON.stringify({ format: report.file.format, ...report }) : printable(summarize(report, 50))}\n`,
      ),
    ),
  );

/** Each gives its exit code. */
export const READERS = { parse, inspect };
