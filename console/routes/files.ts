import { Hono } from 'hono';
import { z } from 'zod';
import type { Issue } from '../../events/event.ts';
import { ISSUE_CODES, TOLERABLE_CODES } from '../../events/issue-codes.ts';
import { FINAL_STATUSES, type FormatId, WORKING_STATUSES } from '../../events/names.ts';
import { describeTotals } from '../../shared/formats/kit/money.ts';
import { formatById } from '../../shared/formats/registry.ts';
import { catchUp } from '../../shared/operator/catch-up.ts';
import { releaseWarnings } from '../../shared/operator/consequences.ts';
import { viewOf } from '../../shared/pipeline/drop-view.ts';
import { release, replay, retry, wholeRivalOf } from '../../shared/pipeline/operations.ts';
import { outboxPrefix } from '../../shared/pipeline/receipts.ts';
import { isCutOff, loadReport } from '../../shared/pipeline/reports.ts';
import { correctedBy, whyNotUndone } from '../../shared/pipeline/undo.ts';
import { listDrops } from '../../shared/search/counts.ts';
import { type Drop, refOf } from '../../shared/store/drop.ts';
import type { DropFilter } from '../../shared/store/drops.ts';
import { canRelease, canRetry, closureOf, hasPublished } from '../../shared/store/moves.ts';
import { extentsOf, replacementsOf } from '../../shared/store/replacements.ts';
import type { Services } from '../../shared/store/services.ts';
import { excerptOf } from '../excerpt/index.ts';
import type { FileRow, FileView, IssueView } from '../views.ts';
import { bodyOf, type Columns, Count, Cursor, csv, Note, notFound, PAGE_SIZE, queryOf, requireDrop } from './http.ts';

export const rowOf = (drop: Drop): FileRow => ({
  dropId: drop.dropId,
  partner: drop.partner,
  name: drop.name,
  arrivedAt: drop.arrivedAt,
  status: drop.status,
  format: drop.file?.format,
  transactions: hasPublished(drop) ? drop.transactions : 0,
  rejected: drop.rejected,
  totals: hasPublished(drop) ? drop.totals : [],
  issue: drop.notice ?? drop.issues[0],
  closedAs: closureOf(drop) && (drop.closure?.by ? 'dismissed' : 'resolved'),
});

export async function markedRows(services: Services, drops: readonly Drop[]): Promise<FileRow[]> {
  const extents = await extentsOf(
    services.table,
    drops.flatMap(({ publication }) => publication?.file.id ?? []),
  );
  return drops.map((drop) => ({ ...rowOf(drop), replaced: extents.get(drop.publication?.file.id ?? '') }));
}

export function explainIssue(issue: Issue, format: FormatId | undefined): IssueView {
  const { tag, field } = issue.location ?? {};
  const describe = format && formatById(format).describe;
  const position = format === 'x12' ? field?.slice(-2) : format === 'edifact' ? field : undefined;
  const key = position ? Number.parseInt(position, 10) - 1 : field;
  const place = tag ? [describe?.(tag), key === undefined ? undefined : describe?.(tag, key)] : [];
  return { issue, ...ISSUE_CODES[issue.code], place: place.filter((words) => words !== undefined) };
}

/** An unknown file has no place at fault, and its beginning says the most about it. */
export const locationOf = ({ code, location }: Issue): Issue['location'] =>
  location ?? (code === 'unknown-format' ? { offset: 0 } : undefined);

const FILTER = {
  partner: z.string().max(63).optional(),
  status: z.enum([...WORKING_STATUSES, ...FINAL_STATUSES]).optional(),
  name: z.string().trim().max(200).optional(),
  from: z.iso.date().optional(),
  to: z.iso.date().optional(),
};

const FILE_COLUMNS: Columns<FileRow> = {
  arrived: (row) => row.arrivedAt,
  partner: (row) => row.partner,
  name: (row) => row.name,
  status: (row) => row.status,
  format: (row) => row.format,
  transactions: (row) => row.transactions,
  rejected: (row) => row.rejected,
  totals: (row) => describeTotals(row.totals),
  'first issue': (row) => row.issue?.code,
  drop: (row) => row.dropId,
};

const ISSUE_COLUMNS: Columns<Issue> = {
  severity: (issue) => issue.severity,
  code: (issue) => issue.code,
  message: (issue) => issue.message,
  record: ({ location }) => location?.record ?? location?.segment,
  tag: ({ location }) => location?.tag,
  field: ({ location }) => location?.field,
  byte: ({ location }) => location?.offset,
};

