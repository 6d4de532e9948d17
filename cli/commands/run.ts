import { createReadStream, existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, stat } from 'node:fs/promises';
import { basename, join, resolve, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FileEvent } from '../../events/event.ts';
import { TOLERABLE_CODES } from '../../events/issue-codes.ts';
import { PartnerSettings } from '../../events/partner.ts';
import { createDrain, type Drain } from '../../local/drain.ts';
import { exportObjects } from '../../local/export.ts';
import { depthOf } from '../../local/runner.ts';
import { SANDBOX_KEY, SANDBOX_SECRET, settleInSandbox } from '../../local/sandbox-settlement.ts';
import { type LocalStack, startStack } from '../../local/stack.ts';
import { localSecrets, localTelemetry } from '../../local/surroundings.ts';
import { choicesOf } from '../../shared/formats/kit/settings.ts';
import { maxBytesOf } from '../../shared/pipeline/judge.ts';
import { savePlaces } from '../../shared/pipeline/places.ts';
import { registerUpload } from '../../shared/pipeline/register.ts';
import { sweep } from '../../shared/pipeline/sweep.ts';
import { safeName } from '../../shared/reading/file-names.ts';
import { isIgnored, isMarker, nameOf } from '../../shared/store/ignored.ts';
import { INBOX, largeEventKey, OUTBOX } from '../../shared/store/keys.ts';
import { type StoredLayout, saveLayout } from '../../shared/store/layouts.ts';
import { readLayoutFiles, readPlaceLists, readTextFile, requireCodePage, requireFiles } from '../inputs.ts';
import { describeSandboxRun } from '../settlement-summary.ts';
import { summarize } from '../summary.ts';
import { exitCodeOf, plural, printLine, showProgress, table, tell, UsageError } from '../terminal.ts';
import type { ReadFlags } from './parse.ts';

export interface RunFlags extends ReadFlags {
  out: string;
  settle?: boolean;
}

const PARTNER = 'local';
const OUTPUTS = ['events.ndjson', 'files.ndjson', 'gateway.ndjson', 'archive', 'outbox'];

/** Clears an earlier run's output, and nothing else. */
async function prepareOutput(out: string, inputs: readonly string[]): Promise<void> {
  await mkdir(out, { recursive: true });
  const isEarlierRun = existsSync(join(out, 'files.ndjson'));
  const taken = (await readdir(out)).filter((name) => OUTPUTS.includes(name));
  if (!isEarlierRun && taken.length > 0)
    throw new UsageError(`${join(out, taken[0] ?? '')} is not from an earlier run. Choose another --out`);
  const inside = inputs.find((path) =>
    taken.some((name) => `${resolve(path)}${sep}`.startsWith(`${resolve(out, name)}${sep}`)),
  );
  if (inside) throw new UsageError(`${inside} is part of the output that this run would replace. Choose another --out`);
  for (const name of taken) await rm(join(out, name), { recursive: true });
}

async function dropFile({ services }: LocalStack, path: string): Promise<void> {
  const key = `${INBOX}${PARTNER}/${path === '-' ? 'stdin' : basename(path)}`;
  const size = path === '-' ? 0 : (await stat(path)).size;
  // A file that was named on the command line is meant, even if its name looks temporary.
  const meant = isIgnored(key) || (size === 0 && isMarker(nameOf(key))) ? `${INBOX}${PARTNER}/_${safeName(key)}_` : key;
  // The bucket is in memory, so of a file past the limit intake gets only word.
  if (size > maxBytesOf(services))
    return registerUpload(services, { key: meant, size, modifiedAt: new Date().toISOString() });
  await services.dropBucket.putStream(meant, path === '-' ? process.stdin : createReadStream(path));
}

async function savePartner({ services }: LocalStack, flags: RunFlags, layouts: StoredLayout[]): Promise<void> {
  for (const layout of layouts) await saveLayout(services, layout);
  const { lenient, tolerate, clockChecks, pgpSigner = [] } = flags;
  const pgp = { signers: await Promise.all(pgpSigner.map(readTextFile)), requireSignature: pgpSigner.length > 0 };
  await services.partners.save(
    PartnerSettings.parse({
      id: PARTNER,
      tolerate: lenient ? TOLERABLE_CODES : tolerate,
      ...choicesOf(flags),
      layouts: layouts.map(({ layout }) => layout.id),
      clockChecks,
      pgp,
    }),
  );
}

