import type { SettlementSettings } from '../../events/partner.ts';
import type { Services } from '../store/services.ts';
import { readCardNumber } from './card-numbers.ts';
import { collect } from './collect.ts';
import { followFunding } from './funding.ts';
import { type Gateway, NoAnswer } from './gateway.ts';
import { httpGateway } from './http-gateway.ts';
import { forgetExpired } from './passengers.ts';
import { writeReport } from './report.ts';
import { type Outcome, sendPending } from './send.ts';
import { type CutOffState, keys, type Run } from './state.ts';

/** As long as a function can live. */
const LEASE_MS = 15 * 60_000;

/** The place for an adapter to another gateway. */
async function gatewayFor({ readSecret }: Services, { gateway }: SettlementSettings): Promise<Gateway> {
  const apiKey = (await readSecret(gateway.secret))?.trim();
  if (!apiKey) throw new Error(`There is no secret ${gateway.secret} with the gateway's API key`);
  return httpGateway(gateway.url, apiKey);
}

async function workOff(run: Run, { fundingCursor, isCursorLive = run.wasLive }: CutOffState): Promise<Outcome> {
  if (!(await collect(run))) return 'out-of-time';
  const outcome = await sendPending(run);
  if (outcome === 'out-of-time' || outcome === 'cut-short') return outcome;
  // News of funding moves no money, so it can wait for the next cut-off.
  await followFunding(run, isCursorLive === run.settings.gateway.live ? fundingCursor : undefined).catch((fault) => {
    if (!(fault instanceof NoAnswer)) throw fault;
    run.log.warn('Gateway call unanswered', { partner: run.partner, reason: `Funding: ${fault.message}` });
  });
  return outcome;
}

/**
 * Settles a partner's files up to `at`. One run works at a time, under a lease in the name of its message.
 * What it leaves, for lack of time or of answers, the schedule takes up again.
 */
export async function cutOff(
  services: Services,
  partner: string,
  at: string,
  holder: string,
  hasTime: () => boolean,
  connect: typeof gatewayFor = gatewayFor,
): Promise<void> {
  const { table, now, log } = services;
  const settings = (await services.partners.get(partner))?.settlement;
  if (!settings) return;
  const state = await table.change<CutOffState>(keys.cutOff(partner), (earlier = { requested: at }) => {
    const { lease, finished = '', batch } = earlier;
    const requested = at > earlier.requested ? at : earlier.requested;
    if (requested <= finished) return undefined;
    if (lease && lease.holder !== holder && lease.until > now().toISOString()) return { ...earlier, requested };
    return {
      ...earlier,
      requested,
      wasLive: earlier.wasLive ?? settings.gateway.live,
      batch: batch ?? requested.replace(/[-:.]/g, ''),
      lease: { holder, until: new Date(now().getTime() + LEASE_MS).toISOString() },
    };
  });
  if (!state?.batch || state.lease?.holder !== holder) return;

  const gateway = await connect(services, settings);
  const run: Run = {
    ...services,
    partner,
    settings,
    gateway,
    batch: state.batch,
    cutOff: state.requested,
    wasLive: state.wasLive ?? settings.gateway.live,
    obstacles: new Map(),
    silence: { keys: new Set(), inARow: 0 },
    hasTime,
    readCard: (of) => readCardNumber(services.archive, of),
  };
  const outcome = await workOff(run, state);
  if (outcome !== 'out-of-time') await writeReport(services, run, outcome === 'cut-short');
  await forgetExpired(run);
  const isStalled = outcome === 'stalled' || outcome === 'cut-short';
  if (isStalled) log.metric('StalledCutOffs', 1);
  log.info('Cut-off ended', { partner, batch: state.batch, outcome });
  await table.change<CutOffState>(keys.cutOff(partner), (latest) => {
    if (latest?.lease?.holder !== holder) return undefined;
    return {
      ...latest,
      lease: undefined,
      isStalled,
      ...(outcome !== 'out-of-time' && { reported: state.requested }),
      ...(outcome === 'finished' && { finished: state.requested, batch: undefined }),
    };
  });
}
