import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { errorOf } from '../../base/thrown.ts';
import { CA_BUNDLE_ADVICE, isUnknownAuthority } from './ca-bundle.ts';
import type { SignIn } from './sign-in.ts';
import { StackError } from './stack-error.ts';
import type { User } from './user.ts';

export type Credentials = Awaited<ReturnType<ReturnType<typeof defaultProvider>>>;
type Provider = () => Promise<Credentials>;

/** Client settings for the AWS calls that fetch credentials. */
interface ClientSettings {
  region: string;
  endpoint?: string;
  requestHandler: object;
}

/** As in "connect ECONNREFUSED". Some of the SDK's errors keep these words and lose the code. */
const UNREACHABLE = /\bE(CONN[A-Z]+|NOTFOUND|AI_AGAIN|TIMEDOUT|[A-Z]+UNREACH)\b|TimeoutError|socket hang up/;
/** The SDK's own advice, which leaves the profile's name out of the command. */
const SDK_ADVICE = / To refresh this SSO session run .*/;

/** The standard credentials, fetched once for all of a command's clients, so that an MFA code is asked for once. */
export function sharedCredentials(signIn: SignIn, client: ClientSettings, user: User): Provider {
  let provider: Promise<Provider> | undefined;
  let refusal: StackError | undefined;
  return async () => {
    if (refusal) throw refusal;
    try {
      provider ??= providerFor(signIn, client, user);
      return await (await provider)();
    } catch (error) {
      refusal = error instanceof StackError ? error : new StackError('other', explainSignIn(errorOf(error), signIn));
      throw refusal;
    }
  };
}

async function providerFor({ profile, mistake }: SignIn, client: ClientSettings, user: User): Promise<Provider> {
  if (mistake) throw new StackError('other', mistake);
  const { region, ...clientConfig } = client;
  const options = {
    clientConfig,
    // A profile's web identity is given only this, and must use the proxy and the CA bundle too.
    parentClientConfig: { region, requestHandler: client.requestHandler },
    async mfaCodeProvider(serial: string): Promise<string> {
      const code = await user.ask(`Enter the MFA code for ${serial}: `);
      if (code) return code;
      throw new StackError('other', `The profile needs an MFA code for ${serial}, and none was given.`);
    },
  };
  if (!profile) return defaultProvider(options);
  if (process.env.AWS_PROFILE && process.env.AWS_ACCESS_KEY_ID) {
    user.tell(`Both AWS_PROFILE and AWS_ACCESS_KEY_ID are set. Using the profile "${profile}".`);
  }
  // The default chain would drop the reason why a profile failed, and go on to other credentials.
  const { fromIni } = await import('@aws-sdk/credential-provider-ini');
  return fromIni({ ...options, profile });
}

function explainSignIn(error: Error, signIn: SignIn): string {
  const { source, profile } = signIn;
  const reason = reasonFor(error);
  const network = networkAdvice(error);
  if (isFromAssumeRole(error, signIn)) {
    const call = `sts:AssumeRole for the role of the profile "${profile}"`;
    if (network) return `Could not call ${call}: ${reason} ${network}`;
    return `AWS refused ${call}: ${reason} It was called with ${source.name}.`;
  }
  if (source.kind === 'unset') return `No usable AWS credentials were found. ${source.advice}`;
  return `Could not sign in with ${source.name}: ${reason} ${network ?? source.advice}`;
}

/** Only STS's errors keep their `$metadata`, as the other sources wrap theirs. A web identity calls STS as well. */
function isFromAssumeRole(error: Error, { source, assumesRole }: SignIn): boolean {
  if (!assumesRole || !('$metadata' in error)) return false;
  return source.kind !== 'web identity' || /sts:AssumeRole\b/.test(error.message);
}

function networkAdvice(error: Error): string | undefined {
  if (isUnknownAuthority(error)) return CA_BUNDLE_ADVICE;
  return UNREACHABLE.test(String(error)) ? 'Check the network and any proxy.' : undefined;
}

/** The SDK's message, as one line that ends in a full stop. */
export function reasonFor({ name, message }: Error): string {
  const line = message
    .replace(SDK_ADVICE, '')
    .replace(/^Command failed: .*/, 'The program failed.') // its command line may hold a secret
    .replace(/\s+/g, ' ')
    .trim();
  // The SDK's message is "Unknown" or "UnknownError" for a reply that has only a code.
  const reason = /^(Unknown(Error)?)?$/.test(line) ? name : line;
  return /[.!?]$/.test(reason) ? reason : `${reason}.`;
}