export function fileRoutes(services: Services, operator: string): Hono {
  async function list(filter: DropFilter): Promise<{ items: FileRow[]; cursor?: string }> {
    if (filter.from && filter.to && filter.from > filter.to) return { items: [] };
    const { items, cursor } = await listDrops(services, filter);
    return { items: await markedRows(services, items), cursor };
  }

  async function* listAll(filter: DropFilter): AsyncGenerator<FileRow> {
    let cursor: string | undefined;
    do {
      const page = await list({ ...filter, limit: 200, cursor });
      yield* page.items;
      cursor = page.cursor;
    } while (cursor);
  }

  async function view(drop: Drop): Promise<FileView> {
    const report = await loadReport(services, drop);
    const errors = [...new Set(report.issues.flatMap(({ severity, code }) => (severity === 'error' ? [code] : [])))];
    const tolerable = errors.filter((code) => ISSUE_CODES[code].tolerable);
    // Only the first error of a quarantined file is sure to be one of the whole file.
    const helps =
      drop.status === 'held' || (drop.status === 'partial' ? tolerable.length > 0 : tolerable[0] === errors[0]);
    await catchUp(services);
    const [whole, corrected, replacedBy, original] = await Promise.all([
      canRelease(drop) ? wholeRivalOf(services, drop, report) : undefined,
      hasPublished(drop) ? correctedBy(services, drop) : [],
      replacementsOf(services.table, drop.publication?.file.id),
      drop.duplicateOf ? services.drops.get(drop.duplicateOf) : undefined,
    ]);
    const can = {
      retry: canRetry(drop),
      release: canRelease(drop) && helps && !whole,
      replay: hasPublished(drop) && !drop.erasure,
      undo: corrected.length > 0 && !(await whyNotUndone(services, drop)),
      download: Boolean(drop.raw) && !drop.erasure,
    };
    const first = report.issues[0];
    return {
      ...viewOf(services, drop, report),
      ...{ status: drop.status, isOpen: drop.isOpen, can, tolerable, replacedBy, rejections: report.rejections },
      corrects: corrected.map(({ earlier }) => refOf(earlier)),
      original: original && refOf(original),
      wholeRival: whole && { ...refOf(whole), transactions: whole.transactions },
      releaseWarnings: can.release ? releaseWarnings(drop, isCutOff(drop, report)) : [],
      remedy: first && ISSUE_CODES[first.code].operatorRemedy,
    };
  }

  async function issueView(drop: Drop, number: number): Promise<IssueView> {
    const { issues } = await loadReport(services, drop);
    const [issue, content, format] = [issues[number], drop.unwrapped ?? drop.raw, drop.file?.format];
    if (!issue) throw notFound('The file has no such issue');
    const [explained, location] = [explainIssue(issue, format), locationOf(issue)];
    if (!location || !content) return explained;
    // An operator need not have the raw key, and raw files may have expired.
    return excerptOf(services.archive.source(content), format, location, issues).then(
      (excerpt) => ({ ...explained, excerpt }),
      (fault) => ({ ...explained, unreadable: fault.name }),
    );
  }

  return new Hono()
    .get('/files', async (c) => c.json(await list({ ...queryOf(c, { ...FILTER, cursor: Cursor }), limit: PAGE_SIZE })))
    .get('/files.csv', (c) => csv('files', FILE_COLUMNS, listAll(queryOf(c, FILTER))))
    .get('/files/:id', async (c) => c.json(await view(await requireDrop(services, c.req.param('id')))))
    .get('/files/:id/issues.csv', async (c) => {
      const { issues } = await loadReport(services, await requireDrop(services, c.req.param('id')));
      return csv('issues', ISSUE_COLUMNS, issues);
    })
    .get('/files/:id/issues/:number', async (c) =>
      c.json(await issueView(await requireDrop(services, c.req.param('id')), Count.parse(c.req.param('number')))),
    )
    .get('/files/:id/receipts', async (c) => {
      const prefix = outboxPrefix(await requireDrop(services, c.req.param('id')));
      const names: string[] = [];
      for await (const { key } of services.dropBucket.list(prefix)) names.push(key.slice(prefix.length));
      return c.json(names);
    })
    .get('/files/:id/receipts/:name{\\w[\\w.-]*}', async (c) => {
      const prefix = outboxPrefix(await requireDrop(services, c.req.param('id')));
      return c.json({ text: (await services.dropBucket.get(prefix + c.req.param('name'))).toString() });
    })
    .post('/files/:id/retry', async (c) => {
      const { note } = await bodyOf(c, { note: Note.optional() });
      return c.json(await view(await retry(services, await requireDrop(services, c.req.param('id')), operator, note)));
    })
    .post('/files/:id/release', async (c) => {
      const { tolerate, note } = await bodyOf(c, {
        tolerate: z.array(z.enum(TOLERABLE_CODES)).optional(),
        note: Note.optional(),
      });
      return c.json(
        await view(await release(services, await requireDrop(services, c.req.param('id')), operator, tolerate, note)),
      );
    })
    .post('/files/:id/replay', async (c) =>
      c.json({ events: await replay(services, await requireDrop(services, c.req.param('id')), operator) }),
    );
}
