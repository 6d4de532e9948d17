import type { IncomingHttpHeaders } from 'node:http';
import type { AddressInfo, Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** A web page can reach loopback too: directly, which shows as an Origin, or by rebinding a name, which shows in Host. */
export const isFromBrowser = ({ origin, host = '', 'sec-fetch-site': site }: IncomingHttpHeaders): boolean =>
  origin !== undefined || site !== undefined || !/^(?:127\.0\.0\.1|(?:[\w.-]+\.)?localhost)(?::\d+)?$/.test(host);

export function explainListenFault(fault: unknown, port: number): unknown {
  return (fault as NodeJS.ErrnoException).code === 'EADDRINUSE'
    ? new Error(`Port ${port} is in use. Choose another, or 0 for any free one`)
    : fault;
}

/** Resolves with the port. */
export const listen = (server: Server, port: number): Promise<number> =>
  new Promise((resolve, reject) => {
    server.once('error', (fault) => reject(explainListenFault(fault, port)));
    server.listen(port, LOOPBACK, () => resolve((server.address() as AddressInfo).port));
  });
