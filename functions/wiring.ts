// What feeds each function. The CDK stack and the local runner both read this table, and the stack reads nothing else.

export * from '../shared/store/config.ts';
export { INDEX_SORT_KEY, TABLE_INDEXES } from '../shared/store/ledger.ts';
export { METRIC_NAMESPACE, type MetricName } from '../shared/store/metrics.ts';
export { onlyUnderKey, partnerPolicy } from '../shared/store/partner-policy.ts';

export interface Wiring {
  timeoutSeconds: number;
  memoryMb: number;
  /** The function reads a queue of its own name, which has a dead-letter queue. */
  queue?: {
    batchSize: number;
    maxConcurrency: number;
    /** The messages of a batch are worked on together, not in turn. */
    isSideBySide?: boolean;
    /** The queue gets every file event. */
    takesFileEvents?: boolean;
  };
  everyMinutes?: number;
}

/** In the order in which work flows. 1,769 MB is one whole core. */
export const WIRING = {
  register: { timeoutSeconds: 30, memoryMb: 512, queue: { batchSize: 10, maxConcurrency: 10, isSideBySide: true } },
  intake: { timeoutSeconds: 900, memoryMb: 1769, queue: { batchSize: 1, maxConcurrency: 50 } },
  split: { timeoutSeconds: 300, memoryMb: 1769, queue: { batchSize: 2, maxConcurrency: 100 } },
  index: { timeoutSeconds: 300, memoryMb: 1024, queue: { batchSize: 1, maxConcurrency: 10, takesFileEvents: true } },
  settle: { timeoutSeconds: 900, memoryMb: 1024, queue: { batchSize: 1, maxConcurrency: 20, takesFileEvents: true } },
  'cut-off': { timeoutSeconds: 60, memoryMb: 512, everyMinutes: 5 },
  pull: { timeoutSeconds: 280, memoryMb: 1024, everyMinutes: 5 },
  sweep: { timeoutSeconds: 240, memoryMb: 512, everyMinutes: 5 },
  'sftp-auth': { timeoutSeconds: 10, memoryMb: 512 },
} as const satisfies Record<string, Wiring>;
export type FunctionName = keyof typeof WIRING;

export const wiringOf = (name: FunctionName): Wiring => WIRING[name];
export const FUNCTION_NAMES = Object.keys(WIRING) as FunctionName[];

/** Receives before a message goes to the dead-letter queue. */
export const MAX_RECEIVES = 6;

/** Lambda's own advice. A message that fails is given back sooner; this is the wait after a crash or a timeout. */
export const visibilitySeconds = ({ timeoutSeconds }: Wiring): number => 6 * timeoutSeconds;
