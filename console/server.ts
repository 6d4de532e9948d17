import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import type { Server } from 'node:http';
import { extname, join } from 'node:path';
import { createAdaptorServer } from '@hono/node-server';
import { Hono, type MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { ZodError } from 'zod';
import { maskUnparsed } from '../shared/formats/kit/cards.ts';
import { FORMATS } from '../shared/formats/registry.ts';
import { builtPath } from '../shared/host/built.ts';
import { LOOPBACK, listen } from '../shared/host/loopback.ts';
import { NotAllowed, requireKept } from '../shared/pipeline/operations.ts';
import { isSearchOn } from '../shared/search/find.ts';
import type { Services } from '../shared/store/services.ts';
import { ownOriginOnly, requireToken, strictHeaders } from './guard.ts';
import { attentionRoutes } from './routes/attention.ts';
import { correctionRoutes } from './routes/corrections.ts';
import { fileRoutes } from './routes/files.ts';
import { financeRoutes } from './routes/finance.ts';
import { requireDrop } from './routes/http.ts';
import { overviewRoutes } from './routes/overview.ts';
import { partnerEditingRoutes } from './routes/partner-editing.ts';
import { partnerRoutes } from './routes/partners.ts';
import { settlementRoutes } from './routes/settlement.ts';
import { transactionRoutes } from './routes/transactions.ts';
import { trialRoutes } from './routes/trial.ts';
import type { StackView } from './views.ts';

export interface ConsoleOptions {
  /** Without one: the usual port, so that links outlive a restart, or any if that is taken. */
  port?: number;
  /** What the pages call the stack. */
  stackName: string;
  /** Who goes on record. */
  operator: string;
}

const USUAL_PORT = 4590;
const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

/** A request only ever picks from this list, so no path of its own reaches the file system. */
function loadPages(): Map<string, { type: string; body: string }> {
  const folder = builtPath('console');
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return new Map(
    names.map((name) => [
      `/${name}`,
      { type: TYPES[extname(name)] ?? 'text/plain', body: readFileSync(join(folder, name), 'utf8') },
    ]),
  );
}

function explain(fault: Error): [message: string, status: HTTPException['status']] {
  if (fault instanceof HTTPException) return [fault.message, fault.status];
  if (fault instanceof NotAllowed) return [fault.message, 409];
  if (fault instanceof ZodError)
    return [fault.issues.map(({ path, message }) => `${path.join('.') || 'request'}: ${message}`).join('; '), 400];
  if (fault.name === 'ValidationException') return ['The cursor does not belong to this list', 400];
  if (fault.name === 'NoSuchKey') return ['The archive no longer has this object', 404];
  // A JSON error quotes its input, which may come from a file.
  return [fault instanceof SyntaxError ? fault.name : maskUnparsed(`${fault.name}: ${fault.message}`), 500];
}

export function createApp(services: Services, token: string, { stackName, operator }: ConsoleOptions): Hono {
  const unlessErased: MiddlewareHandler = async (c, next) => {
    requireKept(await requireDrop(services, c.req.param('id') ?? ''));
    await next();
  };
  const api = new Hono()
    .use(requireToken(token))
    .use('/files/:id/transactions', unlessErased)
    .use('/files/:id/transactions.csv', unlessErased)
    .use('/transactions/:id', unlessErased)
    .get('/stack', async (c) =>
      c.json({
        stackName,
        operator,
        search: isSearchOn(services),
        partners: (await services.partners.list()).map(({ id, name, settlement }) => ({
          id,
          name,
          settles: Boolean(settlement),
        })),
        formats: Object.fromEntries(FORMATS.map(({ id, title }) => [id, title])),
      } satisfies StackView),
    )
    .route('/', overviewRoutes(services))
    .route('/', fileRoutes(services, operator))
    .route('/', attentionRoutes(services, operator))
    .route('/', correctionRoutes(services, operator))
    .route('/', partnerEditingRoutes(services))
    .route('/', transactionRoutes(services))
    .route('/', settlementRoutes(services, operator))
    .route('/', financeRoutes(services, operator))
    .route('/', partnerRoutes(services))
    .route('/', trialRoutes(services))
    .all('*', (c) => c.json({ error: 'There is no such route' }, 404));

  const pages = loadPages();
  return new Hono()
    .use(strictHeaders, ownOriginOnly, async (c, next) => {
      await next();
      c.header('Cache-Control', 'no-store');
    })
    .route('/api', api)
    .get('*', (c) => {
      const page = pages.get(c.req.path) ?? pages.get('/index.html');
      if (!page) return c.text('The console has not been built. Run: npm run build', 503);
      return c.body(page.body, 200, { 'Content-Type': page.type });
    })
    .onError((fault, c) => {
      const [error, status] = explain(fault);
      // The route's pattern, never its address: that may hold the token.
      if (status === 500) services.log.error('Console request failed', { route: c.req.routePath, fault: error });
      return c.json({ error }, status);
    });
}

/** Serves the pages and their API on loopback. The address carries the token, which is kept nowhere else. */
export async function startConsole(
  services: Services,
  options: ConsoleOptions,
): Promise<{ url: string; stop(): Promise<void> }> {
  const token = randomBytes(24).toString('hex');
  const { fetch } = createApp(services, token, options);
  const server = createAdaptorServer({ fetch, overrideGlobalObjects: false }) as Server;
  const port = await (options.port === undefined
    ? listen(server, USUAL_PORT).catch(() => listen(server, 0))
    : listen(server, options.port));
  return {
    url: `http://${LOOPBACK}:${port}/?token=${token}`,
    stop: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
