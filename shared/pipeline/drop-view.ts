import type { Drop } from '../store/drop.ts';
import { closureOf } from '../store/moves.ts';
import type { Services } from '../store/services.ts';
import { needsPerson } from './attention.ts';
import { fileEventOf } from './file-event.ts';
import type { Report } from './reports.ts';

/** A drop as commands and the console show it: the data of its file event, and its history. */
export function viewOf({ archive }: Services, drop: Drop, report?: Report) {
  const found = report ?? {
    issues: drop.notice ? [drop.notice, ...drop.issues] : drop.issues,
    issueCount: drop.issueCount + (drop.notice ? 1 : 0),
  };
  const { partner, name, arrivedAt, restedAt, timeline, erasure } = drop;
  return {
    ...fileEventOf(drop, found, archive.name).data,
    partner,
    name,
    size: drop.raw?.size,
    arrivedAt,
    restedAt,
    timeline,
    erasure,
    needsPerson: needsPerson(drop),
    closure: closureOf(drop),
    rivals: drop.status === 'held' ? drop.rivals : undefined,
    restores: drop.restores?.earlier,
    undoes: drop.restores?.undoes,
  };
}
