import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { withStackErrors } from './explain.ts';
import type { Settings } from './settings.ts';

/** A little over the longest that a function may run. */
const LONGEST_MS = 920_000;
/** So that a long replay leaves no sockets behind. */
const ONE_USE = { keepAlive: false };
/** This also turns on TCP keep-alive. Without it, a router may drop a connection that is silent for minutes. */
const KEPT_ALIVE = { keepAlive: true };

/** Invokes a function asynchronously. Lambda retries it on failure. */
export async function invokeAsync(settings: Settings, FunctionName: string, event: unknown): Promise<void> {
  const command = new InvokeCommand({ FunctionName, InvocationType: 'Event', Payload: JSON.stringify(event) });
  await lambda(settings, settings.aws.requestHandler.socketTimeout, ONE_USE).send(command);
}

/** Invokes a function and returns its reply. */
export async function invoke<Reply>(settings: Settings, FunctionName: string, event: unknown): Promise<Reply> {
  const command = new InvokeCommand({ FunctionName, Payload: JSON.stringify(event) });
  const { Payload, FunctionError } = await lambda(settings, LONGEST_MS, KEPT_ALIVE).send(command);
  const reply = JSON.parse(Payload?.transformToString() || 'null');
  if (FunctionError) throw new Error(`The function ${FunctionName} failed: ${reply?.errorMessage}`);
  return reply;
}

/** A client that retries only refused requests. After any other failure the function may already have started a run. */
function lambda(settings: Settings, socketTimeout: number, agent: { keepAlive: boolean }): LambdaClient {
  const { httpAgent = agent, httpsAgent = agent, ...timeouts } = settings.aws.requestHandler;
  const requestHandler = { ...timeouts, socketTimeout, httpAgent, httpsAgent };
  return withStackErrors(new LambdaClient({ ...settings.aws, requestHandler, maxAttempts: 1 }), settings);
}
