// Sends a file of its own through a stack, and reports each step.
import { createHash, randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PartnerSettings } from '../../events/partner.ts';
import { MIB } from '../formats/kit/limits.ts';
import { DOCTOR } from '../store/config.ts';
import type { Drop } from '../store/drop.ts';
import { INBOX } from '../store/keys.ts';
import type { Services } from '../store/services.ts';
import { outboxPrefix } from './receipts.ts';
import { verify } from './verify.ts';

export interface Finding {
  step: string;
  outcome: 'ok' | 'failed' | 'skipped';
  /** What was seen, or what is wrong and where to look. */
  detail: string;
  seconds: number;
}

export interface DoctorOptions {
  /** How long one step may take. */
  patienceMs: number;
  /** Whether a search finds the number. Absent where search is off. */
  isFound?: (number: string) => Promise<boolean>;
}

/** Blank lines bring it past the size from which S3 uploads go in parts, which needs more rights on the key. */
const PADDED_BYTES = 9 * MIB;

/** One EDIFACT message that is marked as a test, and that speaks of no money, person or cargo. */
function testFile(number: string, now: Date): Buffer {
  const [date, time] = now.toISOString().replace(/[-:]/g, '').slice(2, 13).split('T');
  const text = `UNB+UNOA:3+HOTDROP+DOCTOR+${date}:${time}+${number}++++++1'UNH+1+GENRAL:D:96A:UN'BGM+8+${number}+9'UNT+3+1'UNZ+1+${number}'`;
  return Buffer.from(text.padEnd(PADDED_BYTES, '\n'));
}

async function namesUnder(bucket: Services['dropBucket'], prefix: string): Promise<string[]> {
  const keys: string[] = [];
  for await (const { key } of bucket.list(prefix)) keys.push(key);
  return keys;
}

function stepsOf(services: Services, { patienceMs, isFound }: DoctorOptions): Record<string, () => Promise<string>> {
  const { partners, dropBucket, drops, queues, config, now } = services;
  const number = `D${randomInt(1e9, 1e10)}`;
  // A space, a plus and an umlaut each need decoding in S3's notification.
  const name = `check ${number}+ü.edi`;
  const bytes = testFile(number, now());
  let dropId = '';

  async function until<T>(look: () => Promise<T | undefined | false>, trouble: string): Promise<T> {
    for (const end = performance.now() + patienceMs; performance.now() < end; await sleep(250)) {
      const found = await look();
      if (found) return found;
    }
    throw new Error(`After ${patienceMs / 1000} seconds, ${trouble}`);
  }

  const reached = (isThere: (drop: Drop) => unknown, trouble: string): Promise<Drop> =>
    until(async () => {
      const drop = (await drops.get(dropId)) as Drop;
      const issue = drop.notice ?? drop.issues[0];
      if (drop.restedAt && drop.status !== 'completed')
        throw new Error(`The drop ${dropId} is ${drop.status}: ${issue?.message}`);
      return Boolean(isThere(drop)) && drop;
    }, trouble);

  return {
    async ledger() {
      await partners.save(PartnerSettings.parse({ id: DOCTOR, name: 'hotdrop doctor' }));
      return `Saved the partner ${DOCTOR}`;
    },
    async upload() {
      await dropBucket.putStream(
        `${INBOX}${DOCTOR}/${name}`,
        (async function* () {
          yield bytes;
        })(),
      );
      return `Uploaded "${name}" in several parts`;
    },
    async register() {
      const look = async () =>
        (await drops.list({ partner: DOCTOR, limit: 5 })).items.find((drop) => drop.name === name);
      ({ dropId } = await until(
        look,
        "no drop has been recorded. Look at the bucket's notification and the register function",
      ));
      return `Recorded as the drop ${dropId}`;
    },
    async archive() {
      const { raw } = await reached((drop) => drop.raw, 'the file has not been archived. Look at the intake function');
      if (raw?.sha256 !== createHash('sha256').update(bytes).digest('hex'))
        throw new Error('The archived copy has another checksum');
      return 'The archived copy has the same checksum';
    },
    async check() {
      const { file } = await reached(
        (drop) => drop.publication,
        'the file has not been checked. Look at the intake function',
      );
      return `Read as ${file?.format}`;
    },
    async publish() {
      await reached(
        (drop) => !drop.isOpen,
        "its events are not out. Look at the split function and at the rights on each route's queue",
      );
      return 'The queues took one test transaction and a file event';
    },
    async receipt() {
      const receipts = await namesUnder(dropBucket, outboxPrefix((await drops.get(dropId)) as Drop));
      if (receipts.length === 0) throw new Error('The outbox has no receipt');
      if ((await namesUnder(dropBucket, `${INBOX}${DOCTOR}/${name}`)).length > 0)
        throw new Error('The upload is still in the inbox');
      return 'The outbox has a receipt, and the upload has left the inbox';
    },
    async verify() {
      const findings = await verify(services, (await drops.get(dropId)) as Drop);
      if (findings.length > 0) throw new Error(findings.join('; '));
      return 'Raw file, manifest, normalized events and ledger agree';
    },
    ...(isFound && {
      search: () =>
        until(() => isFound(number), 'search does not find it. Look at the index function').then(
          () => `Found ${number}`,
        ),
    }),
    async 'dead letters'() {
      for (const [queue, urls] of Object.entries(config.queues)) {
        const count = urls ? await queues.backlog(urls.deadLetterUrl) : 0;
        if (count > 0) throw new Error(`The dead-letter queue of ${queue} holds ${count}`);
      }
      return 'The dead-letter queues of the functions are empty';
    },
  };
}

/** The steps after one that failed are skipped. The doctor's partner is removed at the end; its file stays on record. */
export async function* examine(services: Services, options: DoctorOptions): AsyncGenerator<Finding> {
  let hasFailed = false;
  for (const [step, run] of Object.entries(stepsOf(services, options))) {
    const start = performance.now();
    const result: Pick<Finding, 'outcome' | 'detail'> = hasFailed
      ? { outcome: 'skipped', detail: '' }
      : await run().then(
          (detail) => ({ outcome: 'ok', detail }),
          (fault) => ({
            outcome: 'failed',
            detail: fault.name === 'Error' ? fault.message : `${fault.name}: ${fault.message}`,
          }),
        );
    hasFailed ||= result.outcome === 'failed';
    yield { step, ...result, seconds: Math.round((performance.now() - start) / 100) / 10 };
  }
  // After a failure it stays, since the file may yet be read.
  if (!hasFailed) await services.partners.remove(DOCTOR);
}
