/** Commands for the user to type, which reach the same stack in the same way as this deploy. */
import { shellWord } from '../../lib/base/quoting.ts';
import { stackName } from '../../lib/tools/client/settings.ts';
import type { DeployOptions } from './options.ts';

type Values = Record<string, string | undefined>;

export function ourCommand(command: string, { target }: DeployOptions): string {
  const { stage, region, profile, endpointUrl } = target;
  const flags = { stage: stage === 'prod' ? undefined : stage, region, profile, 'endpoint-url': endpointUrl };
  return `npx late-for-work ${command}${asFlags(flags)}`;
}

export function cloudFormationCommand(command: string, { settings, target }: DeployOptions): string {
  const flags = {
    'stack-name': stackName(settings.stage),
    region: settings.aws.region,
    profile: target.profile,
    'endpoint-url': target.endpointUrl,
  };
  return `aws cloudformation ${command}${asFlags(flags)}`;
}

export function frameworkCommand(command: string, { settings, target }: DeployOptions): string {
  const variables = { AWS_ENDPOINT_URL: target.endpointUrl, NODE_EXTRA_CA_CERTS: settings.caBundle?.path };
  const flags = { stage: settings.stage, region: settings.aws.region, 'aws-profile': target.profile };
  return `${asVariables(variables)}npx serverless ${command}${asFlags(flags)}`;
}

function asFlags(flags: Values): string {
  return Object.entries(flags)
    .map(([name, value]) => (value ? ` --${name} ${shellWord(value)}` : ''))
    .join('');
}

function asVariables(variables: Values): string {
  return Object.entries(variables)
    .map(([name, value]) => (value ? `${name}=${shellWord(value)} ` : ''))
    .join('');
}
