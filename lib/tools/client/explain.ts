import type { S3Client, S3ServiceException } from '@aws-sdk/client-s3';
import { isFailedCondition } from '../../service/storage/bucket.ts';
import { CA_BUNDLE_ADVICE, isUnknownAuthority } from './ca-bundle.ts';
import { reasonFor } from './credentials.ts';
import { LOCAL, NO_REGION_CHOSEN, type Settings, stackName } from './settings.ts';
import { StackError } from './stack-error.ts';
import { isThrottling, withThrottlingRetries } from './throttling.ts';

type SdkError = S3ServiceException & NodeJS.ErrnoException;
type Request = Partial<Record<'Bucket' | 'QueueUrl' | 'FunctionName', string>>;

/** IAM actions whose names differ from their API calls. */
const PERMISSIONS: Record<string, string> = {
  ListObjectsV2: 'ListBucket',
  CreateMultipartUpload: 'PutObject',
  UploadPart: 'PutObject',
  CompleteMultipartUpload: 'PutObject',
  GetBucketNotificationConfiguration: 'GetBucketNotification',
  Invoke: 'InvokeFunction',
};

/**
 * Adds middleware that retries on throttling and clock skew, and rethrows AWS errors as StackErrors. A missing key and a
 * failed condition pass through, since callers expect them.
 */
export function withStackErrors<Client extends { middlewareStack: object }>(
  client: Client,
  settings: Settings,
): Client {
  (client.middlewareStack as S3Client['middlewareStack']).add(
    (next, { clientName = '', commandName = '' }) =>
      async (args) => {
        const what = resourceOf(args.input as Request, settings);
        try {
          return await withThrottlingRetries(() => withClockSkewRetry(() => next(args)), what, settings.user);
        } catch (thrown) {
          const error = thrown as SdkError;
          if (thrown instanceof StackError || error.name === 'NoSuchKey' || error.path !== undefined) throw error;
          if ('IfMatch' in args.input && isFailedCondition(error)) throw error;
          const call = commandName.replace(/Command$/, '');
          const permission = `${clientName.replace(/Client$/, '').toLowerCase()}:${PERMISSIONS[call] ?? call}`;
          throw explain(error, what, permission, settings);
        }
      },
    { step: 'initialize', priority: 'high' },
  );
  return client;
}

/** Retries once after a clock-skew error, from which the SDK corrects its clock. The refused request had no effect. */
async function withClockSkewRetry<T>(send: () => Promise<T>): Promise<T> {
  try {
    return await send();
  } catch (error) {
    if (!isRefusedForDate(error as SdkError)) throw error;
    return send();
  }
}

function isRefusedForDate({ name, message }: SdkError): boolean {
  return (
    /^Request(TimeTooSkewed|Expired|InTheFuture)/.test(name) || /Signature (expired|not yet current)/.test(message)
  );
}

function resourceOf({ Bucket, QueueUrl, FunctionName }: Request, { stage, aws }: Settings): string {
  if (Bucket !== undefined) return `the bucket ${Bucket}`;
  if (QueueUrl) return `the queue ${QueueUrl.split('/').at(-1)}`;
  return FunctionName ? `the function ${FunctionName}` : `the stack ${stackName(stage)} in ${aws.region}`;
}

function explain(
  error: SdkError,
  what: string,
  permission: string,
  { stage, regionSource, signIn, aws }: Settings,
): StackError {
  const { name, code = '', message, $metadata } = error;
  const other = (sentence: string): StackError => new StackError('other', sentence);
  if (isThrottling(error)) return other(`AWS kept throttling requests to ${what}. Try again later.`);
  if (isRefusedForDate(error)) return other("AWS refused a request for its date. Set this machine's clock right.");
  if (/AccessKeyId|ClientTokenId|Signature|ExpiredToken|InvalidToken|UnrecognizedClient/.test(name)) {
    const refused = `The AWS credentials are wrong or have expired: ${reasonFor(error)}`;
    return other(signIn ? `${refused} You signed in with ${signIn.source.name}. ${signIn.source.advice}` : refused);
  }
  if (/NoSuchBucket|InvalidBucketName|ResourceNotFound|QueueDoesNotExist/.test(name)) {
    return new StackError('missing', `Could not find ${what}.`);
  }
  if (name === 'ValidationError') {
    return new StackError('missing', `Could not find ${what}: check --stage and --region, or deploy it.`);
  }
  if ($metadata?.httpStatusCode === 403 || /AccessDenied/.test(name)) {
    const denied = `These AWS credentials may not use ${what}: they need ${permission}.`;
    if (regionSource !== NO_REGION_CHOSEN) return new StackError('denied', denied);
    const guess = `No region was chosen, and some accounts may not use ${aws.region}, so try --region with your own.`;
    return new StackError('denied', `${denied} ${guess}`);
  }
  if ($metadata?.httpStatusCode === 407) {
    return other('The proxy wants a user and a password: put them in HTTPS_PROXY.');
  }
  if (isUnknownAuthority(error)) return other(`Could not reach ${what}: ${reasonFor(error)} ${CA_BUNDLE_ADVICE}`);
  if (name === 'TimeoutError' || /^E[A-Z_]+$/.test(code)) {
    const advice =
      stage === LOCAL.stage
        ? 'it is the local cloud, which "npm start" runs in a clone of late-for-work\'s repository'
        : 'check the network, any proxy and the endpoint';
    return other(`Could not reach ${what} (${code || 'timed out'}): ${advice}.`);
  }
  return other(`Could not use ${what}: ${message.split('\n')[0]}`);
}
