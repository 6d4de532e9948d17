import { readFileSync } from 'node:fs';
import { CommanderError } from 'commander';
import { createProgram } from './program.ts';
import { EXIT, exitCodeOfFault, tell } from './terminal.ts';

const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));

function fail(fault: unknown): number {
  if (fault instanceof CommanderError) return fault.exitCode === 0 ? EXIT.accepted : EXIT.usage;
  tell(
    `hotdrop: ${fault instanceof Error ? (process.env.HOTDROP_DEBUG ? fault.stack : fault.message || fault.name) : fault}`,
  );
  return exitCodeOfFault(fault);
}

// `hotdrop parse | head` is no failure.
process.stdout.on('error', (fault: NodeJS.ErrnoException) =>
  process.exit(fault.code === 'EPIPE' ? EXIT.accepted : fail(fault)),
);
// Node's own exit code for this is 1, which here means that a file was refused.
process.on('uncaughtException', (fault) => process.exit(fail(fault)));

await createProgram(version)
  .parseAsync()
  .catch((fault) => {
    process.exitCode = fail(fault);
  });
