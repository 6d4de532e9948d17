import { Command, Option } from 'commander';
import { FINAL_STATUSES, OMISSIONS, WORKING_STATUSES } from '../events/names.ts';
import { addFinanceCommands } from './finance-program.ts';
import { addLayoutCommands } from './layout-program.ts';
import { addOperatorCommands } from './operator-program.ts';
import {
  anyCase,
  DEFAULT_DATA,
  DROP_ID as ID,
  lazily,
  listed,
  port,
  repeated,
  tolerableCodes,
  wholeNumber,
  withAction,
  withFilters,
  withNote,
  withReading,
  withTarget,
} from './options.ts';

// Each command is imported when it is called, so that `parse` starts without the AWS SDK.

function addLocalCommands(program: Command): void {
  withReading(program.command('parse').description('print the events of each file as JSON lines'))
    .option('--csv', 'print a row of CSV for each transaction instead')
    .option('--table <name>', 'print this table as CSV, such as coupons, taxes or payments')
    .action(lazily(async () => (await import('./commands/parse.ts')).parseCommand));

  withReading(
    program.command('inspect').description('check each file, and print its format, status, counts, totals and issues'),
  )
    .option('--json', 'print one JSON line for each file')
    .action(lazily(async () => (await import('./commands/parse.ts')).inspectCommand));

  withReading(
    program.command('run').description('send the files through a temporary local stack, and collect its events'),
  )
    .option('--settle', 'settle the files in turn against a sandbox gateway, and write its calls to gateway.ndjson')
    .option('--out <dir>', 'where to write the events, the archive and the outbox', 'hotdrop-out')
    .action(lazily(async () => (await import('./commands/run.ts')).runCommand));

  program
    .command('serve')
    .description('run a local stack on 127.0.0.1, with S3, SQS, SFTP and the console')
    .option('--data <dir>', 'where to keep its state', DEFAULT_DATA)
    .option('--port <n>', 'port of S3 and SQS; 0 picks a free one', port, 4566)
    .option('--sftp-port <n>', 'port of SFTP; 0 picks a free one', port, 2222)
    .option('--console-port <n>', 'port of the console; by default 4590, or any if that is taken', port)
    .option('--demo', 'fill it with a week of invented traffic')
    .option('--partner <id=public-key-file>', 'a partner and its SSH key (repeatable)', repeated)
    .option('--passwords', 'let partners that have a password log in with it')
    .option('--routes <file>', 'more queues, as a JSON list of { name, fifo, types, formats, partners, omit }')
    .addOption(new Option('--omit <what>', 'what the transactions queue leaves out of its events').choices(OMISSIONS))
    .option('--no-search', 'write no search index')
    .option('--json', 'print one JSON line when ready')
    .action(lazily(async () => (await import('./commands/serve.ts')).serveCommand));

  program
    .command('watch')
    .description('upload each finished file of a folder once, move it to sent/, and fetch receipts')
    .argument('<dir>', 'the folder that files are written to')
    .requiredOption('--to <address>', 'sftp://USER@HOST:PORT/inbox or s3://BUCKET/inbox/ID')
    .option('--identity <file>', 'private SSH key; its passphrase comes from HOTDROP_SSH_PASSPHRASE')
    .option('--host-key <fingerprint>', "the server's key, as SHA256:... (repeatable)", repeated)
    .option('--once', 'send what is there, and stop')
    .option('--quiet-seconds <n>', 'how long a file must stay unchanged', wholeNumber(1, 86_400), 5)
    .option('--receipt-seconds <n>', 'with --once, how long to wait for receipts', wholeNumber(0, 3600), 10)
    .action(lazily(async () => (await import('./commands/watch.ts')).watchCommand));
}

