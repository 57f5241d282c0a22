/** The stack that a deploy is about to change. */
import { GetTemplateCommand, paginateDescribeStackEvents } from '@aws-sdk/client-cloudformation';
import { cloudFormation } from '../../lib/tools/client/connect.ts';
import { FALLBACK_REGION, type Settings, stackName } from '../../lib/tools/client/settings.ts';
import { StackError } from '../../lib/tools/client/stack-error.ts';
import type { Yaml } from '../local-cloud/template.ts';
import type { DeployOptions } from './options.ts';
import { COMMERCIAL_REGION, type Parameters } from './parameters.ts';
import { settingsIn } from './stack-settings.ts';
import { describeIfStuck, describeStack, stackAtRest } from './stack-status.ts';

export interface ExistingStack {
  settings: Parameters;
  account: string;
  template: Yaml;
}

/**
 * Undefined for a new stack. It waits for any change that is under way, as the template is not final until then.
 * @throws if CloudFormation would refuse to update the stack.
 */
export async function existingStack(options: DeployOptions): Promise<ExistingStack | undefined> {
  const { settings } = options;
  const stack = await stackAtRest(options);
  if (!stack) {
    await refuseToMove(options);
    return undefined;
  }
  const stuck = describeIfStuck(stack, options);
  if (stuck) {
    console.log(stuck);
    throw new Error(`Nothing was deployed, because the stack is in the state ${stack.StackStatus}.`);
  }
  const request = new GetTemplateCommand({ StackName: stackName(settings.stage) });
  const template = JSON.parse((await cloudFormation(settings).send(request)).TemplateBody ?? '{}');
  const found = settingsIn(template, settings.stage);
  return found && { settings: found, account: stack.StackId?.split(':')[4] ?? '', template };
}

/** Release 0.1.0 deployed to --region, AWS_REGION or us-east-1, whatever the profile said. */
async function refuseToMove({ target, settings }: DeployOptions): Promise<void> {
  const here = settings.aws.region;
  const before = target.region || process.env.AWS_REGION || FALLBACK_REGION;
  if (here === before || !COMMERCIAL_REGION.test(here)) return;
  const name = stackName(settings.stage);
  try {
    if (!(await describeStack({ ...settings, aws: { ...settings.aws, region: before } }))) return;
  } catch (error) {
    if (!(error instanceof StackError && error.kind === 'denied')) throw error;
    // Some accounts are held to one region.
    console.log(`These credentials may not look for an older ${name} in ${before}, so a new stack is made in ${here}.`);
    return;
  }
  const where = `${name} is in ${before}, where earlier releases deployed it`;
  throw new Error(
    `The stack ${where}, and is not in ${here}, so nothing was deployed. To update that stack, give --region ${before}. To make a new one, give --region ${here}.`,
  );
}

/** The most memory that Lambda allows this account's functions, if the stack's last change was refused for that. */
export async function refusedMemoryOver(settings: Settings): Promise<number | undefined> {
  const StackName = stackName(settings.stage);
  for await (const { StackEvents = [] } of paginateDescribeStackEvents(
    { client: cloudFormation(settings) },
    { StackName },
  )) {
    for (const { LogicalResourceId, ResourceStatus = '', ResourceStatusReason = '' } of StackEvents) {
      const limit = /MemorySize.*less than or equal to (\d+)/s.exec(ResourceStatusReason)?.[1];
      if (limit) return Number(limit);
      const isStartOfChange = LogicalResourceId === StackName && /^(CREATE|UPDATE)_IN_PROGRESS$/.test(ResourceStatus);
      if (isStartOfChange) return undefined;
    }
  }
  return undefined;
}
