import type { ApiGatewayV2Client } from '@aws-sdk/client-apigatewayv2';
import type { CloudWatchClient } from '@aws-sdk/client-cloudwatch';
import type { Telemetry } from '../lambda/telemetry.ts';
import { costToday, type Endpoint } from './cost.ts';
import { setThrottle } from './throttle.ts';

export interface Budget {
  cloudWatch: CloudWatchClient;
  gateway: ApiGatewayV2Client;
  endpoint: Endpoint;
  /** For one UTC day. Undefined if there is no limit. */
  dollars?: number;
  /** The stack's own throttle. */
  rate: number;
  burst: number;
}

export interface BudgetState {
  isOver: boolean;
  /** Today's estimate, if there is a budget. */
  spent?: number;
}

/**
 * Closes the endpoint if it is over today's budget, and otherwise restores the stack's throttle. It keeps no state, so
 * a deploy, a missed run and midnight need no special case. If it cannot read the metrics, it throws and changes
 * nothing.
 */
export async function enforceBudget(budget: Budget, telemetry: Telemetry): Promise<BudgetState> {
  const { cloudWatch, gateway, endpoint, dollars, rate, burst } = budget;
  const state: BudgetState = { isOver: false };
  if (dollars !== undefined) {
    state.spent = await costToday(cloudWatch, endpoint);
    state.isOver = state.spent > dollars;
  }
  // With a rate of 0, a burst would still let requests in.
  const isClosed = state.isOver || rate === 0;
  await setThrottle(gateway, endpoint.apiId, isClosed ? { rate: 0, burst: 0 } : { rate, burst }, telemetry);
  if (state.isOver) {
    telemetry.logger.warn('The endpoint is closed until midnight UTC', { spent: state.spent, budget: dollars });
    telemetry.count({ EndpointClosed: 1 });
  } else {
    telemetry.logger.info('The endpoint is within its budget', { spent: state.spent, budget: dollars ?? 'none' });
  }
  return state;
}
