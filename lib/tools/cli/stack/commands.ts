import { type Command, Option } from 'commander';
import { isNpmDryRun } from '../../../base/npm.ts';
import {
  answerEnding,
  destination,
  examples,
  reportFile,
  STRICT_HELP,
  seconds,
  url,
  wholeNumber,
} from '../arguments.ts';
import { runCommand } from '../output/exit.ts';

/** A throttled invocation backs off for up to 5 minutes, and may then run for 15. */
const RESULT_SECONDS = 1200;
/** The shard of a worker that died comes back after 90 minutes. */
const SHARD_SECONDS = 6000;
/** A new bucket's events can take about five minutes to start. */
export const CHECK_SECONDS = 600;

/** The commands that use a deployed stack or the local cloud. */
export function addStackCommands(program: Command): void {
  const add = (name: string, description: string, permissions: string[], ...uses: string[]): Command =>
    program
      .command(name)
      .description(description)
      .addHelpText(
        'after',
        ['\nPermissions:', 'cloudformation:DescribeStacks on the stack', ...permissions].join('\n  '),
      )
      .addHelpText('after', examples(...uses));

  withConnectionOptions(
    add(
      'push',
      'upload a batch to a stack, and wait for its results',
      [
        's3:ListBucket, s3:PutObject and s3:AbortMultipartUpload on the input bucket',
        's3:ListBucket and s3:GetObject on the output bucket',
        's3:DeleteObject on the input bucket, for --delete',
        's3:GetBucketNotification on the input bucket, if you name both buckets',
      ],
      'push round-1 --out answers',
      'push round.zip --local',
    )
      .argument('<PATH>', 'a folder, an archive (.zip, .tar, .tar.gz) or one test')
      .option('--out <DIR>', 'download the answers to this folder', destination)
      .option('--ext <ENDING>', 'with --out, save them with this ending, such as .out', answerEnding)
      .option('--report <FILE>', 'also write a report, as .html or .csv', reportFile)
      .option('--prefix <FOLDER>', "where it goes in the input bucket (default: a folder's own name)")
      .option('--delete', 'remove from that folder of the bucket what is no longer on disk')
      .option('--strict', STRICT_HELP)
      .addOption(dryRunOption('change nothing, and list what would be added, replaced and deleted'))
      .option('--timeout <SECONDS>', 'give up when no result has come for this long', seconds, RESULT_SECONDS),
  ).action((path, options) => runCommand(async () => (await import('./push.ts')).pushCommand(path, options)));

  withConnectionOptions(
    add(
      'status',
      'print the results that a stack has stored',
      ['s3:ListBucket and s3:GetObject on the input and output buckets'],
      'status round-1/ --out answers',
      'status --summary',
    )
      .argument('[PREFIX]', 'only the tests whose names start with this')
      .option('--out <DIR>', 'download the answers to this folder', destination)
      .option('--ext <ENDING>', 'with --out, save them with this ending, such as .out', answerEnding)
      .option('--report <FILE>', 'also write a report, as .html or .csv', reportFile)
      .option('--summary', 'print a row for each folder or archive, and then only the tests that need attention')
      .option('--wait', 'wait until no test is pending')
      .option(
        '--timeout <SECONDS>',
        'with --wait, give up when no result has come for this long',
        seconds,
        RESULT_SECONDS,
      ),
  ).action((prefix, options) => runCommand(async () => (await import('./status.ts')).statusCommand(prefix, options)));

  withConnectionOptions(
    add(
      'changes',
      'list the stored answers that were replaced or removed, newest first',
      ['s3:ListBucket and s3:GetObject on the output bucket'],
      'changes',
      'changes round-1/ --days 30',
    )
      .argument('[PREFIX]', 'only the tests whose names start with this')
      .option('--days <N>', 'how far to look back', wholeNumber(1, 10_000), 7),
  ).action((prefix, options) => runCommand(async () => (await import('./changes.ts')).changesCommand(prefix, options)));

  withConnectionOptions(
    add(
      'remove',
      'remove a folder, an archive or a file from a stack, with its answers and results',
      ['s3:ListBucket and s3:DeleteObject on the input and output buckets', 's3:GetObject on the output bucket'],
      'remove round-1',
      'remove --orphans --dry-run',
    )
      .argument('[PATH]', 'its whole name in the input bucket')
      .option('--orphans', 'remove only the outputs whose test or archive is gone')
      .option('--yes', 'do not ask first')
      .addOption(dryRunOption('change nothing, and list what would be removed')),
  ).action((path, options) => runCommand(async () => (await import('./remove.ts')).removeCommand(path, options)));

  withConnectionOptions(
    add(
      'regrade',
      'solve the stored tests again, and mend what differs',
      [
        'lambda:InvokeFunction on the regrade function',
        's3:ListBucket and s3:GetObject on the output bucket',
        's3:ListBucket on the input bucket, for a prefix that leads into an archive or starts with a slash',
        's3:ListBucket and s3:GetObject on the work bucket, to show runs that are under way',
      ],
      'regrade',
      'regrade --list',
      'regrade --show 20261225',
      'regrade round-1/ --dry-run --report report.html',
    )
      .argument('[PREFIX]', 'only the keys that start with this')
      .addOption(
        new Option('--list [N]', 'start nothing, and list the newest runs')
          .preset('14')
          .argParser(wholeNumber(1, 10_000))
          .conflicts(['show', 'report']),
      )
      .option(
        '--show [START]',
        'start nothing, and print the newest run whose name starts so; "full" is the newest real one of all tests',
      )
      .addOption(dryRunOption('mend nothing, and only report'))
      .option('--report <FILE>', "also download the run's report, as .html or .csv", reportFile)
      .option('--timeout <SECONDS>', 'stop waiting when the run has not moved for this long', seconds, SHARD_SECONDS),
  ).action((prefix, options) => runCommand(async () => (await import('./regrade.ts')).regradeCommand(prefix, options)));

  withConnectionOptions(
    add(
      'replay',
      "try again the work in a stack's failure queues",
      [
        'sqs:ReceiveMessage, sqs:DeleteMessage and sqs:GetQueueAttributes on both queues',
        'lambda:InvokeFunction on the upload and regrade functions',
      ],
      'replay --stage staging',
    ),
  ).action((options) => runCommand(async () => (await import('./replay.ts')).replayCommand(options)));

  withConnectionOptions(
    add(
      'check',
      'prove that a stack works, in a folder that is then removed',
      [
        's3:ListBucket, s3:PutObject and s3:DeleteObject on the input bucket',
        's3:ListBucket, s3:GetObject and s3:DeleteObject on the output bucket',
        'lambda:InvokeFunction on the regrade function',
        'sqs:GetQueueAttributes on both queues of failed work, to say whether they hold any',
      ],
      'check --local',
    ).option('--timeout <SECONDS>', 'fail a step that takes this long', seconds, CHECK_SECONDS),
  ).action((options) => runCommand(async () => (await import('./check.ts')).checkCommand(options)));
}

function dryRunOption(description: string): Option {
  const option = new Option('--dry-run', description);
  return isNpmDryRun() ? option.default(true) : option;
}

function withConnectionOptions(command: Command): Command {
  return command
    .option('--json', 'print the outcome as JSON')
    .option('--local', 'use the local cloud ("npm start" in a clone of the repository)')
    .option('--stage <STAGE>', 'the stack to use (default: prod)')
    .option('--input-bucket <NAME>', "in place of the stack's")
    .option('--output-bucket <NAME>', "in place of the stack's")
    .option('--profile <NAME>', 'the AWS profile')
    .option('--region <REGION>', 'the AWS region')
    .option('--endpoint-url <URL>', 'a server to use in place of AWS', url);
}