function addFileCommands(program: Command): void {
  withFilters(withTarget(program.command('files').description('list the files that have arrived, newest first')))
    .addOption(anyCase(new Option('--status <status>', 'only this status'), [...WORKING_STATUSES, ...FINAL_STATUSES]))
    .option('--name <text>', 'only files with this in their name')
    .option('--limit <n>', 'how many at most', wholeNumber(1, 1_000_000), 1000)
    .action(lazily(async () => (await import('./commands/files.ts')).filesCommand));

  withTarget(
    program.command('show').description("show a file's status, issues, archive keys and history").argument('<id>', ID),
  ).action(lazily(async () => (await import('./commands/files.ts')).showCommand));

  withTarget(
    program
      .command('find')
      .description('show the history of a ticket, booking, air waybill, container or part, or find a file')
      .argument(
        '<key...>',
        "its number, with or without dashes and blanks; a receipt's reference; or a part of a file's name",
      ),
  ).action(lazily(async () => (await import('./commands/find.ts')).findCommand));

  withAction(program.command('console').description('serve the console for a stack, on 127.0.0.1'))
    .option('--port <n>', 'by default 4590, or any if that is taken', port)
    .action(lazily(async () => (await import('./commands/console.ts')).consoleCommand));

  withNote(
    program
      .command('retry')
      .description('check refused files again with the current settings, or resume failed ones')
      .argument('<id>', ID)
      .argument('[more...]', 'further ids'),
  )
    .option('--no-wait', 'do not wait for the outcome')
    .action(lazily(async () => (await import('./commands/recover.ts')).retryCommand));

  withNote(
    program
      .command('release')
      .description('publish a held or quarantined file, or the rejected transactions of a partial one')
      .argument('<id>', ID),
  )
    .option(
      '--tolerate <codes>',
      'the issue codes to tolerate; by default all of its errors that can be tolerated',
      tolerableCodes,
    )
    .option('--no-wait', 'do not wait for the outcome')
    .action(lazily(async () => (await import('./commands/recover.ts')).releaseCommand));

  withFilters(
    withAction(
      program
        .command('replay')
        .description('send events again from the archive, with the same ids')
        .argument('[id...]', ID),
    ),
  ).action(lazily(async () => (await import('./commands/recover.ts')).replayCommand));

  withFilters(
    withTarget(
      program
        .command('verify')
        .description('check that raw file, manifest, normalized parts and ledger agree')
        .argument('[id...]', `${ID}; by default all`),
    ),
  ).action(lazily(async () => (await import('./commands/recover.ts')).verifyCommand));

  withAction(
    program
      .command('erase')
      .description("delete a file's raw and normalized copies and its search entries for good, and record who did")
      .argument('<id...>', ID),
  )
    .option('--yes', 'do not ask first')
    .action(lazily(async () => (await import('./commands/erase.ts')).eraseCommand));
}

function addStackCommands(program: Command): void {
  withTarget(program.command('doctor').description('send a test file through a stack, and report each step'))
    .option('--wait <seconds>', 'how long one step may take', wholeNumber(1, 3600), 120)
    .action(lazily(async () => (await import('./commands/doctor.ts')).doctorCommand));
}

