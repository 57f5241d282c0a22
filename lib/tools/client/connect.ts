import { CloudFormationClient, DescribeStacksCommand } from '@aws-sdk/client-cloudformation';
import { GetBucketNotificationConfigurationCommand } from '@aws-sdk/client-s3';
import { excerpt } from '../../base/quoting.ts';
import { Bucket, type Buckets } from '../../service/storage/bucket.ts';
import { s3Client } from '../../service/storage/clients.ts';
import { withStackErrors } from './explain.ts';
import { type Settings, stackName, type Target } from './settings.ts';
import { StackError } from './stack-error.ts';

/** A client's connection to a stack. */
export interface Stack extends Buckets {
  settings: Settings;
  /** The template's outputs. It is empty where both buckets were named and nothing else is needed. */
  outputs: Record<string, string>;
}

export async function connect(target: Target, settings: Settings, needs: 'buckets' | 'outputs'): Promise<Stack> {
  await settings.aws.credentials(); // prompt for any MFA code before a progress bar starts
  const named = needs === 'buckets' && target.inputBucket && target.outputBucket;
  const outputs = named ? {} : await stackOutputs(settings);
  const s3 = withStackErrors(s3Client({ ...settings.aws, followRegionRedirects: true }), settings);
  const bucket = (given: string | undefined, output: string): Bucket => {
    const own = outputs[output];
    if (given && own && given !== own) {
      const whose = `The stack ${stackName(settings.stage)} uses the bucket ${own}, not ${excerpt(given, 63)}.`;
      throw new Error(`${whose} Leave that flag out, or choose the bucket's own stack with --stage.`);
    }
    if (given ?? own) return new Bucket(s3, given ?? own);
    throw new Error(`The stack ${stackName(settings.stage)} has no buckets: its deploy failed or has not finished.`);
  };
  const input = bucket(target.inputBucket, 'InputBucketName');
  const output = bucket(target.outputBucket, 'OutputBucketName');
  return { settings, outputs, input, output };
}

/** If both buckets were named and are not a pair, returns the start of a sentence that says so. */
export function whyNotOneStack({ input, output, outputs }: Stack): string | undefined {
  if (outputs.InputBucketName) return undefined;
  // A stack's two names differ only in that word, which its stage or its suffix may have too.
  const partners = [...input.name.matchAll(/-input/g)].map(
    ({ index }) => input.name.slice(0, index) + input.name.slice(index).replace('-input', '-output'),
  );
  if (partners.includes(output.name)) return undefined;
  return `${input.name} and ${output.name} are not the input and output of one stack`;
}

/**
 * For commands that wait for results.
 * @throws if both buckets were named, and no stack grades the input bucket into the output bucket.
 */
export async function refuseUnwatched(stack: Stack): Promise<void> {
  const { input, outputs, settings } = stack;
  if (outputs.InputBucketName) return;
  const mismatch = whyNotOneStack(stack);
  if (mismatch) throw new Error(`${mismatch}, so no result would come.`);
  try {
    const events = await input.client.send(new GetBucketNotificationConfigurationCommand({ Bucket: input.name }));
    // The local cloud sends its events by way of a queue.
    if (events.LambdaFunctionConfigurations?.length || events.QueueConfigurations?.length) return;
  } catch (error) {
    if (!(error instanceof StackError) || error.kind === 'missing') throw error;
    settings.user.tell(`Could not check that a stack watches ${input.name}. ${error.message}`);
    return;
  }
  throw new Error(`No stack watches the bucket ${input.name}, so no result would come. Deploy its stack first.`);
}

export function cloudFormation(settings: Settings): CloudFormationClient {
  return withStackErrors(new CloudFormationClient(settings.aws), settings);
}

async function stackOutputs(settings: Settings): Promise<Record<string, string>> {
  const client = cloudFormation(settings);
  const { Stacks } = await client.send(new DescribeStacksCommand({ StackName: stackName(settings.stage) }));
  return Object.fromEntries((Stacks?.[0].Outputs ?? []).map(({ OutputKey, OutputValue }) => [OutputKey, OutputValue]));
}
