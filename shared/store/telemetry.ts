import type { MetricName } from './metrics.ts';

/** Ids and counts only: a log line holds nothing from inside a file, and no file name. */
export type LogFields = Record<string, string | number | boolean | undefined>;

export interface Telemetry {
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, fields?: LogFields): void;
  metric(name: MetricName, value: number, dimensions?: Record<string, string>): void;
}
