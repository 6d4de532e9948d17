import type { Command } from 'commander';
import { lazily, tolerableCodes, wholeNumber, withTarget } from './options.ts';

export function addLayoutCommands(program: Command): void {
  const layout = program
    .command('layout')
    .description('describe a format of your own in YAML, and manage such layouts');
  const local = () => import('./commands/layout-try.ts');
  const stored = () => import('./commands/layout.ts');

  layout
    .command('draft')
    .description('propose a layout for a CSV, TSV or XLSX file')
    .argument('<sample>')
    .option('--id <id>', "the layout's id; by default it is made from the file's name")
    .option('--encoding <name>', 'the code page of the sample')
    .action(lazily(async () => (await local()).draftCommand));
  layout
    .command('try')
    .description('show how a layout reads a file: each field, and the result of each check')
    .argument('<layout>')
    .argument('<sample>')
    .option('--records <n>', 'how many records to show, besides the first of each type', wholeNumber(0, 100_000), 20)
    .option('--tolerate <codes>', 'tolerate these issue codes, separated by commas', tolerableCodes)
    .option('--json', 'print JSON')
    .action(lazily(async () => (await local()).tryCommand));

  withTarget(
    layout
      .command('add')
      .description('add layouts to a stack, or replace those with the same id')
      .argument('<file...>'),
  ).action(lazily(async () => (await stored()).addLayouts));
  withTarget(layout.command('list').description("list a stack's layouts")).action(
    lazily(async () => (await stored()).listLayoutsCommand),
  );
  withTarget(layout.command('show').description('print a layout as it was added').argument('<id>')).action(
    lazily(async () => (await stored()).showLayout),
  );
  withTarget(
    layout
      .command('remove')
      .description('remove a layout that no partner uses; published files keep their copy')
      .argument('<id>'),
  ).action(lazily(async () => (await stored()).removeLayoutCommand));
}
