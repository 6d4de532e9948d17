import { Logger } from '@aws-lambda-powertools/logger';
import { Metrics } from '@aws-lambda-powertools/metrics';
import { METRIC_NAMESPACE, METRICS } from '../shared/store/metrics.ts';
import type { Telemetry } from '../shared/store/telemetry.ts';

/** JSON log lines, and metrics in the embedded format, both on standard output. */
export function cloudWatch(): Telemetry {
  const logger = new Logger();
  const metrics = new Metrics({ namespace: METRIC_NAMESPACE });
  return {
    info: (message, fields = {}) => logger.info(message, fields),
    warn: (message, fields = {}) => logger.warn(message, fields),
    error: (message, fields = {}) => logger.error(message, fields),
    metric(name, value, dimensions = {}) {
      // Written at once, so that a function that times out later loses none.
      const single = metrics.singleMetric();
      for (const [dimension, text] of Object.entries(dimensions)) single.addDimension(dimension, text);
      single.addMetric(name, METRICS[name], value);
    },
  };
}
