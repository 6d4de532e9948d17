import type { DocumentRecord } from '../../events/records/document.ts';
import { nonEmpty } from '../formats/kit/text.ts';
import { accountsOf } from '../tickets/accounts.ts';
import { isNegative } from '../tickets/amounts.ts';
import { LONGEST_LIFE_DAYS } from '../tickets/refunds.ts';
import { byProduction, relatedOf } from '../tickets/reports.ts';
import type { Line } from '../tickets/transaction.ts';
import { daysApart, nearest, numbersOf, type Transaction } from '../tickets/transaction.ts';
import { type Folder, readFolder, reportsIn, save } from './folders.ts';
import type { Inferred } from './gateway.ts';
import type { Details, Known, Run, TakenReport } from './state.ts';

/** What of a due its details depend on. */
interface Subject {
  line: Line<TakenReport>;
  entry: { transaction: Transaction<TakenReport>; folder: Folder };
}

const FIELDS = ['passenger', 'travelDate', 'itinerary', 'baggage', 'meal'] as const;

/** What a sale must have. A refund, memo or fee has no journey of its own, and baggage and meals are only reported. */
const REQUIRED: Record<string, (keyof Details)[] | undefined> = {
  ticket: ['passenger', 'travelDate', 'itinerary'],
  'emd-associated': ['passenger', 'travelDate', 'itinerary'],
  'emd-standalone': ['passenger'],
};

const WORDS: Partial<Record<keyof Details, string>> = { passenger: 'passenger name', travelDate: 'travel date' };

export function detailsOf({ passenger, coupons = [] }: DocumentRecord): Details {
  const legs = coupons.flatMap(({ from, to, carrier, flight, departure }) =>
    from && to ? [{ from, to, carrier, flight, departure }] : [],
  );
  return {
    passenger: passenger?.name,
    travelDate: coupons.find(({ departure }) => departure)?.departure?.split('T')[0],
    itinerary: nonEmpty(legs),
    baggage: coupons.find(({ baggage }) => baggage)?.baggage,
    meal: coupons.find(({ meal }) => meal)?.meal,
  };
}

/** Fills only what is empty. A value that was itself inferred keeps the document that it first came from. */
export function fill(known: Known, source: Known | undefined, fields: readonly (keyof Details)[] = FIELDS): Known {
  const gained = fields.filter((field) => known.details[field] === undefined && source?.details[field] !== undefined);
  if (!source || gained.length === 0) return known;
  const inferred = gained.map(
    (field): Inferred => source.inferred.find((other) => other.field === field) ?? { field, from: source.number },
  );
  return {
    ...known,
    details: { ...known.details, ...Object.fromEntries(gained.map((field) => [field, source.details[field]])) },
    inferred: [...known.inferred, ...inferred],
  };
}

const inferredName = ({ id }: TakenReport): string => `${id}#inferred`;

/** All that the reports of a transaction say, the latest first, and then what was inferred for it. */
function sourcesOf(folder: Folder, { reports }: Transaction<TakenReport>): Known[] {
  const standing = reports.filter(({ replacedBy }) => !replacedBy).sort((a, b) => byProduction(b, a));
  return [...standing.map(({ id }) => id), ...standing.map(inferredName)].flatMap((name) => {
    const { details, inferred = [] } = folder.passenger.get(name) ?? {};
    return details ? [{ number: folder.number, details, inferred }] : [];
  });
}

/** What is known of the ticket that another document names, perhaps by one of its conjunction numbers. */
async function ticketDetails(run: Run, { entry }: Subject, number: string, chain: readonly Folder[]): Promise<Known[]> {
  const read = async (wanted: string): Promise<Folder> =>
    chain.find((folder) => folder.number === wanted) ?? readFolder(run, { number: wanted, test: entry.folder.test });
  const named = await read(number);
  const folders = [named, ...(named.report.size > 0 ? [] : await Promise.all([...named.link.values()].map(read)))];
  const sales = accountsOf(folders.flatMap(reportsIn))
    .flatMap(({ transactions }) => transactions)
    .filter(
      (one) =>
        one.kind === 'sale' &&
        numbersOf(one).includes(number) &&
        daysApart(one, entry.transaction) <= LONGEST_LIFE_DAYS,
    );
  const sale = nearest(sales, entry.transaction);
  const home = folders.find((folder) => folder.number === sale?.number);
  const { known } = named.firstRelease;
  return [...(sale && home ? sourcesOf(home, sale) : []), ...(known ? [known] : [])];
}

/** The tickets that a document belongs to or refunds. */
export const ticketsNamedBy = (report: TakenReport): string[] =>
  relatedOf(report, 'refunded', 'associated').map(({ number }) => number);

export const ownDetails = ({ line, entry }: Subject): Details =>
  entry.folder.passenger.get(line.report.id)?.details ?? {};

/** A payment's details, completed from other reports of its document, and then from the tickets that it names. */
export async function complete(run: Run, subject: Subject, chain: readonly Folder[]): Promise<Known> {
  const { line, entry } = subject;
  const { folder, transaction } = entry;
  const sources = sourcesOf(folder, transaction);
  // The first release kept one set of details for a number, with no day of issue.
  if (folder.firstRelease.known && transaction.reports.some(({ round }) => !round))
    sources.push(folder.firstRelease.known);
  const named = ticketsNamedBy(line.report);
  for (const number of new Set(transaction.kind === 'refund' ? [folder.number, ...named] : named))
    sources.push(...(await ticketDetails(run, subject, number, chain)));
  const own: Known = { number: folder.number, details: ownDetails(subject), inferred: [] };
  return sources.reduce((known, source) => fill(known, source), own);
}

/** Keeps what a ticket took from its purchase, so that it can pass that on to its EMDs. */
export async function remember(run: Run, { line, entry }: Subject, { details, inferred }: Known): Promise<void> {
  await save(run, entry.folder, 'passenger', inferredName(line.report), { report: line.report.id, details, inferred });
}

/** What a payment still lacks, in words. */
export function lacking({ line, entry }: Subject, { details }: Known): string[] {
  const { number, documentType = '', isOpenDated } = line.report;
  const required = isNegative(line.amount) || entry.transaction.kind !== 'sale' ? [] : (REQUIRED[documentType] ?? []);
  const missing = required.filter((field) => details[field] === undefined && !(field === 'travelDate' && isOpenDated));
  return [
    ...(number ? [] : ['ticket number']),
    ...(line.method === 'cash' || line.card?.number ? [] : ['card number']),
    ...missing.map((field) => WORDS[field] ?? field),
  ];
}
