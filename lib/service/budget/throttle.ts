import {
  type ApiGatewayV2Client,
  DeleteRouteSettingsCommand,
  GetStageCommand,
  UpdateStageCommand,
} from '@aws-sdk/client-apigatewayv2';
import type { Telemetry } from '../lambda/telemetry.ts';

/**
 * Holds every route of the API to this throttle. It writes only what differs, because AWS Config bills for each change
 * that it records, and a write can collide with a deploy.
 */
export async function setThrottle(
  gateway: ApiGatewayV2Client,
  apiId: string,
  { rate, burst }: { rate: number; burst: number },
  { logger }: Telemetry,
): Promise<void> {
  const stage = { ApiId: apiId, StageName: '$default' };
  const { DefaultRouteSettings: current, RouteSettings = {} } = await gateway.send(new GetStageCommand(stage));
  if (current?.ThrottlingRateLimit !== rate || current.ThrottlingBurstLimit !== burst) {
    const DefaultRouteSettings = { ThrottlingRateLimit: rate, ThrottlingBurstLimit: burst };
    await gateway.send(new UpdateStageCommand({ ...stage, DefaultRouteSettings }));
  }
  // A route's own throttle overrides the stage's. One that is stricter can stay.
  for (const [route, settings] of Object.entries(RouteSettings)) {
    if ((settings.ThrottlingRateLimit ?? 0) <= rate && (settings.ThrottlingBurstLimit ?? 0) <= burst) continue;
    logger.warn("Removing a route's settings, whose throttle is above the stage's", { route, settings });
    await gateway.send(new DeleteRouteSettingsCommand({ ...stage, RouteKey: route }));
  }
}
