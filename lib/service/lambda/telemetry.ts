import { Logger } from '@aws-lambda-powertools/logger';
import { Metrics } from '@aws-lambda-powertools/metrics';
import type { Context } from 'aws-lambda';

/** Structured logs and CloudWatch metrics. Powertools reads their names from the environment. */
export class Telemetry {
  readonly logger = new Logger();
  readonly #metrics = new Metrics();

  /** Tags the logs that follow with the invocation. */
  begin(context: Context): void {
    this.logger.addContext(context);
  }

  count(counts: Record<string, number>): void {
    for (const [name, value] of Object.entries(counts)) this.#metrics.addMetric(name, 'Count', value);
    this.#metrics.publishStoredMetrics();
  }
}
