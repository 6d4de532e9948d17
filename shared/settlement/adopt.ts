// Gives each payment of the first release a report and a payment of today's kind, when its number is next read.
import { negate } from '../formats/kit/money.ts';
import { isNegative } from '../tickets/amounts.ts';
import { linksOf, meansOf, type Report } from '../tickets/reports.ts';
import { type Archived, manifestOf, partsWith, readPart, unlessGone } from './archived.ts';
import { type Adoption, DISPUTES, type FirstPayment } from './first-release.ts';
import { type Folder, itemOf, save } from './folders.ts';
import { groupOf } from './pending.ts';
import { type Call, type Exception, keys, type Payment, type Purchase, type Run, type TakenReport } from './state.ts';

const PARTS_KEPT = 4;
const partsRead = new WeakMap<Run, Map<string, Promise<Archived[] | undefined>>>();

/** The first release kept neither a sale's day and BSP nor what it exchanged, so they are read from the archive. */
async function archivedOf(
  run: Run,
  { origin: { fileId, index } }: FirstPayment,
): Promise<Archived['report'] | undefined> {
  const manifest = await manifestOf(run, fileId);
  const [part] = manifest ? partsWith(manifest, index, index) : [];
  if (!manifest || !part) return undefined;
  const kept = partsRead.get(run) ?? new Map<string, Promise<Archived[] | undefined>>();
  partsRead.set(run, kept);
  const reading = kept.get(part.key) ?? readPart(run, manifest, part.key).catch(unlessGone);
  kept.set(part.key, reading);
  if (kept.size > PARTS_KEPT) kept.delete(kept.keys().next().value ?? '');
  return (await reading)?.find(({ report }) => report.index === index)?.report;
}

/** Where the archive is gone, the payment itself says enough to be refunded and not to be made again. */
function rebuilt(old: FirstPayment): Archived['report'] {
  const { number, documentType, country, isOpenDated, locator, agent, remittance } = old;
  const { fileId, index, format, ...origin } = old.origin;
  const [kind, issueDate] = old.side.split(' ') as [Report['kind'], string | undefined];
  const relation = kind === 'refund' ? 'refunded' : 'associated';
  const related = old.related.map((other) => ({ relation, number: other }) as const);
  const said = { kind, number, documentType, country, related, remittance, isOpenDated, locator, agent };
  const place = { id: `${fileId}-${index}`, fileId, index, format, origin, code: '' };
  return { ...said, ...place, issueDate: issueDate?.match(/^\d{4}-\d\d-\d\d/)?.[0], shares: [] };
}

/** Gives the id of the payment's line. */
async function adoptReport(run: Run, folder: Folder, old: FirstPayment, live: boolean): Promise<string> {
  const id = `${old.origin.fileId}-${old.origin.index}`;
  const report: TakenReport = folder.report.get(id) ?? {
    ...((await archivedOf(run, old)) ?? rebuilt(old)),
    takes: [],
    live,
    batch: '',
    confirmedBy: old.confirmedBy,
  };
  const isUnsent = old.status === 'pending';
  // What waits is sent as last reported, and what was sent may have been accepted with a later amount.
  const { amount = old.amount, remittance = old.remittance } = (isUnsent && old.dispute) || {};
  const found = report.shares.findIndex((share) => meansOf(share) === meansOf(old));
  const position = found < 0 ? report.shares.length : found;
  const shares = [...report.shares];
  shares[position] = { method: old.method, card: old.card, amount };
  const takes = [...new Set([...report.takes, old.method])];
  await save(run, folder, 'report', id, { ...report, shares, takes, remittance: remittance ?? report.remittance });
  await save(run, folder, 'passenger', id, { report: id, details: old.details, inferred: [] });
  for (const number of linksOf(report))
    await run.table.put(...itemOf(run.partner, { ...folder, number }, 'link', folder.number, folder.number));
  return `${id}/${position}`;
}

async function paymentOf(run: Run, old: FirstPayment, line: string, live: boolean): Promise<Payment | undefined> {
  const { table, partner, now, cutOff } = run;
  const get = (key: string) => table.get<Call & Pick<Payment, 'refunds'>>(keys.call(partner, key));
  const call = await get(old.key);
  const authorization = !call && old.authorizationKey ? await get(old.authorizationKey) : undefined;
  const isCardSale = old.method === 'card' && !isNegative(old.amount);
  const group = old.card?.approvalCode ? groupOf(old.test, old, old) : old.key;
  const purchase =
    isCardSale && !call ? await table.get<Purchase>({ pk: keys.purchases(partner, group), sk: 'purchase' }) : undefined;
  const planned = purchase?.captures.find(({ request }) => request.idempotencyKey === old.key);
  const { request, response } = call ?? authorization ?? planned ?? {};
  if (!request) return undefined;
  const type = request.type === 'authorize' ? 'capture' : request.type;
  const sent = authorization ? old.amount : request.amount;
  const amount = type === 'refund' || type === 'credit' ? { ...sent, amount: negate(sent.amount) } : sent;
  return {
    key: old.key,
    line,
    owed: amount,
    type,
    amount,
    live,
    status: response?.status ?? (call ? 'unanswered' : 'planned'),
    since: response?.at ?? now().toISOString(),
    cutOff,
    batch: response?.batch,
    reason: response?.reason,
    merchantId: request.merchantId,
    remittance: request.remittance,
    authorizationKey: request.authorizationKey ?? old.authorizationKey,
    originalKey: request.originalKey,
    refunds: call?.refunds,
  };
}

export async function adopt(run: Run, folder: Folder): Promise<void> {
  if (folder.firstRelease.payments.length === 0 || folder.adopted.size > 0) return;
  const { table, partner } = run;
  const adoption: Adoption = { lines: {}, disputes: [] };
  const open = { lines: {}, exceptions: [] as string[] };
  for (const old of folder.firstRelease.payments) {
    const live = run.wasLive && !old.test;
    const line = await adoptReport(run, folder, old, live);
    adoption.lines[old.key] = line;
    const payment = await paymentOf(run, old, line, live);
    if (payment) await save(run, folder, 'paid', payment.key, payment);

    const exceptions: Exception[] = [];
    const range = { partition: keys.exceptions(partner), from: old.key, to: `${old.key}~` };
    for await (const exception of table.all<Exception>(range))
      if (exception.paymentKey === old.key) exceptions.push(exception);
    open.exceptions.push(...exceptions.map(({ id }) => id));
    adoption.disputes.push(...exceptions.filter(({ code }) => DISPUTES.includes(code)));
    const isDeclined = payment?.status === 'declined';
    if (old.status === 'pending' || exceptions.some(({ code }) => code === 'declined'))
      Object.assign(open.lines, { [line]: '' });

    if (!old.decision || (old.status === 'sent' && !(isDeclined && exceptions.length === 0))) continue;
    const isDismissed = old.status === 'dismissed' || (isDeclined && old.decision.action === 'dismiss');
    const { number, test, amount, key: paymentKey } = old;
    await save(run, folder, 'decision', `first#${paymentKey}`, {
      ...old.decision,
      action: isDismissed ? 'dismiss' : 'accept',
      dismisses: 'due',
      code: isDeclined && isDismissed ? 'declined' : 'incomplete',
      ...{ id: paymentKey, partner, reason: '', paymentKey, number, test, amount, fileId: old.origin.fileId },
      since: old.decision.at,
    });
  }
  await save(run, folder, 'open', '', open);
  await save(run, folder, 'adopted', '', adoption);
}
