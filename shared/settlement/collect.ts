import type { FileEvent, TransactionEvent } from '../../events/event.ts';
import { isNamed } from '../aws/clients.ts';
import { inParallel } from '../aws/concurrency.ts';
import { describeTotals, isZero, sameMoney } from '../formats/kit/money.ts';
import { digest } from '../store/digest.ts';
import { manifestKey } from '../store/keys.ts';
import { type Manifest, readManifest, readNormalized } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import { remember } from './details.ts';
import { raise } from './exceptions.ts';
import { detailsOf, isMoneyBack, paymentsIn, pendingSortKey } from './payments.ts';
import { changePayment, keys, type Payment, paymentsOf, type Run } from './state.ts';

interface WaitingFile {
  id: string;
  manifestKey: string;
  partsDone: number;
}

type DocumentEvent = TransactionEvent<'document'>;

const AT_ONCE = 32;

/** Puts a finished HOT or CSI in line for the partner's next cut-off. */
export async function noteFile(
  { table, partners }: Services,
  { id: eventId, source, time, data }: FileEvent,
): Promise<void> {
  const partner = source.slice(source.lastIndexOf('/') + 1);
  const isSettled = data.file.format === 'iata-hot' || data.file.format === 'iata-csi';
  if (!isSettled || !data.archive.manifest || !(await partners.get(partner))?.settlement) return;
  const id = `${time}#${eventId}`;
  await table.claim<WaitingFile>(
    { pk: keys.files(partner), sk: id },
    { id, manifestKey: data.archive.manifest, partsDone: 0 },
  );
}

/** Events of one document are handled in turn, and different documents side by side. */
async function eachEvent(
  { archive }: Run,
  partKey: string,
  work: (event: DocumentEvent) => Promise<void>,
): Promise<void> {
  const byNumber = new Map<string | undefined, DocumentEvent[]>();
  for await (const line of readNormalized(archive, partKey)) {
    const event: DocumentEvent = JSON.parse(line);
    event.data.fields = [];
    byNumber.set(event.data.record.number, [...(byNumber.get(event.data.record.number) ?? []), event]);
  }
  await inParallel([...byNumber.values()], AT_ONCE, async (events) => {
    for (const event of events) await work(event);
  });
}

const enqueue = ({ table, partner }: Run, payment: Payment): Promise<void> =>
  table.put(
    { pk: keys.pending(partner), sk: pendingSortKey(payment) },
    { id: pendingSortKey(payment), key: payment.key, number: payment.number, test: payment.test },
  );

/** A payment that has not been sent waits for an operator. One that has is only reported. */
async function dispute(
  run: Run,
  payment: Payment,
  code: 'changed-amount' | 'withdrawn',
  reason: string,
  later?: Payment,
): Promise<void> {
  await raise(run, payment, code, reason);
  await changePayment(run, payment, ({ status }) =>
    status === 'pending' ? { dispute: { amount: later?.amount, remittance: later?.remittance } } : undefined,
  );
}

async function meetAgain(run: Run, known: Payment, found: Payment, supersedes: string[]): Promise<void> {
  if (supersedes.length > 0) await changePayment(run, known, () => ({ confirmedBy: found.origin.fileId }));
  if (known.status === 'pending') await enqueue(run, known);
  const isSame = sameMoney(known.amount, found.amount);
  if ((isSame && !known.dispute?.amount) || known.origin.fileId === found.origin.fileId) return;
  const last = `${describeTotals([found.amount])} in file ${found.origin.fileId}`;
  const reason = isSame
    ? `The amount was changed, and then changed back to ${last}`
    : `Expected ${describeTotals([known.amount])} as first reported, found ${last}`;
  // Another sign or currency is another call altogether, which accepting must not make.
  const isLike = isMoneyBack(known) === isMoneyBack(found) && known.amount.currency === found.amount.currency;
  await dispute(run, known, 'changed-amount', reason, isLike ? found : undefined);
}

/** A HOT has all of a sale's payments in one transaction, so what another report of it leaves out, or voids, is withdrawn. */
async function withdrawLeftOut(
  run: Run,
  { data: { file, messageType, record: sale } }: DocumentEvent,
): Promise<Payment[]> {
  const isVoid = messageType === 'CANX';
  if (file.format !== 'iata-hot' || !sale.number || !(isVoid || sale.kind === 'sale' || sale.kind === 'exchange'))
    return [];
  const isListed = ({ method, card }: Payment): boolean =>
    (sale.payments ?? []).some(
      (paid) =>
        paid.method === method &&
        paid.amount &&
        !isZero(paid.amount.amount) &&
        (method === 'cash' || paid.card?.number === card?.number),
    );
  const leftOut = (await paymentsOf(run, { number: sale.number, test: file.test })).filter(
    (payment) =>
      payment.side === 'sale' &&
      payment.status !== 'dismissed' &&
      payment.origin.format === file.format &&
      (isVoid || (payment.origin.fileId !== file.id && !isListed(payment))),
  );
  for (const payment of leftOut)
    await dispute(
      run,
      payment,
      'withdrawn',
      `File ${file.id} ${isVoid ? 'voids the document' : 'reports the document without this payment'}`,
    );
  return leftOut;
}

