import { inParallel } from '../aws/concurrency.ts';
import { isNegative } from '../tickets/amounts.ts';
import { groupBy } from '../tickets/group-by.ts';
import { openSets } from '../tickets/sets.ts';
import { isGatewayDown, place } from './calls.ts';
import { type Chain, openShelf, type Shelf } from './chains.ts';
import type { Due } from './dues.ts';
import { conclude, payAlone, tryAgain } from './payments.ts';
import { groupOf, pendingItem, REFUNDS, SALES } from './pending.ts';
import { documentOf, finishPurchase, settlePurchases, unfinishedPurchases } from './purchases.ts';
import { record } from './record.ts';
import { canBeSent, isOverdue, type Review, review } from './review.ts';
import { type Call, keys, type Pending, type Purchase, type Run } from './state.ts';

/** `stalled` has calls that are still being tried. In `cut-short` the gateway is down, and payments were not reached. */
export type Outcome = 'finished' | 'out-of-time' | 'stalled' | 'cut-short';

const AT_ONCE = 16;
const GROUPS_A_PAGE = 200;

/** The pending numbers of one purchase, or one number alone. */
interface Group {
  name: string;
  pending: Pending[];
  purchases: Purchase[];
}

interface Progress {
  /** Some call is unanswered, and not yet an exception. */
  isStalled: boolean;
  /** Another look may let a sale through. */
  isWorthRepeating: boolean;
}

const groupOfDue = ({ entry, line }: Due): string => groupOf(entry.folder.test, line.report, line);

const isCardSale = ({ line }: Due): boolean => line.method === 'card' && !isNegative(line.amount);

const chainsOf = (shelf: Shelf, { pending, purchases }: Group): Chain[] => [
  ...new Set([...pending, ...purchases.flatMap(({ captures }) => captures.map(documentOf))].map(shelf.chainOf)),
];

/** Whether the next cut-off must look at it. What was open with the live gateway is not forgotten during a trial. */
const isOpen = ({ settings }: Run, chain: Chain, { dues, findings }: Review): boolean =>
  findings.length > 0 ||
  dues.some(({ state }) => state === 'waiting') ||
  (!settings.gateway.live && chain.some(({ paid }) => [...paid.values()].some(({ live }) => live)));

/** A run may have died between an answer and its payment. Whatever has become of the sale, the account must know. */
async function catchUp(run: Run, chain: Chain): Promise<void> {
  for (const folder of chain) {
    for (const payment of [...folder.paid.values()].filter(({ status }) => status === 'unanswered')) {
      const call = await run.table.get<Call>(keys.call(run.partner, payment.key));
      if (!call?.response) continue;
      await place(run, call, false);
      await conclude(run, folder, payment, call);
    }
  }
}

/** Sends a chain's dues of one direction, but for new card sales. It is reviewed anew after each, and the last review is given. */
async function sendEach(run: Run, chain: Chain, isBack: boolean): Promise<Review> {
  const tried = new Set<string>();
  for (;;) {
    const outcome = review(run, chain);
    const due = outcome.dues.find(
      (one) =>
        one.state === 'waiting' &&
        isNegative(one.line.amount) === isBack &&
        (one.underWay ? one.underWay.status === 'unanswered' : !isCardSale(one)) &&
        !tried.has(`${one.line.id} ${one.rest.amount}`),
    );
    if (!due) return outcome;
    tried.add(`${due.line.id} ${due.rest.amount}`);
    await (due.underWay ? tryAgain(run, due) : payAlone(run, due, chain));
  }
}

async function sendSales(run: Run, shelf: Shelf, group: Group, progress: Progress): Promise<void> {
  const { table, partner } = run;
  const chains = chainsOf(shelf, group);
  for (const chain of chains) await catchUp(run, chain);
  for (const purchase of group.purchases) await finishPurchase(run, shelf, group.name, purchase);
  const isOurs = (due: Due): boolean => due.state === 'waiting' && isCardSale(due) && groupOfDue(due) === group.name;
  const cardSales = chains.flatMap((chain) => review(run, chain).dues.filter((due) => isOurs(due) && !due.underWay));
  await settlePurchases(run, shelf, group.name, cardSales);

  const kept = new Set<string>();
  for (const chain of chains) {
    const outcome = await sendEach(run, chain, false);
    const waiting = outcome.dues.filter(({ state }) => state === 'waiting');
    const [first] = chain;
    if (first && isOpen(run, chain, outcome)) await table.put(...pendingItem(partner, first, REFUNDS));
    else await record(run, chain, outcome);
    for (const due of waiting.filter(({ line }) => !isNegative(line.amount))) {
      const [key, item] = pendingItem(partner, due.entry.folder, SALES, groupOfDue(due));
      const isListed = kept.has(item.id) || group.pending.some(({ id }) => id === item.id);
      if (!isListed) await table.put(key, item);
      kept.add(item.id);
      progress.isWorthRepeating ||= run.obstacles.has(due.line.id) || (!isListed && !due.underWay && canBeSent(due));
    }
  }
  // A purchase whose authorization has no answer is found again through its group.
  const isUnfinished = chains.some((chain) =>
    chain.some(({ paid }) =>
      [...paid.values()].some(
        ({ status, authorizationKey }) => status === 'planned' && run.silence.keys.has(authorizationKey ?? ''),
      ),
    ),
  );
  for (const { id } of group.pending)
    if (!kept.has(id) && !isUnfinished) await table.remove({ pk: keys.pending(partner), sk: id });
}

