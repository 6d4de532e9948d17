import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import ssh2 from 'ssh2';
import { readAddress, WrongHostKey } from '../../shared/sftp/connect.ts';
import type { Destination } from '../../shared/watch/destination.ts';
import { openJournal } from '../../shared/watch/journal.ts';
import { fetchReceipts } from '../../shared/watch/receipts.ts';
import { sftpDestination } from '../../shared/watch/sftp.ts';
import { createWatcher, type Watch } from '../../shared/watch/watcher.ts';
import { readTextFile } from '../inputs.ts';
import { EXIT, plural, printable, tell, UsageError } from '../terminal.ts';

export interface WatchFlags {
  to: string;
  identity?: string;
  hostKey?: string[];
  once?: boolean;
  quietSeconds: number;
  receiptSeconds: number;
}

const SECOND = 1000;
const LONGEST_PAUSE_MS = 60 * SECOND;
const TRIES_WITH_ONCE = 4;
/** How often the outbox is listed in the two minutes after a file was sent, and how often otherwise. */
const [EAGER_MS, EAGER_FOR_MS, IDLE_MS] = [3 * SECOND, 120 * SECOND, 300 * SECOND];

async function toDestination({ to, identity, hostKey: hostKeys = [] }: WatchFlags): Promise<Destination> {
  const [, bucket, inbox] = /^s3:\/\/([^/]+)\/(inbox\/[^/].*?)\/?$/.exec(to) ?? [];
  if (bucket && inbox) {
    const { awsClients } = await import('../../shared/aws/clients.ts');
    const { openBucket } = await import('../../shared/aws/bucket.ts');
    const { s3Destination } = await import('../../shared/watch/s3.ts');
    return s3Destination(openBucket(awsClients().s3, bucket), `${inbox}/`);
  }
  if (!/^sftp:\/\/[^:@/]+@/.test(to) || !URL.canParse(to))
    throw new UsageError('Expected --to sftp://USER@HOST:PORT/inbox without a password, or --to s3://BUCKET/inbox/ID');
  if (hostKeys.length === 0 || !hostKeys.every((key) => /^SHA256:[A-Za-z0-9+/]{43}=?$/.test(key)))
    throw new UsageError("Expected --host-key with the server's fingerprint: SHA256: and 43 characters");
  const { HOTDROP_SSH_PASSPHRASE: passphrase, HOTDROP_SFTP_PASSWORD: password } = process.env;
  if (!identity && !password) throw new UsageError('Expected --identity with a private key, or HOTDROP_SFTP_PASSWORD');
  const privateKey = identity && (await readTextFile(identity));
  const key = privateKey === undefined ? undefined : ssh2.utils.parseKey(privateKey, passphrase);
  if (key instanceof Error || key?.isPrivateKey() === false)
    throw new UsageError(
      `${identity} is no private key that can be read. Put its passphrase, if any, in HOTDROP_SSH_PASSPHRASE`,
    );
  const { folder, ...server } = readAddress(to);
  return sftpDestination(
    { ...server, hostKeys, privateKey, passphrase, password },
    folder.length > 1 ? folder : '/inbox',
  );
}

const say = (text: string): void => void process.stdout.write(`${new Date().toISOString()} ${printable(text)}\n`);

/** Gives how many files got a receipt. One that cannot be fetched is tried again later, and fails no upload. */
async function collect({ destination, folder, journal, onFault }: Watch): Promise<number> {
  let count = 0;
  await fetchReceipts(destination, folder, journal.folder, (name, content) => {
    if (!name.endsWith('.receipt.txt')) return;
    count++;
    say(`Receipt ${name}: ${/^Status: +(\w+)/m.exec(String(content))?.[1] ?? 'fetched'}`);
  }).catch((fault) => (fault instanceof WrongHostKey ? Promise.reject(fault) : onFault('Fetching receipts', fault)));
  return count;
}

const pause = (ms: number, { signal }: Watch): Promise<void> => sleep(ms, undefined, { signal }).catch(() => {});

async function runOnce(watch: Watch, receiptMs: number): Promise<number> {
  const look = createWatcher(watch);
  let round = await look();
  let sent = round.sent;
  if (round.changing.length > 0) await collect(watch);
  for (
    let tries = 0;
    tries < TRIES_WITH_ONCE && (round.failed > 0 || (tries === 0 && round.changing.length > 0));
    tries++
  ) {
    await pause(tries === 0 ? watch.quietMs + 20 : tries * SECOND, watch);
    round = await look();
    sent += round.sent;
  }
  const until = Date.now() + receiptMs;
  for (
    let owed = sent - (await collect(watch));
    owed > 0 && Date.now() < until && !watch.signal.aborted;
    owed -= await collect(watch)
  )
    await pause(SECOND / 2, watch);
  if (round.changing.length > 0) tell(`Still being written, and left for the next run: ${round.changing.join(', ')}`);
  say(`Sent ${plural(sent, 'file')}`);
  return round.failed > 0 ? EXIT.failure : EXIT.accepted;
}

async function keepRunning(watch: Watch): Promise<number> {
  const look = createWatcher(watch);
  let [sentAt, collectedAt, wait] = [Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY, SECOND];
  say(`Watching ${watch.folder}`);
  while (!watch.signal.aborted) {
    const { sent, failed, remoteFaults } = await look();
    const now = performance.now();
    if (sent > 0) sentAt = now;
    const isEager = now - sentAt < EAGER_FOR_MS;
    if (now - collectedAt >= (isEager ? EAGER_MS : IDLE_MS)) {
      await collect(watch);
      collectedAt = now;
    }
    if (!isEager && failed === 0) watch.destination.close();
    wait = remoteFaults > 0 && sent === 0 ? Math.min(2 * wait, LONGEST_PAUSE_MS) : SECOND;
    await pause(wait, watch);
  }
  return EXIT.accepted;
}

/** A fault that lasts is told once in ten minutes, and not at every try. */
function tellingFaults(): Watch['onFault'] {
  let [told, since] = [new Set<string>(), Date.now()];
  return (subject, { message, name }) => {
    if (Date.now() - since > 600 * SECOND) [told, since] = [new Set(), Date.now()];
    const text = `${subject}: ${message || name}`;
    if (!told.has(text)) tell(`${new Date().toISOString()} ${text}`);
    told.add(text);
  };
}

export async function watchCommand(folder: string, flags: WatchFlags): Promise<number> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) throw new UsageError(`There is no folder ${folder}`);
  const destination = await toDestination(flags);
  const journal = await openJournal(folder, flags.to);
  const stopping = new AbortController();
  // The first signal lets the file in hand finish. A second one ends the process, which is safe too.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stopping.abort());
  const watch: Watch = {
    folder,
    destination,
    journal,
    quietMs: flags.quietSeconds * SECOND,
    signal: stopping.signal,
    onSent: (name) => say(`Sent ${name}`),
    onFault: tellingFaults(),
  };
  try {
    return await (flags.once ? runOnce(watch, flags.receiptSeconds * SECOND) : keepRunning(watch));
  } finally {
    destination.close();
    await journal.close();
  }
}
