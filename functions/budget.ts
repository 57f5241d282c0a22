import { ApiGatewayV2Client } from '@aws-sdk/client-apigatewayv2';
import { CloudWatchClient } from '@aws-sdk/client-cloudwatch';
import type { Context } from 'aws-lambda';
import { type Budget, enforceBudget } from '../lib/service/budget/enforce.ts';
import { setting } from '../lib/service/lambda/environment.ts';
import { Telemetry } from '../lib/service/lambda/telemetry.ts';

const requestHandler = { connectionTimeout: 5_000, socketTimeout: 10_000 };
const dollars = setting('DAILY_BUDGET');
const budget: Budget = {
  cloudWatch: new CloudWatchClient({ requestHandler }),
  gateway: new ApiGatewayV2Client({ requestHandler }),
  endpoint: {
    apiId: setting('API_ID'),
    functionName: setting('API_FUNCTION'),
    megabytes: Number(setting('API_MEMORY')),
  },
  dollars: dollars === 'none' ? undefined : Number(dollars),
  rate: Number(setting('API_RATE')),
  burst: Number(setting('API_BURST')),
};
const telemetry = new Telemetry();

export async function handler(_event: unknown, context: Context): Promise<object> {
  telemetry.begin(context);
  return enforceBudget(budget, telemetry);
}
