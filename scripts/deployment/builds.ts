/**
 * The builds in the framework's bucket, which keeps the last five, each in a folder. One that passed its check gets a
 * mark in its folder, so the mark is deleted along with the build.
 */
import { DescribeStackResourceCommand } from '@aws-sdk/client-cloudformation';
import { Bucket } from '../../lib/service/storage/bucket.ts';
import { cloudFormation, type Stack } from '../../lib/tools/client/connect.ts';
import { stackName } from '../../lib/tools/client/settings.ts';

const CHECKED_MARK = 'late-for-work-checked.json';

/** `folder` is as "serverless/late-for-work/prod/1798000000000-2026-12-23T04:26:40.000Z". */
export async function markAsChecked(stack: Stack, folder: string): Promise<void> {
  const builds = await buildsOf(stack);
  await builds.overwrite(`${folder}/${CHECKED_MARK}`, JSON.stringify({ format: 1 }));
}

/** The framework's timestamp for the newest of the builds beside that folder that passed its check. */
export async function lastCheckedBuild(stack: Stack, folder: string): Promise<string | undefined> {
  const prefix = folder.slice(0, folder.lastIndexOf('/') + 1);
  const builds = await buildsOf(stack);
  const marks = (await builds.list(prefix)).filter(({ key }) => key.endsWith(`/${CHECKED_MARK}`));
  return marks.at(-1)?.key.slice(prefix.length).split('-')[0];
}

async function buildsOf({ output, settings }: Stack): Promise<Bucket> {
  const request = { StackName: stackName(settings.stage), LogicalResourceId: 'ServerlessDeploymentBucket' };
  const { StackResourceDetail } = await cloudFormation(settings).send(new DescribeStackResourceCommand(request));
  return new Bucket(output.client, StackResourceDetail?.PhysicalResourceId ?? '');
}
