import type { FileEvent } from '../../events/event.ts';
import type { SettlementSettings } from '../../events/partner.ts';
import { inParallel } from '../aws/concurrency.ts';
import type { Key } from '../aws/table.ts';
import { addToTotals, listTotals, type Totals } from '../formats/kit/money.ts';
import { type Manifest, readManifest } from '../store/normalized.ts';
import type { Services } from '../store/services.ts';
import { isNegative } from '../tickets/amounts.ts';
import { type Correction, correctionsOf, corrects } from '../tickets/corrections.ts';
import { linksOf, type Share } from '../tickets/reports.ts';
import { type Archived, manifestOf, partsWith, readPart, unlessGone } from './archived.ts';
import { enter } from './balance.ts';
import { type FolderItem, itemOf } from './folders.ts';
import { noteTaken } from './passengers.ts';
import { groupOf, pendingItem, REFUNDS, SALES } from './pending.ts';
import { keys, type Run, type TakenReport, type WaitingFile } from './state.ts';

const AT_ONCE = 32;
const ITEMS_A_WRITE = 25;

export const isSettledFormat = (format: string | undefined): boolean => format === 'iata-hot' || format === 'iata-csi';

/** Puts a file in line for the first cut-off from `time` on. */
export async function putInLine(
  { table }: Pick<Services, 'table'>,
  partner: string,
  time: string,
  name: string,
  manifestKey: string,
): Promise<void> {
  const id = `${time}#${name}`;
  await table.claim<WaitingFile>({ pk: keys.files(partner), sk: id }, { id, manifestKey, partsDone: 0 });
}

/** Puts a finished HOT or CSI in line, if its partner has settlement on. */
export async function noteFile(services: Services, { id, source, time = '', data }: FileEvent): Promise<void> {
  const partner = source.slice(source.lastIndexOf('/') + 1);
  if (isSettledFormat(data.file.format) && data.archive.manifest && (await services.partners.get(partner))?.settlement)
    await putInLine(services, partner, time, id, data.archive.manifest);
}

const takenFrom = ({ cash, cards }: SettlementSettings, format: string): Share['method'][] => [
  ...(cash && format === 'iata-hot' ? (['cash'] as const) : []),
  ...(format === `iata-${cards}` ? (['card'] as const) : []),
];

/** A batch may not name a key twice. */
async function writeAll({ table }: Run, entries: readonly [Key, object][]): Promise<void> {
  const items = [...new Map(entries.map(([key, item]) => [`${key.pk} ${key.sk}`, { ...item, ...key }])).values()];
  const starts = Array.from({ length: Math.ceil(items.length / ITEMS_A_WRITE) }, (_, i) => i * ITEMS_A_WRITE);
  await inParallel(starts, AT_ONCE, (start) => table.putMany(items.slice(start, start + ITEMS_A_WRITE)));
}

/** Gives the report as it stands. One that was taken in before is taken again only for what it was not taken for then. */
async function takeReport(run: Run, { report: archived, test }: Archived): Promise<TakenReport> {
  const { table, partner, settings, batch } = run;
  const { live } = settings.gateway;
  const report: TakenReport = { ...archived, round: batch, batch, live, takes: takenFrom(settings, archived.format) };
  const [key, item] = itemOf(partner, { ...report, test }, 'report', report.id, report);
  const { value: known } = await table.claim(key, item);
  const takes = [...new Set([...known.takes, ...report.takes])];
  if (takes.length === known.takes.length && (known.live || !live)) return known;
  const again = { ...known, takes, live: known.live || live, batch };
  await table.change<FolderItem>(key, () => ({ ...item, value: again }));
  return again;
}

async function takePart(run: Run, fileId: string, partNumber: number, transactions: Archived[]): Promise<void> {
  const { partner, batch } = run;
  const reported: Totals = new Map();
  const items: [Key, object][] = [];
  await inParallel(transactions, AT_ONCE, async (transaction) => {
    const { details, test } = transaction;
    const report = await takeReport(run, transaction);
    if (report.batch !== batch) return;
    const document = { number: report.number, test };
    if (Object.values(details).some(Boolean))
      items.push(itemOf(partner, document, 'passenger', report.id, { report: report.id, details, inferred: [] }));
    for (const number of linksOf(report))
      items.push(itemOf(partner, { number, test }, 'link', report.number, report.number));
    const taken = report.shares.filter(({ method }) => report.takes.includes(method));
    if (taken.length === 0) items.push(pendingItem(partner, document));
    for (const share of taken) {
      addToTotals(reported, share.amount);
      items.push(
        pendingItem(partner, document, isNegative(share.amount) ? REFUNDS : SALES, groupOf(test, report, share)),
      );
    }
  });
  await noteTaken(
    run,
    fileId,
    partNumber,
    transactions.map(({ report: { number }, test }) => ({ number, test })),
  );
  await writeAll(run, items);
  await enter(run, `part#${fileId}#${partNumber}`, { reported: listTotals(reported), isNews: items.length > 0 });
}

