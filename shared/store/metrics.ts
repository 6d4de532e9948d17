export const METRIC_NAMESPACE = 'hotdrop';

/** Each metric with its unit. All have the dimension `service`, the stack's name; `Files` has `status` too. */
export const METRICS = {
  Files: 'Count',
  Transactions: 'Count',
  Rejections: 'Count',
  Bytes: 'Bytes',
  DropToLastEvent: 'Milliseconds',
  FailedMessages: 'Count',
  DeadLetters: 'Count',
  StuckFiles: 'Count',
  MissedDrops: 'Count',
  FailingSources: 'Count',
  PublishedFragments: 'Count',
  GatewayCalls: 'Count',
  GatewayDeclines: 'Count',
  SettlementExceptions: 'Count',
  StalledCutOffs: 'Count',
} as const;
export type MetricName = keyof typeof METRICS;
