/** Works out how the SDK will get credentials, so that a failure can name that way and say how to mend it. */
import { shellWord } from '../../base/quoting.ts';

type Profile = Record<string, string | undefined>;
/** The config and credentials files, merged, by the profiles' names. */
export type Profiles = Record<string, Profile | undefined>;

/** Where the first credentials come from, before any role is assumed with them. */
export interface Source {
  kind: 'keys' | 'web identity' | 'process' | 'SSO' | 'login' | 'machine' | 'unset';
  /** Completes the phrase "sign in with". */
  name: string;
  /** What to try if it fails, as a sentence. */
  advice: string;
}

export interface SignIn {
  source: Source;
  /** The chosen profile, if it is what says how to sign in. */
  profile?: string;
  /** Whether that profile assumes a role with the source's credentials. */
  assumesRole?: boolean;
  /** A mistake in the settings that no sign-in can get past, as a message. */
  mistake?: string;
}

export function chosenProfile(): string {
  return process.env.AWS_PROFILE || 'default';
}

/** Follows the SDK's order: keys in variables, the profile, a web identity in variables, and the machine's own role. */
export function chosenSignIn(profiles: Profiles): SignIn {
  const { env } = process;
  if (!env.AWS_PROFILE && env.AWS_ACCESS_KEY_ID && env.AWS_SECRET_ACCESS_KEY) {
    const advice = 'Check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and any AWS_SESSION_TOKEN, or pass --profile.';
    return { source: { kind: 'keys', name: 'the keys in AWS_ACCESS_KEY_ID', advice } };
  }
  const profile = chosenProfile();
  const first = firstInChain(profile, profiles);
  const source = sourceIn(first, profiles[first] ?? {});
  const assumesRole = first !== profile || Boolean(profiles[profile]?.credential_source);
  const mistake = mistakeIn(first, profiles);
  if (source.kind === 'unset' && !assumesRole) return { source: sourceOutsideProfiles(source), mistake };
  return { source, profile, assumesRole, mistake };
}

/** The profile that a chain of `source_profile` settings leads back to. */
function firstInChain(chosen: string, profiles: Profiles): string {
  const seen = new Set<string>();
  let name = chosen;
  while (!seen.has(name)) {
    seen.add(name);
    const { role_arn, source_profile, aws_access_key_id } = profiles[name] ?? {};
    // A profile that another one draws on gives its own keys, even if it also has a role.
    if (!role_arn || !source_profile || (aws_access_key_id && name !== chosen)) break;
    name = source_profile;
  }
  return name;
}

function sourceIn(name: string, profile: Profile): Source {
  const whose = `the profile "${name}"`;
  const aws = (command: string): string => `"aws ${command} --profile ${shellWord(name)}"`;
  if (profile.credential_source) {
    const advice = `Check that this machine has the credentials that "${profile.credential_source}" stands for.`;
    return { kind: 'machine', name: `the credential_source of ${whose}`, advice };
  }
  if (profile.aws_access_key_id) {
    return { kind: 'keys', name: `the keys of ${whose}`, advice: `To enter new keys, run ${aws('configure')}.` };
  }
  if (profile.web_identity_token_file) return webIdentity(`of ${whose}`);
  if (profile.credential_process) {
    const advice = 'Run that program by itself to see what it needs.';
    return { kind: 'process', name: `the credential_process of ${whose}`, advice };
  }
  if (Object.keys(profile).some((setting) => setting.startsWith('sso_'))) {
    return { kind: 'SSO', name: `the SSO session of ${whose}`, advice: `Run ${aws('sso login')}.` };
  }
  if (profile.login_session) {
    return { kind: 'login', name: `the console session of ${whose}`, advice: `Run ${aws('login')}.` };
  }
  const advice = `The profile "${name}" does not say how to sign in: run ${aws('configure')} or ${aws('configure sso')}.`;
  return { kind: 'unset', name: whose, advice };
}

/** `emptyProfile` describes the chosen profile, which has no credentials. */
function sourceOutsideProfiles(emptyProfile: Source): Source {
  const { env } = process;
  if (env.AWS_WEB_IDENTITY_TOKEN_FILE && env.AWS_ROLE_ARN) return webIdentity('in AWS_WEB_IDENTITY_TOKEN_FILE');
  if (env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI || env.AWS_CONTAINER_CREDENTIALS_FULL_URI) {
    const advice = 'Check the role, and the variables that start with AWS_CONTAINER_.';
    return { kind: 'machine', name: "this container's role", advice };
  }
  // All that the SDK has left to try is an EC2 instance's role.
  const unset = (advice: string): Source => ({ kind: 'unset', name: "this machine's role", advice });
  if (env.AWS_PROFILE) return unset(emptyProfile.advice);
  if (env.AWS_ACCESS_KEY_ID) return unset('AWS_ACCESS_KEY_ID is set, but AWS_SECRET_ACCESS_KEY is not.');
  return unset('Sign in, pass --profile, or set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY.');
}

function webIdentity(where: string): Source {
  const advice = "Check that the token's file is current, and that the role trusts the token's issuer.";
  return { kind: 'web identity', name: `the web identity ${where}`, advice };
}

/** For a missing profile, the SDK would go on to this machine's own role, which may be in another account. */
function mistakeIn(name: string, profiles: Profiles): string | undefined {
  const profile = profiles[name];
  if (!profile && name !== 'default') {
    const names = Object.keys(profiles).filter((each) => !/^(sso-session|services)\./.test(each));
    const others = names.length > 0 ? `The profiles are ${names.join(', ')}.` : '"aws configure" makes one.';
    return `There is no AWS profile named "${name}". ${others}`;
  }
  const session = profile?.sso_session;
  if (session && !profiles[`sso-session.${session}`]) {
    return `The profile "${name}" needs a section [sso-session ${session}], which the AWS config file lacks.`;
  }
  return undefined;
}