/** Each scheme may get a CSI of its own, but a document's cards of one scheme come in one file. */
const isOnAnotherCard = (earlier: Payment, found: Payment): boolean =>
  found.origin.format === 'iata-csi' &&
  earlier.origin.format === 'iata-csi' &&
  earlier.origin.fileId !== found.origin.fileId &&
  earlier.side === found.side &&
  earlier.card?.scheme === found.card?.scheme;

async function record(run: Run, found: Payment, supersedes: string[], withdrawn: Payment[]): Promise<void> {
  const others = await paymentsOf(run, found);
  const { fileId, index } = found.origin;
  const first = others.find(({ key }) => key === found.key);
  const isOwn = ({ origin, variant }: Payment): boolean =>
    origin.fileId === fileId && origin.index === index && variant === found.variant;
  const isAlike = first && (first.variant === found.variant || first.variant === '' || found.variant === '');
  const isRepeat = first && isAlike && first.origin.fileId === fileId && !isOwn(first);
  // A second payment on the same card gets a key of its own. So does a repeat within one file, in case it is meant.
  const key =
    !first || isOwn(first) || (isAlike && !isRepeat)
      ? found.key
      : digest(found.key, isRepeat ? `${fileId}-${index}` : found.variant);
  const known = others.find((other) => other.key === key);
  if (known) return meetAgain(run, known, found, supersedes);

  const direction = (payment: Payment): string | undefined => payment.side.split(' ')[0];
  const replaced =
    others.find((other) => supersedes.includes(other.origin.fileId) && direction(other) === direction(found)) ??
    (first?.origin.fileId === fileId ? undefined : first) ??
    withdrawn[0] ??
    others.find((other) => isOnAnotherCard(other, found));
  const payment: Payment = { ...found, key, dispute: isRepeat || replaced ? {} : undefined };
  if (isRepeat)
    await raise(
      run,
      payment,
      'repeated',
      `File ${fileId} reports this payment twice, as its transactions ${first.origin.index} and ${index}`,
    );
  else if (replaced)
    await raise(
      run,
      payment,
      'changed-payment',
      `File ${replaced.origin.fileId} reported this document with another payment`,
    );
  await enqueue(run, await run.table.claim(keys.payment(run.partner, payment), payment));
}

/** What a superseded file asked for, and its correction no longer does. */
async function flagWithdrawn(run: Run, correction: Manifest, supersededId: string): Promise<void> {
  const dropId = await run.drops.ownerOf(supersededId);
  const drop = dropId ? await run.drops.get(dropId) : undefined;
  if (!drop) return;
  // A run that never finished has no manifest, and nothing of it was collected.
  const manifest = await readManifest(run.archive, manifestKey(drop, supersededId)).catch((fault) => {
    if (!isNamed(fault, 'NoSuchKey')) throw fault;
  });
  for (const part of manifest?.parts ?? []) {
    await eachEvent(run, part.key, async ({ data }) => {
      for (const payment of await paymentsOf(run, { number: data.record.number ?? '', test: data.file.test })) {
        const reportedBy = payment.confirmedBy ?? payment.origin.fileId;
        if (reportedBy === supersededId && payment.status !== 'dismissed')
          await dispute(
            run,
            payment,
            'withdrawn',
            `The correcting file ${correction.file.id} no longer holds this payment`,
          );
      }
    });
  }
}

/** Records the payments of the files that finished by `until`, in their order. False if time ran out first. */
export async function collect(run: Run, until: string): Promise<boolean> {
  const { table, partner, settings, archive, log } = run;
  for await (const file of table.all<WaitingFile>({ partition: keys.files(partner), to: `${until}~` })) {
    const fileKey = { pk: keys.files(partner), sk: file.id };
    const manifest = await readManifest(archive, file.manifestKey);
    const { supersedes = [] } = manifest.file;
    for (const [number, part] of manifest.parts.entries()) {
      if (number < file.partsDone) continue;
      if (!run.hasTime()) return false;
      await eachEvent(run, part.key, async (event) => {
        const {
          record: document,
          file: { test },
        } = event.data;
        if (test && settings.gateway.live) return;
        if (document.kind === 'sale' || document.kind === 'exchange') {
          const numbers = [document.number ?? '', ...(document.conjunctions ?? [])];
          for (const each of numbers)
            await remember(
              run,
              { number: each, test },
              { number: numbers[0] ?? '', details: detailsOf(document), inferred: [] },
            );
        }
        const withdrawn = await withdrawLeftOut(run, event);
        for (const payment of paymentsIn(event, partner, settings, (manifest.unwrapped ?? manifest.raw).key))
          await record(run, payment, supersedes, withdrawn);
      });
      await table.change<WaitingFile>(fileKey, () => ({ ...file, partsDone: number + 1 }));
    }
    for (const id of supersedes) await flagWithdrawn(run, manifest, id);
    if (manifest.file.test && settings.gateway.live)
      log.warn('Test transactions are not settled with a live gateway', { partner, fileId: manifest.file.id });
    await table.remove(fileKey);
  }
  return true;
}