/** Marks what a correction replaces. False if time ran out first. */
async function withdraw(run: Run, correction: Correction): Promise<boolean> {
  const { by, fileId, from, to } = correction;
  // A run that never finished has no manifest, and nothing of it was taken in.
  const manifest = await manifestOf(run, fileId);
  if (!manifest) return true;
  for (const part of partsWith(manifest, from, to)) {
    if (!run.hasTime()) return false;
    const transactions = await readPart(run, manifest, part.key).catch(unlessGone);
    if (!transactions) await noteOnFile(run, manifest, 'unreadable', `File ${by} corrects it, but its archive is gone`);
    const replaced = (transactions ?? []).filter(({ report }) => corrects(correction, report));
    await writeAll(
      run,
      replaced.flatMap(({ report: { id, number }, test }) => [
        itemOf(run.partner, { number, test }, 'replaced', id, { report: id, by }),
        pendingItem(run.partner, { number, test }),
      ]),
    );
  }
  return true;
}

const noteOnFile = (run: Run, { file }: Manifest, code: string, text: string): Promise<void> =>
  enter(run, `file#${file.id}#${code}`, {
    notes: [{ code, reason: `${file.name} (${file.id}): ${text}` }],
    isNews: true,
  });

async function takeFile(run: Run, file: WaitingFile): Promise<boolean> {
  const { table, partner, settings, archive, log } = run;
  const manifest = await readManifest(archive, file.manifestKey);
  const isPassedOver = (test: boolean): boolean => test && settings.gateway.live;
  const bsps = new Set(file.bsps);
  let hasTests = isPassedOver(manifest.file.test);
  for (const [number, part] of manifest.parts.entries()) {
    if (number < file.partsDone) continue;
    if (!run.hasTime()) return false;
    const transactions = await readPart(run, manifest, part.key).catch(unlessGone);
    if (!transactions) {
      log.warn('A file cannot be settled, since its events are gone', { partner, fileId: manifest.file.id });
      await noteOnFile(run, manifest, 'unreadable', 'Its events have expired or were erased, so it is not settled');
      continue;
    }
    const taken = transactions.filter(({ test }) => !isPassedOver(test));
    hasTests ||= taken.length < transactions.length;
    for (const { report } of transactions) if (report.bsp) bsps.add(report.bsp);
    await takePart(run, manifest.file.id, number, taken);
    await table.put({ pk: keys.files(partner), sk: file.id }, { ...file, partsDone: number + 1, bsps: [...bsps] });
  }
  // The first release did not note the BSPs of the parts that it had done.
  const allBsps = file.partsDone > 0 && !file.bsps ? [] : [...bsps];
  const corrections = correctionsOf(manifest.file, allBsps);
  // A file may finish, or have more of it released, after its correction was taken in.
  for (const correction of corrections) {
    const id = `${correction.by}#${correction.from}`;
    await table.put({ pk: keys.corrections(partner, correction.fileId), sk: id }, { ...correction, id });
  }
  for await (const earlier of table.all<Correction>({ partition: keys.corrections(partner, manifest.file.id) }))
    corrections.push(earlier);
  for (const correction of corrections) if (!(await withdraw(run, correction))) return false;
  if (manifest.rejected > 0)
    await noteOnFile(
      run,
      manifest,
      'rejected',
      `${manifest.rejected} of its transactions were rejected and are not settled`,
    );
  if (hasTests) {
    log.warn('Test transactions are not settled with a live gateway', { partner, fileId: manifest.file.id });
    await noteOnFile(run, manifest, 'test-file', 'Its test transactions are not settled with a live gateway');
  }
  return true;
}

/** Takes in the reports of the files that finished by the time of the cut-off. False if time ran out first. */
export async function collect(run: Run): Promise<boolean> {
  const partition = keys.files(run.partner);
  for await (const file of run.table.all<WaitingFile>({ partition, to: `${run.cutOff}~` })) {
    if (!(await takeFile(run, file))) return false;
    await run.table.remove({ pk: partition, sk: file.id });
  }
  return true;
}
