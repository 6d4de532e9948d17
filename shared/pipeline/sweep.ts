import { error } from '../formats/kit/issues.ts';
import { queueOf } from '../store/config.ts';
import type { Drop } from '../store/drop.ts';
import { INBOX } from '../store/keys.ts';
import * as moves from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import { reportGaps, reportOverdue } from './absences.ts';
import { type IntakeWork, isIgnored, type PartWork, queueIntake, readIntakeMessage } from './messages.ts';
import { progressOf } from './progress.ts';
import { dropIdOf, recordUpload } from './uploads.ts';

/** How long each thing may take before the sweep steps in, in milliseconds. */
export interface Patience {
  notification: number;
  progress: number;
  gap: number;
}

const MINUTE = 60_000;

/** No function runs for longer than 15 minutes, so after 30 without progress none is at work on the file. */
const PATIENCE: Patience = { notification: 15 * MINUTE, progress: 30 * MINUTE, gap: 60 * MINUTE };

export type Swept = Record<'missed' | 'restarted' | 'failed' | 'overdue' | 'gaps', number>;

const MOST_DEAD_LETTERS = 500;

/** Every version in the inbox is unread, since a read one is deleted. */
async function pickUpMissed(services: Services, before: string): Promise<number> {
  const { dropBucket, drops, config, log } = services;
  let count = 0;
  for await (const upload of config.embedded ? dropBucket.list(INBOX) : dropBucket.listVersions(INBOX)) {
    if (isIgnored(upload.key) || upload.modifiedAt > before || (await drops.get(dropIdOf(config.dropBucket, upload))))
      continue;
    await queueIntake(services, [{ kind: 'upload', upload }]);
    log.metric('MissedDrops', 1);
    count++;
  }
  return count;
}

async function restartStuck(services: Services, before: string): Promise<number> {
  const { drops, log, now } = services;
  let count = 0;
  for await (const listed of drops.open()) {
    if (listed.updatedAt > before) continue;
    if (listed.status === 'publishing' && ((await progressOf(services, listed)).at ?? '') > before) continue;
    // The index may lag behind the item.
    const drop = await drops.change(listed.dropId, (latest) =>
      latest.isOpen && latest.updatedAt <= before ? moves.restart(latest, now()) : undefined,
    );
    if (!drop.isOpen || drop.timeline.at(-1)?.action !== 'restart') continue;
    await queueIntake(services, [{ kind: 'drop', dropId: drop.dropId }]);
    log.warn('Stuck drop restarted', { dropId: drop.dropId, partner: drop.partner, status: drop.status });
    log.metric('StuckFiles', 1);
    count++;
  }
  return count;
}

/** The drops that a dead letter was work for. Undefined when it was other work, which is left for a person to see. */
async function dropsBehind(services: Services, queue: string, body: string): Promise<Drop[] | undefined> {
  let work: (IntakeWork | PartWork)[];
  try {
    work = queue === 'intake' ? readIntakeMessage(body, services.config.dropBucket) : [JSON.parse(body) ?? {}];
  } catch {
    return undefined;
  }
  const drops: Drop[] = [];
  for (const item of work) {
    if (item.kind === 'upload') {
      if (!isIgnored(item.upload.key)) drops.push(await recordUpload(services, item.upload));
      continue;
    }
    const drop = item.kind === 'drop' || item.kind === 'split' ? await services.drops.get(item.dropId) : undefined;
    if (!drop) return undefined;
    if (item.kind !== 'split' || item.run === drop.publication?.run) drops.push(drop);
  }
  return drops;
}

async function failDeadLetters(services: Services, queue: 'intake' | 'split'): Promise<number> {
  const { queues, drops, log, config } = services;
  const url = queueOf(config, queue).deadLetterUrl;
  const notice = error(
    'processing-failed',
    `The ${queue} function failed on every try, and its work reached the dead-letter queue`,
  );
  let count = 0;
  for (let seen = 0; seen < MOST_DEAD_LETTERS; ) {
    // A short poll asks only some of SQS's servers, and may miss the few messages that such a queue holds.
    const messages = await queues.receive(url, { waitSeconds: config.embedded ? 0 : 1, hideSeconds: 60 });
    if (messages.length === 0) break;
    seen += messages.length;
    for (const message of messages) {
      const behind = await dropsBehind(services, queue, message.Body ?? '');
      if (!behind) continue;
      for (const { dropId } of behind) {
        const drop = await drops.change(dropId, (latest) =>
          moves.isWorking(latest)
            ? moves.fail(latest.status === 'publishing' ? 'publishing' : 'received', services.now(), notice)
            : undefined,
        );
        if (drop.isOpen) await queueIntake(services, [{ kind: 'drop', dropId }]);
        if (drop.isOpen && drop.status === 'failed') count++;
      }
      log.metric('DeadLetters', 1);
      await queues.remove(url, [message]);
    }
  }
  return count;
}

/** Finds what has fallen through. It only records and queues: intake does the work. One failing duty holds up no other. */
export async function sweep(services: Services, patience: Patience = PATIENCE): Promise<Swept> {
  const ago = (ms: number): string => new Date(Math.max(0, services.now().getTime() - ms)).toISOString();
  const duties: [keyof Swept, () => Promise<number>][] = [
    ['missed', () => pickUpMissed(services, ago(patience.notification))],
    ['restarted', () => restartStuck(services, ago(patience.progress))],
    ['failed', () => failDeadLetters(services, 'intake')],
    ['failed', () => failDeadLetters(services, 'split')],
    ['overdue', () => reportOverdue(services)],
    ['gaps', () => reportGaps(services, ago(patience.gap))],
  ];
  const swept: Swept = { missed: 0, restarted: 0, failed: 0, overdue: 0, gaps: 0 };
  const faults: unknown[] = [];
  for (const [name, duty] of duties) {
    try {
      swept[name] += await duty();
    } catch (fault) {
      faults.push(fault);
    }
  }
  if (faults.length > 0) throw faults[0];
  return swept;
}
