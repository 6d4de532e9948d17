import type { FileEvent, Issue } from '../../events/event.ts';
import { FILE_EVENT_TYPE, type FinalStatus } from '../../events/names.ts';
import type { Drop } from '../store/drop.ts';
import { manifestKey, normalizedPrefix } from '../store/keys.ts';
import { hasPublished } from '../store/moves.ts';
import type { Report } from './reports.ts';

// The ledger gives attributes back in any order, so each object is put together by name: one id, one body.

const ordered = ({ code, severity, message, location: at, rule, tolerated }: Issue): Issue => ({
  code,
  severity,
  message,
  location: at && {
    offset: at.offset,
    record: at.record,
    segment: at.segment,
    tag: at.tag,
    field: at.field,
    column: at.column,
    width: at.width,
  },
  rule,
  tolerated,
});

export function orderedFile<F extends FileEvent['data']['file']>({
  id,
  name,
  format,
  layout,
  test,
  parent,
  supersedes,
  replaces,
}: F): F {
  const ranges = replaces?.map(({ fileId, from, to }) => ({ fileId, from, to }));
  return { id, name, format, layout, test, parent, supersedes, replaces: ranges } as F;
}

export function fileEventOf(
  drop: Drop,
  { issues, issueCount }: Pick<Report, 'issues' | 'issueCount'>,
  bucket: string,
): FileEvent {
  const { dropId, attempt, status, partner } = drop;
  const file = drop.file ?? { name: drop.name };
  const published = hasPublished(drop) ? drop.publication?.file : undefined;
  return {
    specversion: '1.0',
    id: `${dropId}-${attempt}-${status}`,
    source: `/partners/${partner}`,
    type: FILE_EVENT_TYPE,
    subject: drop.name,
    time: drop.restedAt,
    data: {
      dropId,
      attempt,
      file: orderedFile({ ...file, parent: file.parent ?? drop.parent?.name }),
      status: status as FinalStatus,
      transactions: published ? drop.transactions : 0,
      rejected: drop.rejected,
      repeated: drop.repeated,
      totals: published ? drop.totals.map(({ amount, currency }) => ({ amount, currency })) : [],
      issues: issues.map(ordered),
      issueCount,
      parentDropId: drop.parent?.dropId,
      members: drop.members,
      duplicateOf: drop.duplicateOf,
      archive: {
        bucket,
        raw: drop.raw?.key,
        unwrapped: drop.unwrapped?.key,
        normalized: published && normalizedPrefix(drop, published),
        manifest: published && manifestKey(drop, published.id),
      },
    },
  };
}
