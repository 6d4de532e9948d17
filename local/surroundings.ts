import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ReadSecret } from '../shared/aws/secrets.ts';
import type { LogFields, Telemetry } from '../shared/store/telemetry.ts';

/** The variable `HOTDROP_SECRET_<NAME>`, or else the file `secrets/<name>` in the data folder. */
export const localSecrets =
  (dataDir?: string): ReadSecret =>
  async (name) => {
    const variable = process.env[`HOTDROP_SECRET_${name.toUpperCase().replaceAll('-', '_')}`];
    if (variable !== undefined || !dataDir) return variable;
    return readFile(join(dataDir, 'secrets', name), 'utf8').catch((fault) =>
      fault.code === 'ENOENT' ? undefined : Promise.reject(fault),
    );
  };

export type LogEntry = LogFields & { level: 'info' | 'warn' | 'error'; message: string };

/** There is no CloudWatch here, so metrics go nowhere. */
export const localTelemetry = (write: (entry: LogEntry) => void = () => {}): Telemetry => ({
  info: (message, fields) => write({ level: 'info', message, ...fields }),
  warn: (message, fields) => write({ level: 'warn', message, ...fields }),
  error: (message, fields) => write({ level: 'error', message, ...fields }),
  metric() {},
});
