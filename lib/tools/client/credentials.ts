import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { errorOf } from '../../base/thrown.ts';
import { StackError } from './stack-error.ts';
import type { User } from './user.ts';

export type Credentials = Awaited<ReturnType<ReturnType<typeof defaultProvider>>>;

/** Client settings for the AWS calls that fetch credentials. */
interface ClientSettings {
  region: string;
  endpoint?: string;
  requestHandler: object;
}

/** The standard credentials, fetched once for all of a command's clients, so that an MFA code is asked for once. */
export function sharedCredentials({ region, ...clientConfig }: ClientSettings, user: User): () => Promise<Credentials> {
  const provider = defaultProvider({
    clientConfig,
    parentClientConfig: { region },
    mfaCodeProvider: async (serial) => {
      const code = await user.ask(`Enter the MFA code for ${serial}: `);
      if (code) return code;
      throw new StackError('other', `The profile needs an MFA code for ${serial}, and none was given.`);
    },
  });
  let refusal: StackError | undefined;
  return async () => {
    if (refusal) throw refusal;
    try {
      return await provider();
    } catch (error) {
      refusal = explainCredentials(errorOf(error));
      throw refusal;
    }
  };
}

function explainCredentials(error: Error): StackError {
  if (error instanceof StackError) return error;
  const reason = error.message.split('\n')[0];
  if (/^(Credentials|Token)ProviderError$/.test(error.name)) {
    const advice = 'sign in, pass --profile, or set AWS_ACCESS_KEY_ID and its secret';
    return new StackError('other', `No usable AWS credentials were found: ${advice}.`);
  }
  const role = `the role of the profile "${process.env.AWS_PROFILE || 'default'}"`;
  if (/AccessDenied/.test(error.name)) {
    return new StackError('other', `AWS refused sts:AssumeRole for ${role}: ${reason}`);
  }
  return new StackError('other', `Could not call sts:AssumeRole for ${role}: ${reason}`);
}
