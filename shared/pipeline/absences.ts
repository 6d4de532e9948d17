import type { Issue } from '../../events/event.ts';
import type { FormatId } from '../../events/names.ts';
import type { Expected } from '../../events/partner.ts';
import { error } from '../formats/kit/issues.ts';
import { localDay } from '../formats/kit/time-zones.ts';
import { digest } from '../store/digest.ts';
import type { Drop } from '../store/drop.ts';
import * as moves from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import { ignoring } from './ignoring.ts';
import { queueDrops } from './messages.ts';
import { closedWindows, nextWindow, type Window } from './schedule.ts';
import { SEQUENCES, type Series, seriesKey } from './sequences.ts';
import { dropIdOf, listInbox } from './uploads.ts';

// A file that did not come is a drop too, with no content: it is listed, announced and alarmed like any other.

export async function reportAbsence(
  services: Services,
  facts: Pick<Drop, 'dropId' | 'partner' | 'name' | 'arrivedAt' | 'awaited'>,
  status: 'overdue' | 'missing',
  format: FormatId | undefined,
  issue: Issue,
  layout?: string,
): Promise<void> {
  await services.drops.create(
    moves.miss({ ...facts, file: { name: facts.name, format, layout } }, status, issue, services.now()),
  );
  await queueDrops(services, [facts]);
}

/** Whether the inbox holds an upload of the window that has not been recorded or judged. */
async function isUnread(services: Services, partner: string, { from, by }: Window): Promise<boolean> {
  const ignores = ignoring(services);
  for await (const upload of listInbox(services, `${partner}/`)) {
    if (upload.modifiedAt < from || upload.modifiedAt > by || (await ignores(upload))) continue;
    if (((await services.drops.get(dropIdOf(services.config.dropBucket, upload)))?.status ?? 'received') === 'received')
      return true;
  }
  return false;
}

/** Undefined while a file that came in time is still waiting, or being checked. */
async function hasArrived(
  services: Services,
  partner: string,
  { format, layout }: Expected,
  window: Window,
): Promise<boolean | undefined> {
  const { from, by } = window;
  // The inbox comes first, since an upload leaves it only after it has been recorded.
  let isUndecided = await isUnread(services, partner, window);
  for await (const drop of services.drops.listAll({ partner, from, to: by })) {
    if (drop.restores) continue;
    const isOfFormat = drop.file?.format === format && (!layout || drop.file.layout === layout);
    if (isOfFormat && (moves.hasPublished(drop) || drop.status === 'publishing')) return true;
    if (drop.status === 'received') isUndecided = true;
  }
  return isUndecided ? undefined : false;
}

/** A late file counts until the next one may come, and at least for half of the time to the next deadline. */
function lateUntil(expectation: Expected, { by }: Window): string {
  const next = nextWindow(expectation, new Date(by)) ?? { from: by, by };
  const halfWay = (Date.parse(by) + Date.parse(next.by)) / 2;
  return new Date(Math.max(Date.parse(next.from), halfWay)).toISOString();
}

/** `graceMs` lets the indexes catch up with a file that came just in time. */
export async function reportOverdue(services: Services, graceMs = 0): Promise<number> {
  const { partners, table, now } = services;
  let count = 0;
  for (const { id: partner, expected, expectedSince } of await partners.list()) {
    for (const expectation of expected) {
      const { format, layout, by: time, timeZone } = expectation;
      const kind = layout ? `layout ${layout}` : format;
      const key = { pk: 'expected', sk: digest(partner, kind, time, timeZone) };
      const checkedUpTo = (await table.get<{ by: string }>(key))?.by ?? '';
      for (const window of closedWindows(expectation, new Date(now().getTime() - graceMs))) {
        if (window.by <= expectedSince || window.by <= checkedUpTo) continue;
        const arrived = await hasArrived(services, partner, expectation, window);
        if (arrived === undefined) break;
        if (!arrived) {
          const facts = {
            dropId: digest('overdue', partner, kind, window.by),
            partner,
            name: `overdue-${layout ?? format}`,
            arrivedAt: window.by,
            awaited: { from: window.from, until: lateUntil(expectation, window) },
          };
          const issue = error(
            'file-overdue',
            `Expected a file in the ${layout ? kind : `format ${format}`} by ${time} ${timeZone} on ${localDay(new Date(window.by), timeZone)}, and none was accepted`,
          );
          await reportAbsence(services, facts, 'overdue', format, issue, layout);
          count++;
        }
        await table.put(key, { by: window.by });
      }
    }
  }
  return count;
}

/** Reports the gaps in sequence numbers that were noted before `before` and have not been filled. */
export async function reportGaps(services: Services, before: string): Promise<number> {
  let count = 0;
  for await (const { partner, format, series, gaps } of services.table.all<Series>({ partition: SEQUENCES })) {
    for (const { from, to, since } of gaps.filter((gap) => gap.since <= before)) {
      const numbers = from === to ? `number ${from}` : `numbers ${from} to ${to}`;
      const facts = {
        dropId: digest('missing', partner, series, from, to),
        partner,
        name: `missing-${format}-${from}`,
        arrivedAt: since,
      };
      await reportAbsence(
        services,
        facts,
        'missing',
        format,
        error('file-missing', `Expected ${numbers} of ${series}, found a later one first`),
      );
      await services.table.change<Series>(
        seriesKey(partner, series),
        (known) => known && { ...known, gaps: known.gaps.filter((gap) => gap.from !== from) },
      );
      count++;
    }
  }
  return count;
}
