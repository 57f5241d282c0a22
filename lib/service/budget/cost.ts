/** What the endpoint has cost today, from CloudWatch's metrics at the list prices of us-east-1. */
import { type CloudWatchClient, GetMetricDataCommand, type Metric } from '@aws-sdk/client-cloudwatch';
import { setting } from '../lambda/environment.ts';

export interface Endpoint {
  apiId: string;
  functionName: string;
  /** The function's memory size. */
  megabytes: number;
}

const DAY_MS = 86_400_000;
const GB = 2 ** 30;

const GATEWAY_REQUEST = 1 / 1e6;
/** API Gateway bills a large request as one request per this many bytes. */
const GATEWAY_REQUEST_BYTES = 512 * 1024;
const LAMBDA_REQUEST = 0.2 / 1e6;
const LAMBDA_GB_SECOND = 0.0000133334;
const SENT_BYTE = 0.09 / GB;
const LOGGED_BYTE = 0.5 / GB;
/** Upper bounds for one request: the reply's headers, and our log line plus Lambda's three. */
const HEADER_BYTES = 1024;
const LOG_BYTES = 2048;

/**
 * In dollars, since midnight UTC.
 * @throws if CloudWatch returns incomplete data for any metric.
 */
export async function costToday(cloudWatch: CloudWatchClient, endpoint: Endpoint): Promise<number> {
  const priced = pricedMetrics(endpoint);
  const midnight = Math.floor(Date.now() / DAY_MS) * DAY_MS;
  const { MetricDataResults = [], NextToken } = await cloudWatch.send(
    new GetMetricDataCommand({
      StartTime: new Date(midnight),
      EndTime: new Date(midnight + DAY_MS),
      MetricDataQueries: priced.map(({ id, metric }) => ({
        Id: id,
        MetricStat: { Metric: metric, Period: 3600, Stat: 'Sum' },
      })),
    }),
  );
  let dollars = 0;
  for (const { id, price } of priced) {
    const result = MetricDataResults.find(({ Id }) => Id === id);
    if (result?.StatusCode !== 'Complete' || NextToken) {
      throw new Error(`CloudWatch did not give all of the metric "${id}" (${result?.StatusCode ?? 'missing'}).`);
    }
    for (const value of result.Values ?? []) dollars += value * price;
  }
  return dollars;
}

/** `price` is for one unit of the metric. */
function pricedMetrics({ apiId, functionName, megabytes }: Endpoint): { id: string; metric: Metric; price: number }[] {
  const metric = (Namespace: string, MetricName: string, Name: string, Value: string): Metric => ({
    Namespace,
    MetricName,
    Dimensions: [{ Name, Value }],
  });
  const service = setting('POWERTOOLS_SERVICE_NAME');
  return [
    {
      id: 'requests',
      metric: metric('AWS/ApiGateway', 'Count', 'ApiId', apiId),
      price: GATEWAY_REQUEST + LAMBDA_REQUEST + HEADER_BYTES * SENT_BYTE + LOG_BYTES * LOGGED_BYTE,
    },
    {
      id: 'bytes',
      metric: metric('AWS/ApiGateway', 'DataProcessed', 'ApiId', apiId),
      price: GATEWAY_REQUEST / GATEWAY_REQUEST_BYTES,
    },
    {
      id: 'milliseconds',
      metric: metric('AWS/Lambda', 'Duration', 'FunctionName', functionName),
      price: (LAMBDA_GB_SECOND * megabytes) / 1024 / 1000,
    },
    // AWS does not say whether DataProcessed includes replies, which can cost the most, so we count them ourselves.
    {
      id: 'replies',
      metric: metric(setting('POWERTOOLS_METRICS_NAMESPACE'), 'ReplyBytes', 'service', service),
      price: SENT_BYTE,
    },
  ];
}
