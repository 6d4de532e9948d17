import { error } from '../formats/kit/issues.ts';
import { queueOf } from '../store/config.ts';
import type { Drop } from '../store/drop.ts';
import * as moves from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import { reportGaps, reportOverdue } from './absences.ts';
import { ignoring } from './ignoring.ts';
import { reportLeftovers } from './leftovers.ts';
import { type IntakeWork, type PartWork, queueDrops, readIntakeMessage } from './messages.ts';
import { progressOf } from './progress.ts';
import { dropIdOf, listInbox, recordUpload } from './uploads.ts';

/** How long each thing may take before the sweep steps in, in milliseconds. */
export interface Patience {
  notification: number;
  progress: number;
  gap: number;
  /** After a deadline, before a file is called overdue. */
  deadline?: number;
}

const MINUTE = 60_000;

/** No function runs for longer than 15 minutes, so after 30 without progress none is at work on the file. */
const PATIENCE: Patience = { notification: 15 * MINUTE, progress: 30 * MINUTE, gap: 60 * MINUTE, deadline: 2 * MINUTE };

export type Swept = Record<'missed' | 'restarted' | 'failed' | 'overdue' | 'gaps', number>;

const MOST_DEAD_LETTERS = 500;

/** Work in a queue with a backlog is far more likely waiting than lost, and another message would only add to it. */
const BACKLOG_PATIENCE = 12 * 60 * MINUTE;

/** One duty of a sweep, which stops when its share of the time is up. The next sweep goes on. */
interface Duty {
  services: Services;
  hasTime(): boolean;
  /** The moment before which work for this queue counts as lost. */
  lostBefore(queue: string, patience: number): Promise<string>;
}

const ago = ({ now }: Services, ms: number): string => new Date(Math.max(0, now().getTime() - ms)).toISOString();

async function pickUpMissed({ services, hasTime, lostBefore }: Duty, patience: number): Promise<number> {
  const { drops, config, log, now } = services;
  const before = await lostBefore('register', patience);
  const ignores = ignoring(services);
  const found: Drop[] = [];
  let count = 0;
  for await (const upload of listInbox(services)) {
    if (!hasTime()) break;
    if (upload.modifiedAt > before || (await ignores(upload))) continue;
    const known = await drops.get(dropIdOf(config.dropBucket, upload));
    // It is recorded before it is queued, so the next sweep passes over it. One that was called vanished is there after all.
    if (!known) found.push(await recordUpload(services, upload));
    else if (known.status === 'vanished' && !known.isOpen && known.attempt === 1)
      found.push(
        await drops.change(known.dropId, (latest) =>
          moves.isUnmoved(latest, known) ? moves.retry(latest, 'sweep', now()) : undefined,
        ),
      );
    else continue;
    log.metric('MissedDrops', 1);
    count++;
    if (found.length === 10) await queueDrops(services, found.splice(0));
  }
  await queueDrops(services, found);
  return count;
}

async function restartStuck({ services, hasTime, lostBefore }: Duty, patience: number): Promise<number> {
  const { drops, log, now } = services;
  const [idle, intake, split] = [
    ago(services, patience),
    await lostBefore('intake', patience),
    await lostBefore('split', patience),
  ];
  let count = 0;
  for await (const listed of drops.open()) {
    if (!hasTime()) break;
    // A lease shows that the work has left its queue.
    const before = listed.lease
      ? idle
      : listed.status === 'publishing' && listed.publication?.isQueued
        ? split
        : intake;
    if (listed.updatedAt > before) continue;
    if (listed.status === 'publishing' && ((await progressOf(services, listed)).at ?? '') > before) continue;
    const drop = await drops.change(listed.dropId, (latest) =>
      latest.isOpen && latest.updatedAt <= before ? moves.restart(latest, now()) : undefined,
    );
    if (!drop.isOpen || drop.timeline.at(-1)?.action !== 'restart') continue;
    await queueDrops(services, [drop]);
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
    work = queue !== 'split' ? readIntakeMessage(body, services.config.dropBucket) : [JSON.parse(body) ?? {}];
  } catch {
    return undefined;
  }
  const drops: Drop[] = [];
  for (const item of work) {
    if (item.kind === 'upload') {
      if (!(await ignoring(services)(item.upload))) drops.push(await recordUpload(services, item.upload));
      continue;
    }
    const drop = item.kind === 'drop' || item.kind === 'split' ? await services.drops.get(item.dropId) : undefined;
    if (!drop) return undefined;
    if (item.kind !== 'split' || item.run === drop.publication?.run) drops.push(drop);
  }
  return drops;
}

async function failDeadLetters({ services, hasTime }: Duty, queue: 'register' | 'intake' | 'split'): Promise<number> {
  const { queues, drops, log, config } = services;
  const url = queueOf(config, queue).deadLetterUrl;
  const notice = error(
    'processing-failed',
    `The ${queue} function failed on every try, and its work reached the dead-letter queue`,
  );
  let count = 0;
  for (let seen = 0; seen < MOST_DEAD_LETTERS && hasTime(); ) {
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
        if (drop.isOpen) await queueDrops(services, [drop]);
        if (drop.isOpen && drop.status === 'failed') count++;
      }
      log.metric('DeadLetters', 1);
      await queues.remove(url, [message]);
    }
  }
  return count;
}

/** Finds what has fallen through. It only records and queues: intake does the work. One failing duty holds up no other. */
export async function sweep(
  services: Services,
  patience: Patience = PATIENCE,
  remainingMs = (): number => Number.POSITIVE_INFINITY,
): Promise<Swept> {
  const { queues, config } = services;
  const lostBefore: Duty['lostBefore'] = async (queue, ms) =>
    ago(services, (await queues.backlog(queueOf(config, queue).url)) > 0 ? Math.max(ms, BACKLOG_PATIENCE) : ms);
  // The two that grow with a backlog come last, and so get all the time that the others leave.
  const duties: [keyof Swept, (duty: Duty) => Promise<number>][] = [
    ['overdue', () => reportOverdue(services, patience.deadline)],
    ['gaps', () => reportGaps(services, ago(services, patience.gap))],
    ['failed', (duty) => failDeadLetters(duty, 'register')],
    ['failed', (duty) => failDeadLetters(duty, 'intake')],
    ['failed', (duty) => failDeadLetters(duty, 'split')],
    ['overdue', ({ hasTime }) => reportLeftovers(services, hasTime)],
    ['restarted', (duty) => restartStuck(duty, patience.progress)],
    ['missed', (duty) => pickUpMissed(duty, patience.notification)],
  ];
  const swept: Swept = { missed: 0, restarted: 0, failed: 0, overdue: 0, gaps: 0 };
  const faults: unknown[] = [];
  for (const [i, [name, duty]] of duties.entries()) {
    // An even share of what is left, with one to spare for ending in good order.
    const until = remainingMs() * (1 - 1 / (duties.length - i + 1));
    try {
      swept[name] += await duty({ services, lostBefore, hasTime: () => remainingMs() >= until });
    } catch (fault) {
      faults.push(fault);
    }
  }
  if (faults.length > 0) throw faults[0];
  return swept;
}
