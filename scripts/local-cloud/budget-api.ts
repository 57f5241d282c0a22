/** The calls of the budget function: CloudWatch's GetMetricData, and API Gateway's for a stage's throttles. */

import type { MetricDataQuery } from '@aws-sdk/client-cloudwatch';
import { fieldsOf } from '../../lib/base/json.ts';
import { append } from '../../lib/base/lists.ts';
import type { AwsServer } from './aws-server.ts';
import type { Yaml } from './template.ts';
import type { Throttle } from './wiring.ts';

/** CloudWatch's metrics. Each has one dimension. */
export class Metrics {
  readonly #points = new Map<string, { minute: number; value: number }[]>();

  /** `name` is as "AWS/Lambda Duration FunctionName=api". */
  put(name: string, value: number, time = Date.now()): void {
    const minute = time - (time % 60_000);
    const last = this.#points.get(name)?.at(-1);
    if (last?.minute === minute) last.value += value;
    else append(this.#points, name, { minute, value });
  }

  /** Takes any metrics that a function's log line embeds. */
  putFromLog(line: string): void {
    if (!line.includes('"_aws"')) return;
    const fields: Yaml = fieldsOf(line);
    for (const { Namespace, Dimensions, Metrics: metrics } of fields._aws?.CloudWatchMetrics ?? []) {
      const [[dimension]] = Dimensions;
      for (const { Name } of metrics) this.put(`${Namespace} ${Name} ${dimension}=${fields[dimension]}`, fields[Name]);
    }
  }

  /** The sum for each minute in [from, to). */
  values(name: string, from = 0, to = Infinity): number[] {
    return (this.#points.get(name) ?? []).flatMap(({ minute, value }) => (minute >= from && minute < to ? value : []));
  }

  clear(): void {
    this.#points.clear();
  }
}

export function serveBudgetCalls(app: AwsServer, metrics: Metrics, throttle: Throttle): void {
  app.addHook('preHandler', async (request, reply) => {
    if (!String(request.headers['x-amz-target']).endsWith('.GetMetricData')) return undefined;
    const { StartTime, EndTime, MetricDataQueries }: Yaml = request.body;
    const MetricDataResults = MetricDataQueries.map(({ Id, MetricStat }: MetricDataQuery) => {
      const { Namespace, MetricName, Dimensions = [] } = MetricStat?.Metric ?? {};
      const name = `${Namespace} ${MetricName} ${Dimensions.map(({ Name, Value }) => `${Name}=${Value}`)}`;
      return { Id, StatusCode: 'Complete', Values: metrics.values(name, 1000 * StartTime, 1000 * EndTime) };
    });
    return reply.type('application/x-amz-json-1.0').send(JSON.stringify({ MetricDataResults }));
  });

  const stage = '/v2/apis/:id/stages/:name';
  const settingsOf = ({ rate, burst }: Throttle): object => ({
    throttlingRateLimit: rate,
    throttlingBurstLimit: burst,
  });
  app.get(stage, async () => ({
    defaultRouteSettings: settingsOf(throttle),
    routeSettings: throttle.route ? { $default: settingsOf(throttle.route) } : {},
  }));
  app.delete(`${stage}/routesettings/:route`, async (_, reply) => {
    delete throttle.route;
    return reply.code(204).send();
  });
  app.patch(stage, async (request, reply) => {
    const body: Yaml = Buffer.isBuffer(request.body) ? JSON.parse(String(request.body)) : request.body;
    throttle.rate = body.defaultRouteSettings.throttlingRateLimit;
    throttle.burst = body.defaultRouteSettings.throttlingBurstLimit;
    return reply.send(body);
  });
}
