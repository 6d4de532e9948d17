import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { error } from '../../shared/formats/kit/issues.ts';
import { MIB } from '../../shared/formats/kit/limits.ts';
import { choicesOf } from '../../shared/formats/kit/settings.ts';
import { type OpenFile, openFiles } from '../../shared/library/files.ts';
import { SNIFF_BYTES, sniff } from '../../shared/reading/sniff.ts';
import { bufferSource } from '../../shared/reading/source.ts';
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
  if (format && partner?.formats.length && !partner.formats.includes(format)) {
    const issue = error('format-not-allowed', `Expected ${partner.formats.join(' or ')}, found ${format}`);
    return { ...nothing, status: 'quarantined', issues: [explainIssue(issue, format)], issueCount: 1 };
  }

  // Offsets in a packed or transcoded file refer to a copy that is gone by now.
  const sniffed = sniff(bytes.subarray(0, SNIFF_BYTES));
  const isPlain = sniffed.format && sniffed.format.id === format && !sniffed.encoding;
  const issues = report.issues.slice(0, MOST_ISSUES).map(async (issue): Promise<IssueView> => {
    const location = isPlain ? locationOf(issue) : undefined;
    const excerpt = location && (await excerptOf(bufferSource(bytes), format, location, report.issues));
    return { ...explainIssue(issue, format), excerpt };
  });
  return { ...report, issues: await Promise.all(issues), rows: await firstRows(file) };
}

export const trialRoutes = (services: Services): Hono =>
  new Hono().post('/try', async (c) => {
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
  });
