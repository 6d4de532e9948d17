import type { RequestListener } from 'node:http';
import dynalite from 'dynalite';
import { isFromBrowser, LOOPBACK, listen } from '../shared/host/loopback.ts';

export interface EmbeddedServer {
  endpoint: string;
  stop(): Promise<void>;
}

/** Without a folder the table lives in memory. */
export async function startDynamoDb(folder?: string): Promise<EmbeddedServer> {
  const server = dynalite({ path: folder, createTableMs: 0 });
  const [answer] = server.listeners('request') as RequestListener[];
  server.removeAllListeners('request').on('request', (request, response) => {
    if (isFromBrowser(request.headers)) response.writeHead(403).end();
    else answer?.(request, response);
  });
  // A busy client would otherwise meet connections that the server is just closing.
  server.keepAliveTimeout = 0;
  const port = await listen(server, 0);
  return {
    endpoint: `http://${LOOPBACK}:${port}`,
    stop: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
