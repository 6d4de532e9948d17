// The commands with which an operator works the list off.
import type { Command } from 'commander';
import { DROP_ID, lazily, tolerableCodes, withAction, withFilters, withNote, withTarget } from './options.ts';

export function addOperatorCommands(program: Command): void {
  program
    .command('formats')
    .description('list the formats and their ids')
    .option('--json', 'print JSON, one object a line')
    .action(lazily(async () => (await import('./commands/formats.ts')).formatsCommand));

  withTarget(program.command('attention').description('show the work list: what still needs a person, oldest first'))
    .option('--partner <id>', 'only this partner')
    .action(lazily(async () => (await import('./commands/attention.ts')).attentionCommand));

  withAction(
    program
      .command('dismiss')
      .description('take items off the work list, and record why')
      .argument('<id...>', 'ids from hotdrop attention'),
  )
    .requiredOption('--note <text>', 'the reason, which is recorded')
    .action(lazily(async () => (await import('./commands/attention.ts')).dismissCommand));

  withTarget(
    program
      .command('diff')
      .description('show what releasing a file would publish and replace')
      .argument('<id>', DROP_ID),
  )
    .option('--tolerate <codes>', 'the issue codes that the release would tolerate', tolerableCodes)
    .action(lazily(async () => (await import('./commands/diff.ts')).diffCommand));

  withNote(
    program
      .command('undo')
      .description('publish again what a correction replaced')
      .argument('<id>', 'id of the correction'),
  )
    .option('--no-wait', 'do not wait for the outcome')
    .action(lazily(async () => (await import('./commands/recover.ts')).undoCommand));

  withNote(
    program.command('download').description('save a file as it arrived, and record who did').argument('<id>', DROP_ID),
  )
    .option('--out <path>', 'a new file, a folder, or - for standard output', '.')
    .action(lazily(async () => (await import('./commands/download.ts')).downloadCommand));

  withFilters(
    withTarget(
      program
        .command('reindex')
        .description('fill the search index from the archive')
        .argument('[id...]', `${DROP_ID}; by default all`),
    ),
  ).action(lazily(async () => (await import('./commands/find.ts')).reindexCommand));
}
