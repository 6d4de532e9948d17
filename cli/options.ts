import { type Command, InvalidArgumentError, Option } from 'commander';
import { type IssueCode, TOLERABLE_CODES } from '../events/issue-codes.ts';
import { GUIDES } from '../events/names.ts';
import { fromCCYYMMDD } from '../shared/formats/kit/dates.ts';

export const DEFAULT_DATA = '.hotdrop';

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const listed = (value: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...value.split(',').map((item) => item.trim()),
];

export function tolerableCodes(value: string, earlier?: string[]): string[] {
  const codes = listed(value, earlier);
  if (codes.every((code) => TOLERABLE_CODES.includes(code as IssueCode))) return codes;
  throw new InvalidArgumentError(`These codes can be tolerated: ${TOLERABLE_CODES.join(', ')}.`);
}

export const wholeNumber =
  (least: number, most: number) =>
  (value: string): number => {
    if (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return Number(value);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };

export const port = wholeNumber(0, 65_535);

export function day(value: string): string {
  if (fromCCYYMMDD(value.replaceAll('-', '')) === value) return value;
  throw new InvalidArgumentError('Expected a date such as 2026-01-15.');
}

/** For the commands that read files. */
export const withReading = (command: Command): Command =>
  withReadingOptions(command.argument('<file...>', 'files to read, or - for standard input'));

export const withReadingOptions = (command: Command): Command =>
  command
    .option('--lenient', 'tolerate wrong counts, totals and references, broken rules and missing trailers')
    .option('--tolerate <codes>', 'tolerate these issue codes, separated by commas', tolerableCodes)
    .addOption(new Option('--guide <name>', "check EDI messages against a guide's business rules").choices(GUIDES))
    .option('--validate', 'reject an EDI message that breaks its structure, instead of warning')
    .addOption(new Option('--map <which>', 'give more EDI message types a record of their own').choices(['all']))
    .option('--encoding <name>', 'the code page of text that does not name its own, such as windows-1251 or ibm273')
    .option(
      '--places <file>',
      'an SMDG terminal list, a UN/LOCODE list or a list of airline prefixes (repeatable)',
      repeated,
    )
    .option('--layout <file>', 'a format of your own, described in YAML (repeatable)', repeated)
    .option('--clock-checks', 'compare the dates in SPEC2000 files with today')
    .option('--pgp-key <file>', 'private key to decrypt with; its passphrase comes from HOTDROP_PGP_PASSPHRASE')
    .option('--pgp-signer <file>', 'require a signature by this public key (repeatable)', repeated);

/** For the commands that reach a stack. */
export const withTarget = (command: Command): Command =>
  command
    .option('--data <dir>', 'the data folder of a running hotdrop serve', DEFAULT_DATA)
    .addOption(
      new Option('--stack <name>', 'a deployed stack, reached with your own AWS credentials').conflicts('data'),
    )
    .option('--json', 'print JSON, one object a line');

export const DROP_ID = 'id of a drop or of a published file; the first eight digits of a drop id will do';

export const withAction = (command: Command): Command =>
  withTarget(command).option('--by <name>', 'the name to record; by default your user name');

export const withNote = (command: Command): Command =>
  withAction(command).option('--note <text>', 'the reason, which is recorded');

/** Like `choices`, in any case. */
export const anyCase = (option: Option, choices: readonly string[]): Option =>
  option.choices(choices).argParser((value) => {
    if (choices.includes(value.toLowerCase())) return value.toLowerCase();
    throw new InvalidArgumentError(`Allowed choices are ${choices.join(', ')}.`);
  });

export const withFilters = (command: Command): Command =>
  command
    .option('--partner <id>', 'only this partner')
    .addOption(
      new Option('--date <day>', 'only files that arrived on this day (UTC)').argParser(day).conflicts(['from', 'to']),
    )
    .option('--from <day>', 'only files that arrived on or after this day', day)
    .option('--to <day>', 'only files that arrived on or before this day', day);

/** Makes a command's action from a function that is loaded when it is called, and that gives the exit code. */
export const lazily =
  <Args extends unknown[]>(load: () => Promise<(...args: Args) => Promise<number>>) =>
  async (...args: unknown[]): Promise<void> => {
    process.exitCode = await (await load())(...(args as Args));
  };
