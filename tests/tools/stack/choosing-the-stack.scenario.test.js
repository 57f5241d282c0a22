import { beforeAll, expect, test } from 'vitest';
import { cli, useFolders } from '../../support/commands.js';
import { BATCH } from '../../support/small-batch.js';
import { useStack } from '../../support/stack.js';

const stack = useStack();
const newFolder = useFolders();

beforeAll(() => stack.upload(BATCH));

test.each(['status', 'regrade', 'check', 'replay'])("%s refuses a bucket that is not the stack's", async (command) => {
  expect(await stack.cli([command, '--input-bucket', 'other'])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(`uses the bucket ${stack.input.name}, not "other"`),
  });
});

test.each([
  [['status'], 'cloudformation:DescribeStacks', (call) => call.body.includes('DescribeStacks')],
  [['status'], 's3:ListBucket', (call) => call.url.includes('list-type')],
  [['status'], 's3:GetObject', (call) => call.key.startsWith('results/')],
  [['regrade'], 'lambda:InvokeFunction', (call) => call.key.startsWith('functions/')],
  [['replay'], 'sqs:ReceiveMessage', (call) => call.sqs === 'ReceiveMessage'],
  [['check'], 's3:PutObject', (call) => call.method === 'PUT'],
])('%j without %s says so in one sentence, and lists it in its help', async (args, permission, isDenied) => {
  stack.intercept = (call) => (call.signed.key === 'local' && isDenied(call) ? call.fail(403) || true : undefined);
  const { code, stderr } = await stack.cli(args);
  expect(code).toBe(2);
  expect(stderr).toMatch(new RegExp(`^These AWS .* they need ${permission}\\.\\n$`));
  const { program } = await import('../../../lib/tools/cli/program.ts');
  let help = '';
  const command = program.commands.find((each) => each.name() === args[0]);
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  expect(help).toContain(permission);
});

test("a command takes the profile's region, as a deploy does, and says so", async () => {
  const cwd = newFolder({
    config: '[profile judge]\nregion=eu-central-1\naws_access_key_id=a\naws_secret_access_key=b\n',
  });
  const env = { AWS_CONFIG_FILE: 'config', AWS_REGION: '', AWS_ENDPOINT_URL: stack.cloud.awsUrl };
  const { stderr } = await cli(['status', 'r/', '--stage', 'local', '--profile', 'judge'], { cwd, env });
  expect(stderr).toBe(
    'Using the stack late-for-work-local in eu-central-1 (the region is from the profile "judge").\n',
  );
});