function addPartnerCommands(program: Command): void {
  const partner = program.command('partner').description('manage partners, with no redeployment');
  const withSettings = (command: Command): Command =>
    withTarget(command.argument('<id>', 'the SFTP user name, and the folder under inbox/'))
      .option('--name <name>', 'its name in words')
      .option('--ssh-key <file>', 'public SSH keys (repeatable)', repeated)
      .option('--allow <ranges>', 'address ranges that may log in, such as 192.0.2.0/24', listed)
      .option('--format <ids>', 'the formats that it may send', listed)
      .option('--layout <ids>', 'the layouts that are tried on its files of no built-in format', listed)
      .option('--guide <name>', 'the guide whose rules its EDI messages must follow')
      .option('--tolerate <codes>', 'issue codes that are only warnings', listed)
      .option('--acknowledge <when>', 'requested, always or never')
      .option('--pgp-signer <file>', 'require a signature by this public key (repeatable)', repeated)
      .option(
        '--expect <schedule>',
        'a file that is due, as "iata-hot 06:00 Europe/Amsterdam mon,tue" (repeatable)',
        repeated,
      )
      .option('--set <path=value>', 'any setting, with its value as JSON or text (repeatable)', repeated);

  withSettings(partner.command('add').description('add a partner')).action(
    lazily(async () => (await import('./commands/partner.ts')).addPartner),
  );
  withSettings(partner.command('edit').description('replace the settings that are given, and keep the rest'))
    .option('--unset <path>', 'put a setting back to its default (repeatable)', repeated)
    .action(lazily(async () => (await import('./commands/partner.ts')).editPartner));
  withTarget(partner.command('password').description('make an SFTP password, and show it once').argument('<id>'))
    .option('--remove', 'take the password away')
    .action(lazily(async () => (await import('./commands/partner.ts')).partnerPassword));
  withTarget(partner.command('sources').description('show how fetching from each SFTP source last went')).action(
    lazily(async () => (await import('./commands/sources.ts')).sourcesCommand),
  );
  withTarget(partner.command('remove').description('remove a partner; its files stay').argument('<id>')).action(
    lazily(async () => (await import('./commands/partner.ts')).removePartner),
  );
  withTarget(
    partner.command('show').description('print the connection details to hand to a partner').argument('<id>'),
  ).action(lazily(async () => (await import('./commands/partner.ts')).showPartner));
  withTarget(partner.command('list').description('list the partners')).action(
    lazily(async () => (await import('./commands/partner.ts')).listPartners),
  );
  withTarget(partner.command('apply').description('save the partners in a JSON file').argument('<file>')).action(
    lazily(async () => (await import('./commands/partner.ts')).applyPartners),
  );
}

function addSettlementCommands(program: Command): void {
  withTarget(program.command('settle').description('run a settlement cut-off now'))
    .option('--partner <id>', 'only this partner; by default all that have settlement on')
    .option('--dry-run', 'show the calls that would be made, and change nothing')
    .option('--since <date>', 'also settle the files that arrived from this day on, while settlement was off')
    .action(lazily(async () => (await import('./commands/settle.ts')).settleCommand));

  withTarget(program.command('exceptions').description('list the payments that need a person, or decide on one'))
    .option('--partner <id>', 'only this partner')
    .option('--accept <id>', 'send this payment at the next cut-off, as last reported')
    .addOption(
      new Option('--dismiss <id>', 'take this off the list; an unsent payment is then never sent').conflicts('accept'),
    )
    .option('--note <text>', 'the reason, which is recorded with the decision')
    .option('--decided', 'list what has been accepted or dismissed, newest first')
    .option('--by <name>', 'the name to record; by default your user name')
    .action(lazily(async () => (await import('./commands/settle.ts')).exceptionsCommand));

  program
    .command('sandbox')
    .description('run a sandbox payment gateway on 127.0.0.1, and print the calls that it accepts')
    .option('--port <n>', '0 picks a free one', port, 4580)
    .option('--key <key>', 'the API key that it asks for', 'sandbox')
    .action(lazily(async () => (await import('./commands/settle.ts')).sandboxCommand));
}

export function createProgram(version: string): Command {
  const program = new Command('hotdrop')
    .description('Checks airline, customs and freight batch files, and turns each transaction into an event.')
    .version(version)
    .exitOverride();
  addLocalCommands(program);
  addFileCommands(program);
  addFinanceCommands(program);
  addLayoutCommands(program);
  addOperatorCommands(program);
  addStackCommands(program);
  addPartnerCommands(program);
  withTarget(
    program.command('places').description('load lists of terminals, ports or airline prefixes').argument('<file...>'),
  ).action(lazily(async () => (await import('./commands/places.ts')).placesCommand));
  addSettlementCommands(program);
  return program;
}
