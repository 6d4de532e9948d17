import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { PartnerSettings } from '../../events/partner.ts';
import { connectionDetails } from '../../shared/operator/connection.ts';
import { doubtsAbout, sshKeysIn } from '../../shared/operator/partner-checks.ts';
import type { Partner } from '../../shared/store/partners.ts';
import type { Services } from '../../shared/store/services.ts';
import type { PartnerDetailsView } from '../views.ts';
import { jsonOf, notFound } from './http.ts';

type Tree = Record<string, unknown>;

const isTree = (value: unknown): value is Tree => typeof value === 'object' && value !== null && !Array.isArray(value);

/** A JSON merge patch (RFC 7396): what it does not name stays, and `null` puts a setting back to its default. */
function patched(settings: unknown, patch: unknown): unknown {
  if (!isTree(patch)) return patch;
  const merged = new Map(Object.entries(isTree(settings) ? settings : {}));
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) merged.delete(name);
    else merged.set(name, patched(merged.get(name), value));
  }
  return Object.fromEntries(merged);
}

export function partnerEditingRoutes({ partners, config }: Services): Hono {
  const isDeployed = (): boolean => !config.embedded;

  async function requirePartner(id: string): Promise<Partner> {
    const partner = await partners.get(id);
    if (!partner) throw notFound('There is no such partner');
    return partner;
  }

  async function details(id: string): Promise<PartnerDetailsView> {
    const partner = await requirePartner(id);
    const { refusals, warnings } = await doubtsAbout(partner, isDeployed());
    return {
      settings: partner,
      connection: connectionDetails(config, partner),
      warnings: [...refusals, ...warnings],
    };
  }

  async function checked(earlier: Tree, body: unknown): Promise<PartnerSettings> {
    const patch = z.looseObject({ sshKeys: z.array(z.string()).nullish() }).parse(body);
    // Keys are pasted as they came, and some forms take several lines.
    const keys = patch.sshKeys?.join('\n');
    if (keys?.includes('PRIVATE KEY'))
      throw new HTTPException(400, {
        message: 'sshKeys: This is a private key. Ask the partner for the public one, and to replace this key',
      });
    const settings = PartnerSettings.parse(
      patched(earlier, keys === undefined ? patch : { ...patch, sshKeys: sshKeysIn(keys) }),
    );
    const { refusals } = await doubtsAbout(settings, isDeployed());
    if (refusals.length > 0) throw new HTTPException(400, { message: refusals.join('; ') });
    return settings;
  }

  return new Hono()
    .get('/partners/:id', async (c) => c.json(await details(c.req.param('id'))))
    .post('/partners', async (c) => {
      const settings = await checked({}, await jsonOf(c));
      if (await partners.get(settings.id))
        throw new HTTPException(409, { message: `There is a partner ${settings.id} already` });
      await partners.save(settings);
      return c.json(await details(settings.id));
    })
    .post('/partners/:id', async (c) => {
      const { expectedSince: _, ...earlier } = await requirePartner(c.req.param('id'));
      const settings = await checked(earlier, await jsonOf(c));
      if (settings.id !== earlier.id)
        throw new HTTPException(400, {
          message: "id: A partner's id is part of every file id, so it cannot be changed",
        });
      await partners.save(settings);
      return c.json(await details(settings.id));
    })
    .post('/partners/:id/remove', async (c) => {
      const { id } = await requirePartner(c.req.param('id'));
      await partners.remove(id);
      return c.json({ id });
    });
}
