// Who holds each interchange or logical file. A drop claims all of its own or none, on a table without transactions:
// a claim is pending until the drop has written one more item, its commit, which makes all of them final at once.
import { setTimeout as sleep } from 'node:timers/promises';
import { inParallel } from '../aws/concurrency.ts';
import type { Key } from '../aws/table.ts';
import { digest } from './digest.ts';
import type { Services } from './services.ts';

/** A published unit. Claims of ledger version 1 have only the file id. */
export interface Holding {
  /** The id under which consumers know the file. */
  fileId: string;
  dropId?: string;
  /** The id whose `file#` item makes the claim final. Absent, it is the file id. */
  commit?: string;
  /** Of its content, whatever the line ends and the encoding. */
  digest?: string;
  /** The indexes of its transactions. */
  ranges?: [from: number, to: number][];
  /** A correction of this many of the file's units replaces all of the file. */
  units?: number;
  /** The file was published although its end was missing. */
  isCut?: boolean;
}

interface Claim extends Holding {
  at?: string;
  /** What stands if this claim never becomes final. */
  earlier?: Holding;
  /** Version 1 kept only the id of that. */
  supersedes?: string;
}

export interface Claimant {
  partner: string;
  dropId: string;
  commit: string;
  /** By identity. */
  wanted: ReadonlyMap<string, Holding>;
}

/** The published units of other drops that have the claimant's identities. */
export type Holders = Map<string, Holding>;

/** No function lives that long, and one that tries again renews its claims. */
const ABANDONED_MS = 16 * 60_000;
const AT_ONCE = 32;
const TRIES = 12;

/** Another drop is deciding on one of the same identities. */
class Contested extends Error {
  readonly rival: string;

  constructor(rival: string) {
    super(`The drop ${rival} is deciding on the same interchange or logical file`);
    this.rival = rival;
  }
}

const holdingOf = ({ at: _at, earlier: _earlier, supersedes: _supersedes, ...holding }: Claim): Holding => holding;
const commitOf = ({ commit, fileId }: Holding): string => commit ?? fileId;
const displacedBy = ({ earlier, supersedes }: Claim): Holding | undefined =>
  earlier ?? (supersedes ? { fileId: supersedes } : undefined);

const claimKey = (partner: string, identity: string): Key => ({
  pk: `identity#${digest(partner, identity)}`,
  sk: 'identity',
});

/** Who holds some identities apart from this drop, with nothing claimed. A claim that is still pending does not count. */
export async function holdersOf(
  { table, drops }: Services,
  { partner, dropId }: Pick<Claimant, 'partner' | 'dropId'>,
  identities: readonly string[],
): Promise<Holders> {
  const holders: Holders = new Map();
  await inParallel(identities, AT_ONCE, async (identity) => {
    const claim = await table.get<Claim>(claimKey(partner, identity));
    for (const holding of claim ? [holdingOf(claim), displacedBy(claim)] : []) {
      const owner = holding && (await drops.ownerOf(commitOf(holding)));
      if (!holding || !owner || owner !== (holding.dropId ?? owner)) continue;
      if (owner !== dropId) holders.set(identity, holding);
      return;
    }
  });
  return holders;
}

function openClaims({ table, drops, now }: Services, { partner, dropId, commit, wanted }: Claimant) {
  const keyOf = (identity: string): Key => claimKey(partner, identity);
  const owners = new Map<string, string>();
  const isOurs = (claim: Claim): boolean => commitOf(claim) === commit && (claim.dropId ?? dropId) === dropId;

  async function ownerOf(holding: Holding): Promise<string | undefined> {
    const owner = owners.get(commitOf(holding)) ?? (await drops.ownerOf(commitOf(holding)));
    if (owner) owners.set(commitOf(holding), owner);
    return owner === (holding.dropId ?? owner) ? owner : undefined;
  }

  /** The published unit that stands under a claim. */
  async function standing(claim: Claim): Promise<Holding | undefined> {
    if (!isOurs(claim) && (await ownerOf(claim))) return holdingOf(claim);
    const isAbandoned = !claim.at || now().getTime() - Date.parse(claim.at) > ABANDONED_MS;
    if (claim.dropId === dropId || isAbandoned) return displacedBy(claim);
    throw new Contested(claim.dropId ?? '');
  }

  /** Claims an identity unless another drop holds it, and gives that holder. `replaced` is one to take it from. */
  async function claim(identity: string, replaced?: Holding): Promise<Holding | undefined> {
    const ours: Claim = { ...(wanted.get(identity) as Holding), dropId, commit, at: now().toISOString() };
    const seen = await table.claim(keyOf(identity), ours);
    const held = await standing(seen);
    const holder = held && (await ownerOf(held)) !== dropId ? held : undefined;
    if (replaced && holder?.fileId !== replaced.fileId) throw new Contested(holder?.dropId ?? '');
    if ((holder && !replaced) || (isOurs(seen) && seen.at === ours.at)) return holder;
    const stands = await table.change<Claim>(keyOf(identity), (latest) =>
      latest?.at === seen.at && latest?.dropId === seen.dropId ? { ...ours, earlier: held } : undefined,
    );
    if (!stands || !isOurs(stands) || stands.at !== ours.at) throw new Contested(stands?.dropId ?? '');
    return holder;
  }

  async function giveUp(identity: string): Promise<void> {
    const left = await table.change<Claim>(
      keyOf(identity),
      (latest) => latest && (isOurs(latest) ? displacedBy(latest) : undefined),
    );
    if (left && isOurs(left))
      await table.remove(keyOf(identity), left.dropId ? { dropId, commit } : { fileId: commit });
  }

  return {
    claim,
    giveUp,
    async giveUpAll(): Promise<void> {
      if ((await drops.ownerOf(commit)) !== dropId) await inParallel([...wanted.keys()], AT_ONCE, giveUp);
    },
  };
}

/**
 * Claims the identities that are free, and lets `decide` judge by who holds the others. If it names the ones to take
 * over, even none, the claims become final. If not, they are all given up. Of two drops that meet, one waits for the other.
 * It gives nothing where another drop has made the same commit, which is to say that it has the same bytes.
 */
export async function claimUnits<Decision extends { takeOver?: ReadonlySet<string> }>(
  services: Services,
  claimant: Claimant,
  decide: (holders: Holders) => Promise<Decision>,
): Promise<Decision | undefined> {
  const claims = openClaims(services, claimant);
  for (let tries = 1; ; tries++) {
    try {
      const holders: Holders = new Map();
      await inParallel([...claimant.wanted.keys()], AT_ONCE, async (identity) => {
        const holder = await claims.claim(identity);
        if (holder) holders.set(identity, holder);
      });
      const decision = await decide(holders);
      const { takeOver } = decision;
      if (!takeOver) {
        await claims.giveUpAll();
        return decision;
      }
      await inParallel([...holders], AT_ONCE, ([identity, holder]) =>
        takeOver.has(identity) ? claims.claim(identity, holder) : claims.giveUp(identity),
      );
      const winner = await services.drops.claimFile(claimant.commit, claimant.dropId);
      if (winner === claimant.dropId) return decision;
      await claims.giveUpAll();
      return undefined;
    } catch (fault) {
      if (!(fault instanceof Contested)) throw fault;
      // The drop with the lower id keeps its claims, so that two never wait for each other.
      if (tries === TRIES || fault.rival < claimant.dropId) await claims.giveUpAll();
      if (tries === TRIES) throw fault;
      await sleep(Math.random() * Math.min(1000, 10 * 2 ** tries));
    }
  }
}
