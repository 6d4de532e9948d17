import { type Command, InvalidArgumentError, Option } from 'commander';
import { FORMAT_IDS } from '../events/names.ts';
import type { Selection } from '../shared/finance/archive.ts';
import { readTolerances } from '../shared/tickets/reconcile/tolerance.ts';
import { day, lazily, wholeNumber, withFilters, withReadingOptions, withTarget } from './options.ts';

function selection(value: string): Selection {
  const chosen: Selection = {};
  for (const pair of value.split(',')) {
    const [name = '', given = ''] = pair.split('=').map((part) => part.trim());
    if (name === 'partner' && given) chosen.partner = given;
    else if (name === 'format' && (FORMAT_IDS as readonly string[]).includes(given)) chosen.format = given;
    else if (name === 'from' || name === 'to') chosen[name] = day(given);
    else
      throw new InvalidArgumentError(
        `Expected partner=ID, format=FORMAT, from=DAY or to=DAY, found ${pair}. The formats are ${FORMAT_IDS.join(', ')}.`,
      );
  }
  if (!chosen.partner) throw new InvalidArgumentError('Expected partner=ID among them.');
  return chosen;
}

function tolerances(value: string, earlier: Record<string, string> = {}): Record<string, string> {
  const amounts = readTolerances(value);
  if (!amounts) throw new InvalidArgumentError('Expected a currency and an amount, such as EUR=0.05.');
  return { ...earlier, ...amounts };
}

export function addFinanceCommands(program: Command): void {
  const reconcile = program
    .command('reconcile')
    .description('compare two sets of tickets, such as what was sold with what is billed')
    .option('--left <file...>', 'the files or folders of one side')
    .option('--right <file...>', 'those of the other side')
    .addOption(
      new Option(
        '--left-archive <selection>',
        "a side from a stack's archive, as partner=ID,format=FORMAT,from=DAY,to=DAY",
      )
        .argParser(selection)
        .conflicts('left'),
    )
    .addOption(
      new Option('--right-archive <selection>', 'the same for the other side').argParser(selection).conflicts('right'),
    )
    .option('--include-test', "also take the archive's transactions that are marked as a test")
    .option('--tolerance <currency=amount>', 'the largest difference that still matches (repeatable)', tolerances)
    .option('--tolerance-days <n>', 'how many days the dates may differ by', wholeNumber(0, 366))
    .option('--out <file>', 'write every line to a .csv or .xlsx file')
    .option('--not-due', 'with --json, also print the lines that are not yet due')
    .option('--accept <finding...>', 'accept findings on a stack, so that later runs count them as dealt with')
    .option('--reopen <finding...>', 'take that back')
    .option('--note <text>', 'why they are accepted')
    .option('--by <name>', 'the name to record; by default your user name');
  withTarget(withReadingOptions(reconcile)).action(
    lazily(async () => (await import('./commands/reconcile.ts')).reconcileCommand),
  );

  withFilters(
    withTarget(program.command('export').description("write the transactions in a stack's archive as tables")),
  )
    .addOption(new Option('--format <format>', 'the kind of file').choices(['csv', 'xlsx', 'parquet']).default('csv'))
    .requiredOption('--out <dir>', 'where to write a file for each table')
    .addOption(new Option('--file-format <id>', 'only files of this format').choices(FORMAT_IDS))
    .option('--include-replaced', 'also transactions that a correction has replaced')
    .option('--include-test', 'also transactions that are marked as a test')
    .action(lazily(async () => (await import('./commands/export.ts')).exportCommand));
}
