import { CloudFormationClient } from '@aws-sdk/client-cloudformation';
import { parseKnownFiles } from '@smithy/core/config';
import { TIMEOUTS } from '../../service/storage/clients.ts';
import { type CaBundle, chosenCaBundle } from './ca-bundle.ts';
import { type Credentials, sharedCredentials } from './credentials.ts';
import { type Agents, agentsFor } from './proxy.ts';
import { chosenProfile, chosenSignIn, type Profiles, type SignIn } from './sign-in.ts';
import type { User } from './user.ts';

/** The flags that say which stack to use, and how to reach it. */
export interface Target {
  stage?: string;
  /** The local cloud, with dummy keys. */
  local?: boolean;
  inputBucket?: string;
  outputBucket?: string;
  profile?: string;
  region?: string;
  endpointUrl?: string;
}

export interface Settings {
  stage: string;
  user: User;
  /** Where the region came from. Completes the phrase "the region is". */
  regionSource: string;
  /** Undefined for the local cloud, which takes any keys. */
  signIn?: SignIn;
  caBundle?: CaBundle;
  /** What every AWS client is given. The rest comes from the standard AWS settings. */
  aws: {
    region: string;
    endpoint?: string;
    credentials(): Promise<Credentials>;
    requestHandler: typeof TIMEOUTS & Agents;
  };
}

export const LOCAL = { stage: 'local', region: 'us-east-1', awsPort: 4566 };
export const FALLBACK_REGION = 'us-east-1';
export const NO_REGION_CHOSEN = 'the default';

/** Chooses the stage, region and profile, for the deploy and every command alike. */
export async function settingsFor(target: Target, user: User): Promise<Settings> {
  const { stage, local, profile, region, endpointUrl: endpoint } = target;
  // The SDK's version is pinned, so its notice about later ones is nothing that a user can act on.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  if (local) {
    const credentials = async (): Promise<Credentials> => ({ accessKeyId: 'local', secretAccessKey: 'local' });
    const aws = {
      region: region ?? LOCAL.region,
      endpoint: endpoint ?? `http://127.0.0.1:${LOCAL.awsPort}`,
      credentials,
      requestHandler: TIMEOUTS,
    };
    return { stage: stage ?? LOCAL.stage, user, regionSource: region ? 'from --region' : "the local cloud's", aws };
  }
  if (profile) {
    // A client's own `profile` option ignores that profile's endpoint_url, and would go to AWS instead.
    process.env.AWS_PROFILE = profile;
    delete process.env.AWS_ACCESS_KEY_ID;
  }
  const name = chosenProfile();
  const profiles: Profiles = await parseKnownFiles({});
  const choices = [
    { chosen: region, regionSource: 'from --region' },
    { chosen: process.env.AWS_REGION, regionSource: 'from AWS_REGION' },
    { chosen: profiles[name]?.region, regionSource: `from the profile "${name}"` },
    { chosen: process.env.AWS_DEFAULT_REGION, regionSource: 'from AWS_DEFAULT_REGION' },
  ];
  const given = choices.flatMap(({ chosen, regionSource }) => (chosen ? { chosen, regionSource } : []));
  const { chosen, regionSource } = given.at(0) ?? (await fallbackRegion());
  const caBundle = chosenCaBundle(name, profiles[name]?.ca_bundle);
  const reach = { region: chosen, endpoint, requestHandler: { ...TIMEOUTS, ...agentsFor(caBundle) } };
  const signIn = chosenSignIn(profiles);
  const aws = { ...reach, credentials: sharedCredentials(signIn, reach, user) };
  return { stage: stage ?? 'prod', user, regionSource, signIn, caBundle, aws };
}

/** With no region configured, the SDK falls back on the EC2 instance metadata. */
async function fallbackRegion(): Promise<{ chosen: string; regionSource: string }> {
  const region = await new CloudFormationClient().config.region().catch(() => undefined);
  if (region) return { chosen: region, regionSource: "this EC2 instance's" };
  return { chosen: FALLBACK_REGION, regionSource: NO_REGION_CHOSEN };
}

export function stackName(stage: string): string {
  return `late-for-work-${stage}`;
}

export function describeTarget({ stage, regionSource, aws }: Settings): string {
  return `the stack ${stackName(stage)} in ${aws.region} (the region is ${regionSource})`;
}