async function sendRefunds(run: Run, shelf: Shelf, group: Group, progress: Progress): Promise<void> {
  for (const chain of chainsOf(shelf, group)) {
    await catchUp(run, chain);
    const outcome = await sendEach(run, chain, true);
    await record(run, chain, outcome);
    const waiting = outcome.dues.filter(({ state }) => state === 'waiting');
    progress.isStalled ||= waiting.some(
      ({ underWay }) =>
        underWay &&
        !isOverdue(run, underWay) &&
        [underWay.key, underWay.authorizationKey ?? ''].some((key) => run.silence.keys.has(key)),
    );
    // One entry keeps a chain under review.
    const [kept] = isOpen(run, chain, outcome) ? chain.toSorted((a, b) => (a.number < b.number ? -1 : 1)) : [];
    const [key, item] = kept ? pendingItem(run.partner, kept, REFUNDS) : [];
    const ours = group.pending.filter((pending) => shelf.chainOf(pending) === chain);
    if (key && item && !ours.some(({ id }) => id === item.id)) await run.table.put(key, item);
    for (const { id } of ours) if (id !== item?.id) await run.table.remove({ pk: keys.pending(run.partner), sk: id });
  }
}

async function* pagesOf({ table, partner }: Run, phase: string): AsyncGenerator<Group[]> {
  let groups: Group[] = [];
  for await (const pending of table.all<Pending>({
    partition: keys.pending(partner),
    from: `${phase}#`,
    to: `${phase}#~`,
  })) {
    const name = pending.id.split('#')[1] ?? '';
    if (groups.at(-1)?.name !== name) {
      if (groups.length === GROUPS_A_PAGE) {
        yield groups;
        groups = [];
      }
      groups.push({ name, pending: [], purchases: [] });
    }
    groups.at(-1)?.pending.push(pending);
  }
  yield groups;
}

/** Groups that share a chain are worked on in turn, and all others side by side. */
function lanesOf(shelf: Shelf, groups: readonly Group[]): Group[][] {
  const { headOf, join } = openSets<Group | Chain>();
  for (const group of groups) for (const chain of chainsOf(shelf, group)) join(group, chain);
  return [...groupBy(groups, headOf).values()];
}

/** False when it stopped before the end. */
async function sendPhase(run: Run, phase: string, progress: Progress): Promise<boolean> {
  const mustStop = (): boolean => isGatewayDown(run) || !run.hasTime();
  let isCut = false;
  for await (const groups of pagesOf(run, phase)) {
    const shelf = openShelf(run);
    await inParallel(groups, AT_ONCE, async (group) => {
      if (phase === SALES) group.purchases = await unfinishedPurchases(run, group.name);
      for (const document of [...group.pending, ...group.purchases.flatMap(({ captures }) => captures.map(documentOf))])
        await shelf.load(document);
    });
    await inParallel(lanesOf(shelf, groups), AT_ONCE, async (lane) => {
      for (const group of lane) {
        isCut ||= mustStop();
        if (isCut) return;
        await shelf.refresh(chainsOf(shelf, group));
        await (phase === SALES ? sendSales : sendRefunds)(run, shelf, group, progress);
      }
    });
    if (isCut) return false;
  }
  return true;
}

/** Sends every payment that can be sent: all the sales, and only then the refunds. */
export async function sendPending(run: Run): Promise<Outcome> {
  const progress: Progress = { isStalled: false, isWorthRepeating: false };
  let isDone = await sendPhase(run, SALES, progress);
  // A ticket that took its itinerary from its purchase can pass it on to an EMD that was bought apart. And a sale
  // that a correction has brought back may belong to a purchase that the first pass did not list.
  if (isDone && progress.isWorthRepeating) {
    run.obstacles.clear();
    isDone = await sendPhase(run, SALES, progress);
  }
  isDone &&= await sendPhase(run, REFUNDS, progress);
  if (!isDone) return isGatewayDown(run) ? 'cut-short' : 'out-of-time';
  return progress.isStalled ? 'stalled' : 'finished';
}
