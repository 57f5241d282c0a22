import { together } from '../../base/concurrency.ts';
import { fieldsOf } from '../../base/json.ts';
import type { Stack } from './connect.ts';
import { drain, type ForeignMessage, sqsClient } from './drain.ts';
import { invokeAsync } from './invoke.ts';
import { stackName } from './settings.ts';

export interface Replayed {
  invocations: number;
  regrades: number;
  /** Messages still in the queues: foreign ones, work that failed again meanwhile, and any that SQS did not return. */
  left: number;
  foreign: ForeignMessage[];
}

/** Empties both failure queues of our work. A message is deleted only once its work has been handed to Lambda again. */
export async function replay({ settings, outputs }: Stack, advance?: () => void): Promise<Replayed> {
  const sqs = sqsClient(settings);
  const ourFunctions = [`${stackName(settings.stage)}-upload`, outputs.RegradeFunctionName];
  let invocations = 0;
  const runs = new Set<string>();

  const invokeAgain = async (body: string): Promise<boolean> => {
    const { requestContext, requestPayload } = fieldsOf(body);
    const { functionArn } = Object(requestContext);
    if (typeof functionArn !== 'string') return false;
    // A permission on the function's plain ARN does not cover the version that the record names.
    const arn = functionArn.replace(/:\$LATEST$/, '');
    if (requestPayload === undefined || !ourFunctions.some((name) => arn.endsWith(`:function:${name}`))) return false;
    await invokeAsync(settings, arn, requestPayload);
    invocations++;
    advance?.();
    return true;
  };

  /** A dead job's run is already closed, so this starts a new run for its prefix. */
  const regradeAgain = async (body: string): Promise<boolean> => {
    const { run, prefix, dryRun } = fieldsOf(body);
    if (typeof run !== 'string' || typeof prefix !== 'string' || typeof dryRun !== 'boolean') return false;
    if (!runs.has(`${dryRun} ${prefix}`)) await invokeAsync(settings, outputs.RegradeFunctionName, { prefix, dryRun });
    runs.add(`${dryRun} ${prefix}`);
    advance?.();
    return true;
  };

  const [failures, jobs] = await together(
    drain(sqs, outputs.FailureQueueUrl, invokeAgain),
    drain(sqs, outputs.DeadJobQueueUrl, regradeAgain),
  );
  return {
    invocations,
    regrades: runs.size,
    left: failures.left + jobs.left,
    foreign: [...failures.foreign, ...jobs.foreign],
  };
}