/** In the order in which they came to rest, which the queue does not keep. */
async function readFileEvents({ services: { archive } }: LocalStack, out: string): Promise<FileEvent[]> {
  const lines = (await readFile(join(out, 'files.ndjson'), 'utf8')).split('\n').slice(0, -1);
  const received = lines.map((line): FileEvent => JSON.parse(line));
  const files = await Promise.all(
    received.map((event) => (event.dataref ? archive.getJson<FileEvent>(largeEventKey(event.id)) : event)),
  );
  return files.sort((a, b) => ((a.time ?? '') < (b.time ?? '') ? -1 : 1));
}

async function printSummary(files: FileEvent[], events: number, out: string): Promise<number> {
  for (const { data } of files) await printLine(summarize(data, 5));
  await printLine(`\n${plural(events, 'event')} from ${plural(files.length, 'file')}`);
  await printLine(
    table([
      ['  Transaction events', join(out, 'events.ndjson')],
      ['  File events', join(out, 'files.ndjson')],
      ['  Raw and normalized copies', join(out, 'archive')],
      ['  Receipts', join(out, 'outbox')],
    ]),
  );
  return exitCodeOf(files.map(({ data }) => data.status));
}

async function runOn(stack: LocalStack, drain: Drain, paths: string[], flags: RunFlags): Promise<number> {
  const { out } = flags;
  drain.start(stack, [
    { url: stack.outputs.transactions, path: join(out, 'events.ndjson') },
    { url: stack.outputs.files, path: join(out, 'files.ndjson') },
  ]);
  let current = 0;
  const stopProgress = showProgress(
    () =>
      `File ${current + 1} of ${paths.length}, ${basename(paths[current] ?? '')}: ${plural(drain.count(0), 'event')} delivered`,
  );
  let isDraining = true;
  drain.ended.catch(() => {
    isDraining = false;
  });

  try {
    const sandbox = flags.settle ? await settleInSandbox(stack, PARTNER, join(out, 'gateway.ndjson')) : undefined;
    stack.startFunctions();
    // One after the other, so that of two copies the first is the one that publishes.
    for (const [index, path] of paths.entries()) {
      current = index;
      await dropFile(stack, path);
      await stack.idle();
    }
    // Nothing more will come, so a dead letter is a failed file and a gap in sequence numbers is a missing one.
    await sweep(stack.services, { notification: Number.POSITIVE_INFINITY, progress: 0, gap: 0 });
    await stack.idle();
    for (const url of Object.values(stack.outputs))
      while (isDraining && (await depthOf(stack.clients.sqs, url)) > 0) await sleep(25);
    drain.stop();
    await drain.ended;
    const files = await readFileEvents(stack, out);
    const settled = await sandbox?.settle(files);
    await exportObjects(stack.services.archive, '', join(out, 'archive'));
    await exportObjects(stack.services.dropBucket, OUTBOX, join(out, 'outbox'));
    stopProgress();
    const exitCode = await printSummary(files, drain.count(0), out);
    if (settled) await printLine(`\n${describeSandboxRun(settled)}`);
    return exitCode;
  } finally {
    stopProgress();
  }
}

export async function runCommand(paths: string[], flags: RunFlags): Promise<number> {
  await requireCodePage(flags);
  await requireFiles(paths);
  const privateKey = flags.pgpKey && (await readTextFile(flags.pgpKey));
  const pgpSecret = privateKey && JSON.stringify({ privateKey, passphrase: process.env.HOTDROP_PGP_PASSPHRASE });
  const places = flags.places && (await readPlaceLists(flags.places));
  const layouts = await readLayoutFiles(flags.layout ?? []);
  await prepareOutput(flags.out, paths);
  const drain = createDrain();
  let stack: LocalStack | undefined;
  try {
    stack = await startStack({
      isOneOff: true,
      without: flags.settle ? ['index'] : ['index', 'settle'],
      log: localTelemetry(({ level, message, fault }) => level === 'error' && tell(`${message}: ${fault}`)),
      readSecret: async (name) => ({ pgp: pgpSecret, [SANDBOX_SECRET]: SANDBOX_KEY })[name] ?? localSecrets()(name),
    });
    await savePartner(stack, flags, layouts);
    if (places) await savePlaces(stack.services, places);
    return await runOn(stack, drain, paths, flags);
  } finally {
    drain.stop();
    await drain.ended.catch(() => {});
    await stack?.stop();
  }
}
