import { hash, timingSafeEqual } from 'node:crypto';
import type { MiddlewareHandler } from 'hono';
import { secureHeaders } from 'hono/secure-headers';

const SELF = ["'self'"];
const NONE = ["'none'"];

export const strictHeaders: MiddlewareHandler = secureHeaders({
  contentSecurityPolicy: {
    defaultSrc: NONE,
    scriptSrc: SELF,
    styleSrc: SELF,
    imgSrc: SELF,
    connectSrc: SELF,
    baseUri: NONE,
    formAction: NONE,
    frameAncestors: NONE,
    requireTrustedTypesFor: ["'script'"],
  },
  referrerPolicy: 'no-referrer',
  xFrameOptions: 'DENY',
  strictTransportSecurity: false,
});

/** Any port will do, since a tunnel may change it. A name that was rebound to loopback shows in Host. */
export const ownOriginOnly: MiddlewareHandler = async (c, next) => {
  const [host = '', origin, site] = ['host', 'origin', 'sec-fetch-site'].map((name) => c.req.header(name));
  const isForeignCall = c.req.path.startsWith('/api/') && (site === 'cross-site' || site === 'same-site');
  if (!/^(?:127\.0\.0\.1|localhost)(?::\d+)?$/.test(host) || (origin && origin !== `http://${host}`) || isForeignCall)
    return c.json({ error: 'The console answers only its own pages, on loopback' }, 403);
  await next();
};

/** Digests have one length, so the comparison takes the same time whatever was sent. */
const matches = (given: string, token: string): boolean =>
  timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', token, 'buffer'));

export const requireToken =
  (token: string): MiddlewareHandler =>
  async (c, next) => {
    const given = /^Bearer +(\S+)$/i.exec(c.req.header('authorization') ?? '')?.[1] ?? c.req.query('token') ?? '';
    if (!matches(given, token))
      return c.json({ error: 'Expected the token from the address that hotdrop printed' }, 401, {
        'WWW-Authenticate': 'Bearer',
      });
    await next();
  };
