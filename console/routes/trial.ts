import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { error, Unreadable } from '../../shared/formats/kit/issues.ts';
import { MIB } from '../../shared/formats/kit/limits.ts';
import { choicesOf } from '../../shared/formats/kit/settings.ts';
import { LayoutError } from '../../shared/formats/layout/load/error.ts';
import { loadLayout } from '../../shared/formats/layout/load/index.ts';
import { type OpenFile, openFiles } from '../../shared/library/files.ts';
import { tryLayoutOn } from '../../shared/library/try-layout.ts';
import { layoutsOf } from '../../shared/pipeline/settings.ts';
import { draftLayout, layoutIdFor } from '../../shared/reading/layouts/draft.ts';
import { SNIFF_BYTES, sniff } from '../../shared/reading/sniff.ts';
import { bufferSource } from '../../shared/reading/source.ts';
import { currentLayoutKeys } from '../../shared/store/layouts.ts';
import type { Partner } from '../../shared/store/partners.ts';
import type { Services } from '../../shared/store/services.ts';
import { excerptOf } from '../excerpt/index.ts';
import type { IssueView, TransactionRow, TrialView } from '../views.ts';
import { explainIssue, locationOf } from './files.ts';
import { notFound, PAGE_SIZE, queryOf } from './http.ts';
import { transactionRowOf } from './transactions.ts';

const MOST_BYTES = 64 * MIB;
const MOST_ISSUES = 10;
const MOST_FILES = 20;
const MOST_RECORDS = 20;

async function readBody(request: Request): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  // Read to the end, since a browser that is still sending does not hear the answer.
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size <= MOST_BYTES) chunks.push(chunk);
  }
  if (size > MOST_BYTES)
    throw new HTTPException(413, { message: 'Expected up to 64 MiB. Check a larger file with hotdrop inspect' });
  return Buffer.concat(chunks);
}

/** Our private key is intake's alone, and a verdict without it would be a wrong one. */
async function refusePgp(): Promise<never> {
  throw new HTTPException(422, {
    message: 'The console holds no PGP key. Check this file with hotdrop inspect --pgp-key',
  });
}

async function firstRows({ runs }: OpenFile): Promise<TransactionRow[]> {
  const rows: TransactionRow[] = [];
  for await (const run of runs())
    for (const event of run) if (rows.push(transactionRowOf(event)) === PAGE_SIZE) return rows;
  return rows;
}

/** Judges a file as intake would, but only reads the ledger, so it claims no control numbers and cannot tell `held`. */
async function judge(services: Services, file: OpenFile, bytes: Buffer, partner?: Partner): Promise<TrialView> {
  const { report } = file;
  const { id, format } = report.file;
  const nothing = { ...report, transactions: 0, rejected: 0, totals: [], issues: [], issueCount: 0, rows: [] };
  const duplicateOf = partner && id && (await services.drops.ownerOf(id));
  if (duplicateOf) return { ...nothing, status: 'duplicate', duplicateOf };
  if (format && format !== 'layout' && partner?.formats.length && !partner.formats.includes(format)) {
    const issue = error('format-not-allowed', `Expected ${partner.formats.join(' or ')}, found ${format}`);
    return { ...nothing, status: 'quarantined', issues: [explainIssue(issue, format)], issueCount: 1 };
  }

  // Offsets in a packed or transcoded file refer to a copy that is gone by now.
  const sniffed = sniff(bytes.subarray(0, SNIFF_BYTES));
  const isPlain =
    sniffed.format && sniffed.format.id === format && !sniffed.encoding && !report.file.parent && !partner?.encoding;
  const issues = report.issues.slice(0, MOST_ISSUES).map(async (issue): Promise<IssueView> => {
    const location = isPlain ? locationOf(issue) : undefined;
    const excerpt = location && (await excerptOf(bufferSource(bytes), format, location, report.issues));
    return { ...explainIssue(issue, format), excerpt };
  });
  return { ...report, issues: await Promise.all(issues), rows: await firstRows(file) };
}

function asRefusal(fault: Error): never {
  throw fault instanceof LayoutError || fault instanceof Unreadable
    ? new HTTPException(422, { message: fault.message })
    : fault;
}

export const trialRoutes = (services: Services): Hono =>
  new Hono()
    .post('/try', async (c) => {
      const { name, partner: id } = queryOf(c, { name: z.string().default('file'), partner: z.string().optional() });
      const bytes = await readBody(c.req.raw);
      const partner = id === undefined ? undefined : await services.partners.get(id);
      if (id && !partner) throw notFound('There is no such partner');
      const receivedAt = partner?.clockChecks ? services.now().toISOString() : undefined;
      const options = {
        name,
        partner: id,
        tolerate: partner?.tolerate,
        ...choicesOf(partner ?? {}),
        layouts: await layoutsOf(services, { layouts: await currentLayoutKeys(services, partner?.layouts) }),
        receivedAt,
        requireSignature: partner?.pgp.requireSignature,
        pgpKeys: refusePgp,
      };
      const files: TrialView[] = [];
      for await (const file of openFiles(bytes, options)) {
        if (files.length === MOST_FILES) return c.json({ files, hasMore: true });
        files.push(await judge(services, file, bytes, partner));
      }
      return c.json({ files, hasMore: false });
    })
    .post('/try/layout', async (c) => {
      const body = new Response(await readBody(c.req.raw), {
        headers: { 'Content-Type': c.req.header('Content-Type') ?? '' },
      });
      const form = await body.formData().catch(() => new FormData());
      const { layout, file } = z
        .object({ layout: z.string(), file: z.instanceof(File) })
        .parse(Object.fromEntries(form));
      const loaded = await loadLayout(layout).catch(asRefusal);
      return c.json(await tryLayoutOn(loaded, Buffer.from(await file.arrayBuffer()), MOST_RECORDS));
    })
    .post('/try/draft', async (c) => {
      const { name } = queryOf(c, { name: z.string().default('table') });
      const source = await draftLayout(bufferSource(await readBody(c.req.raw)), layoutIdFor(name)).catch(asRefusal);
      if (!source) throw new HTTPException(422, { message: 'Only a table with a header row can be drafted' });
      return c.json({ source });
    });
