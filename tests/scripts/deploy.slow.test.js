/** The real framework deploys to a stand-in for CloudFormation. */

import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import yauzl from 'yauzl';
import { zipOf } from '../../lib/tools/disk/write-files.ts';
import { ROOT } from '../../scripts/bundle.ts';
import { settingsIn, withSettings } from '../../scripts/deployment/stack-settings.ts';
import { readWiring } from '../../scripts/local-cloud/wiring.ts';
import { CloudFormation } from '../support/cloudformation.js';
import { filesIn, runScript, useFolders } from '../support/commands.js';
import { deferred } from '../support/deferred.js';
import { MFA_CODE, MFA_CONFIG, startTunnel, tokenService } from '../support/mfa-and-proxy.js';
import {
  LONGER_TRIP,
  MISREADS_CRLF,
  MISREADS_LARGE,
  MISREADS_LOOSE_CRLF,
  mutant,
  NEEDS_FINAL_NEWLINE,
  OVERFLOWS,
} from '../support/mutants.js';
import { startGroup } from '../support/npm.js';
import { useStack } from '../support/stack.js';
import { startTlsFront } from '../support/tls-front.js';
import { until } from '../support/until.js';

const newFolder = useFolders();
const stack = useStack();
const TEMPLATE = 'cloudformation-template-update-stack.json';
const THE_STACK = '--stack-name late-for-work-local --region eu-central-1 --profile judge';
const UNUSUAL = {
  alarmEmail: 'ops@example.com',
  apiRate: '2.5',
  apiBurst: '7',
  apiConcurrency: '3',
  apiDailyBudget: '2.5',
  memoryLimit: '3008',
  regradeSchedule: 'cron(0/15 20-2 * * ? *)',
  regradeOverdueHours: '48',
  regradeDeadlineMinutes: '90',
  regradeConcurrency: '20',
  bucketSuffix: '-contest1',
};
const flagsFor = (parameters) => Object.entries(parameters).flatMap((pair) => ['--param', pair.join('=')]);
const first = new CloudFormation('eu-central-1');
let template;
let deployed;
const ofType = (type) => Object.values(template.Resources).filter(({ Type }) => Type === type);

const config = `${MFA_CONFIG}[profile judge]\nregion=eu-central-1\naws_access_key_id=a\naws_secret_access_key=b\n`;
const home = newFolder({ config });
function environment() {
  const files = { AWS_CONFIG_FILE: join(home, 'config'), AWS_SHARED_CREDENTIALS_FILE: join(home, 'none') };
  const reach = { AWS_ENDPOINT_URL: stack.proxy.url, AWS_REGION: '', AWS_DEFAULT_REGION: '', AWS_CA_BUNDLE: '' };
  return { ...files, ...reach };
}
const run = (script, args, { env, input } = {}) =>
  runScript(script, args, { input, env: { ...environment(), ...env } });
const deploy = (args, options) =>
  run('scripts/deploy.ts', ['--stage', 'local', '--profile', 'judge', ...args], options);

/** A CloudFormation with the stack that the first deploy made. */
function existing(stackTemplate = template) {
  const cloudFormation = new CloudFormation('eu-central-1', stackTemplate);
  cloudFormation.code = new Map(first.code);
  stack.intercept = cloudFormation.handle;
  return cloudFormation;
}

beforeAll(async () => {
  stack.intercept = first.handle;
  deployed = await deploy(flagsFor(UNUSUAL));
  expect(deployed.code, deployed.stdout + deployed.stderr).toBe(0);
  template = first.template;
  await stack.cloud.idle(); // so that no test sees the calls of the regrade that it started
});

test("a deploy goes to the profile's region, checks the stack, starts a full regrade and says what to type", async () => {
  expect(deployed.stdout).toMatch(/^Deploying .*-local in eu-central-1 \(the region is from the profile "judge"\)/);
  expect(deployed.stdout).toMatch(
    /tests rightly[\s\S]*validator finds no error[\s\S]*ok +a dry regrade\nThe stack works/,
  );
  for (const fact of [
    stack.cloud.apiUrl,
    stack.input.name,
    stack.output.name,
    'status --stage local --profile judge',
  ]) {
    expect(deployed.stdout).toContain(fact);
  }
  expect(deployed.stdout).not.toContain('Alarms go to nobody');
  expect(deployed.stdout).toMatch(/The buckets are new[\s\S]*five[\s\S]*fifteen[\s\S]*RegradeOverdue .* an hour/);
  const report = await stack.json((await stack.json('regrades/latest.json')).report);
  expect(report).toMatchObject({ prefix: '', dryRun: false });
});

describe('a dry run', () => {
  /** Its output, once it is known to have only read from AWS. */
  async function dryRun(cloudFormation, args, env) {
    const calls = new Set();
    stack.intercept = (call) => {
      calls.add(new URLSearchParams(String(call.body)).get('Action') ?? `${call.method} ${call.url}`);
      return cloudFormation.handle(call);
    };
    const { code, stdout, stderr } = await deploy(args, { env });
    expect(code, stderr).toBe(0);
    expect(calls).toContain('DescribeStacks');
    const READS = /^(DescribeStacks|GetTemplate|GET \S+\/configuration)$/;
    expect([...calls].filter((call) => !READS.test(call))).toEqual([]);
    expect(stdout).toMatch(
      /^A dry run[\s\S]*tests rightly[\s\S]*validator finds no error[\s\S]*nothing was changed.\n$/,
    );
    return stdout;
  }
  const listed = (stdout, verb) =>
    [...stdout.matchAll(new RegExp(`^ {2}${verb} +(\\w+) \\(AWS::.*\\)(.*)`, 'gm'))].map(
      ([, id, fields]) => id + fields,
    );

  test('of a new stack lists its settings and every resource', async () => {
    const stdout = await dryRun(new CloudFormation('nowhere'), ['--dry-run', ...flagsFor(UNUSUAL)]);
    for (const [name, value] of Object.entries(UNUSUAL)) expect(stdout).toContain(`  ${name}: ${value}\n`);
    expect(listed(stdout, 'add')).toEqual(Object.keys(template.Resources).sort());
  });

  test('lists what would be added, changed and removed, by the package or by a setting', async () => {
    const older = structuredClone(template);
    delete older.Resources.ApiErrorsAlarm;
    delete older.Resources.WorkBucketPolicy.DeletionPolicy;
    older.Resources.JobQueue.Properties.DelaySeconds = 5;
    older.Resources.SpareTopic = { Type: 'AWS::SNS::Topic' };
    const given = flagsFor({ apiBurst: '8', alarmEmail: 'none', regradeSchedule: 'none' });
    const cloudFormation = existing(older);
    cloudFormation.code.set('late-for-work-local-upload', 'of another build');
    const stdout = await dryRun(cloudFormation, ['--dry-run', ...given]);
    expect(stdout).not.toContain('already has this code');
    expect(stdout).toContain('  apiRate: 2.5\n  apiBurst: from 7 to 8\n');
    expect(listed(stdout, 'add')).toEqual(['ApiErrorsAlarm']);
    expect(listed(stdout, 'change')).toEqual([
      'BudgetLambdaFunction: Environment',
      'HttpApiStage: DefaultRouteSettings',
      'JobQueue: DelaySeconds',
      'UploadLambdaFunction: Code',
      'WorkBucketPolicy: DeletionPolicy',
    ]);
    expect(listed(stdout, 'remove')).toEqual([
      'AlarmSubscription',
      'RegradeEventsRuleSchedule1',
      'RegradeLambdaPermissionEventsRuleSchedule1',
      'RegradeOverdueAlarm',
      'SpareTopic',
    ]);
  });

  test('of the same build, once the stack is at rest, lists no change', async () => {
    const cloudFormation = existing();
    cloudFormation.statuses = ['UPDATE_COMPLETE_CLEANUP_IN_PROGRESS', 'UPDATE_COMPLETE'];
    const stdout = await dryRun(cloudFormation, ['--dry-run']);
    expect(stdout).toContain('The stack is in the state UPDATE_COMPLETE_CLEANUP_IN_PROGRESS. Waiting');
    expect(stdout).toContain('No resource differs from the stack.\nEvery deployed function already has this code.\n');
  });

  test('says so if it may not compare the code', async () => {
    const { handle } = existing();
    const denying = (call) => (call.key.endsWith('-api/configuration') ? call.fail(403) || true : handle(call));
    const stdout = await dryRun({ handle: denying }, ['--dry-run']);
    expect(listed(stdout, 'change')).toEqual(['ApiLambdaFunction: perhaps Code']);
    expect(stdout).toMatch(/could not be compared.* they need lambda:GetFunctionConfiguration/);
  });

  test('is also what "npm run deploy --dry-run" does, where npm keeps the flag', async () => {
    const cwd = newFolder({ 'package.json': JSON.stringify({ scripts: { deploy: 'env' } }) });
    const printed = execFileSync('npm', ['run', 'deploy', '--dry-run'], { cwd, encoding: 'utf8' });
    const [, name, value] = /^(npm_config_dry.*)=(.*)/m.exec(printed);
    await dryRun(new CloudFormation('eu-central-1', template), [], { [name]: value });
  });
});

test('one line of serverless.yml gives every role a boundary, and one tags the stack', async () => {
  const edited = readFileSync('serverless.yml', 'utf8').replace(/# (?=PermissionsBoundary:|stackTags:)/g, '');
  const checkout = newFolder({ 'serverless.yml': edited, node_modules: { link: join(ROOT, 'node_modules') } });
  for (const name of ['package.json', 'dist', 'lib', 'scripts'])
    cpSync(name, join(checkout, name), { recursive: true });
  const cloudFormation = existing();
  const script = relative(ROOT, join(checkout, 'scripts/deploy.ts'));
  const { code, stdout, stderr } = await run(script, ['--stage', 'local', '--profile', 'judge']);
  expect(code, stdout + stderr).toBe(0);
  const roles = Object.values(cloudFormation.template.Resources).filter(({ Type }) => Type === 'AWS::IAM::Role');
  expect(roles.map(({ Properties }) => Properties.PermissionsBoundary)).toEqual(
    Array(5).fill({ 'Fn::Sub': expect.stringMatching(/:policy\/your-boundary$/) }),
  );
  expect(cloudFormation.tags).toEqual({ STAGE: 'local', team: 'your-team' });
});

describe('the policy for deploying', () => {
  const actions = JSON.parse(readFileSync('docs/deploy-policy.json', 'utf8')).Statement.flatMap(({ Action }) => Action);
  const covers = (pattern, action) => new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(action);
  const CLIENTS = { apigateway: 'apigatewayv2', events: 'eventbridge', logs: 'cloudwatch-logs' };

  // PassRole is a permission with no operation of its own.
  test.each(actions.filter((action) => action !== 'iam:PassRole'))('has %s from the SDK', async (pattern) => {
    const [service] = pattern.split(':');
    const names = Object.keys(await import(`@aws-sdk/client-${CLIENTS[service] ?? service}`));
    expect(names.filter((name) => covers(`${pattern}Command`, `${service}:${name}`))).not.toEqual([]);
  });

  test.each(['ContinueUpdateRollback', 'CancelUpdateStack', 'RollbackStack'])(
    'allows %s, which frees a stuck stack',
    (action) => {
      expect(actions).toContain(`cloudformation:${action}`);
    },
  );

  test("allows the deploy's calls to CloudFormation, and names the service of each resource", () => {
    const calls = first.actions.filter(({ name }) => name !== 'GetCallerIdentity'); // which needs no permission
    expect(calls.filter(({ name }) => !actions.some((each) => covers(each, `cloudformation:${name}`)))).toEqual([]);
    const serviceOf = ({ Type }) => Type.split('::')[1].toLowerCase().replace('v2', '');
    expect(new Set(actions.map((action) => action.split(':')[0]))).toEqual(
      new Set(['cloudformation', ...Object.values(template.Resources).map(serviceOf)]),
    );
  });
});

describe('a later deploy', () => {
  test('changes only what it is given, and says so first', async () => {
    const cloudFormation = existing();
    const { stdout } = await deploy(flagsFor({ apiRate: 'default', alarmEmail: 'default', regradeSchedule: 'none' }));
    const changed = { apiRate: '10', alarmEmail: 'none', regradeSchedule: 'none' };
    expect(settingsIn(cloudFormation.template, 'local')).toEqual({ ...UNUSUAL, ...changed });
    expect(stdout.match(/^ {2}\w+: from .*/gm)).toEqual([
      '  alarmEmail: from ops@example.com to none',
      '  apiRate: from 2.5 to 10',
      '  regradeSchedule: from cron(0/15 20-2 * * ? *) to none',
    ]);
    expect(stdout).toContain('Alarms go to nobody');
    expect(stdout).not.toMatch(/fifteen|an hour/);
    const { Conditions, Resources } = cloudFormation.template;
    expect(Conditions.HasSchedule).toEqual({ 'Fn::Not': [{ 'Fn::Equals': ['none', 'none'] }] });
    expect(
      Object.keys(Resources)
        .filter((id) => Resources[id].Condition === 'HasSchedule')
        .sort(),
    ).toEqual(['RegradeEventsRuleSchedule1', 'RegradeLambdaPermissionEventsRuleSchedule1']);
    expect(Conditions[Resources.RegradeOverdueAlarm.Condition]['Fn::And']).toContainEqual({ Condition: 'HasSchedule' });
  });

  test('leaves an endpoint closed that is over its budget, and still passes its check and starts a regrade', async () => {
    const { metrics, functions, apiUrl } = stack.cloud;
    onTestFinished(() => {
      metrics.clear();
      return functions.budget.invoke({});
    });
    metrics.put('AWS/ApiGateway Count ApiId=HttpApi', 1e9);
    existing();
    const { code, stdout } = await deploy(flagsFor({ apiRate: '5', apiDailyBudget: 'none' }));
    expect(code).toBe(0);
    expect(stdout).toMatch(/stays closed until midnight[\s\S]*skipped the endpoint[\s\S]*Started a full regrade/);
    expect(stdout).not.toContain('rollback');
    expect(stdout).toContain('--param apiDailyBudget=1');
    expect((await fetch(`${apiUrl}/health`)).status).toBe(429);
  });

  test("that Lambda refuses for its memory prints a command that fits the account's limit", async () => {
    const cloudFormation = existing();
    cloudFormation.memoryLimit = 512;
    cloudFormation.afterRollback = [...Array(3).fill('UPDATE_ROLLBACK_IN_PROGRESS'), 'UPDATE_ROLLBACK_COMPLETE'];
    const refused = await deploy(flagsFor({ regradeSchedule: 'rate(7 days)' }));
    expect(refused.code).toBe(2);
    expect(refused.stdout).toMatch(/Waiting[\s\S]*ROLLBACK_COMPLETE, so you can deploy again[\s\S]*at most 512 MB/);
    const [, flags] = /^ {2}npm run deploy -- (.*)/m.exec(refused.stdout);
    const words = execFileSync('sh', ['-c', `printf '%s\\n' ${flags}`], { encoding: 'utf8' })
      .trim()
      .split('\n');
    const { code, stdout } = await run('scripts/deploy.ts', words);
    expect(code).toBe(0);
    expect(stdout).toContain('regradeOverdueHours: from 48 to none');
    const { Resources } = cloudFormation.template;
    expect(settingsIn(cloudFormation.template, 'local')).toMatchObject({
      memoryLimit: '512',
      regradeSchedule: 'rate(7 days)',
    });
    expect(Resources.BudgetLambdaFunction.Properties).toMatchObject({
      MemorySize: 256,
      Environment: { Variables: { API_MEMORY: '512' } },
    });
  });

  test('that gets SIGTERM ends the framework too', async () => {
    const cloudFormation = existing();
    const args = ['scripts/run.js', 'deploy', '--stage', 'local', '--profile', 'judge'];
    const group = startGroup([process.execPath, ...args], environment());
    await signalAtUpdate(group, cloudFormation);
    expect(group.child.exitCode).toBe(143);
  });

  test('stops, with the framework, when npm gets SIGTERM', async () => {
    const cloudFormation = existing();
    const args = ['run', 'deploy', '--', '--stage', 'local', '--profile', 'judge'];
    await signalAtUpdate(startGroup(['npm', ...args], environment()), cloudFormation);
  });

  /** Signals the group's first process alone while the framework waits for UpdateStack, and sees all of them end. */
  async function signalAtUpdate(group, cloudFormation) {
    const isUpdating = deferred();
    stack.intercept = (call) => {
      if (!call.body.includes('Action=UpdateStack')) return cloudFormation.handle(call);
      isUpdating.resolve();
      return new Promise(() => {});
    };
    await isUpdating.promise;
    group.child.kill('SIGTERM');
    await until(() => group.isClosed);
    expect(group.printed).toContain('If CloudFormation has begun to change the stack, it will go on');
  }

  test('waits for a change that is under way, and keeps the settings that it leaves', async () => {
    const cloudFormation = existing();
    cloudFormation.statuses = [
      'UPDATE_IN_PROGRESS',
      ...Array(2).fill('UPDATE_ROLLBACK_IN_PROGRESS'),
      'UPDATE_ROLLBACK_COMPLETE',
      'UPDATE_ROLLBACK_COMPLETE',
    ];
    const inFlux = withSettings(template, 'local', { ...UNUSUAL, apiBurst: '99' });
    stack.intercept = (call) => {
      if (call.body.includes('Action=GetTemplate') && cloudFormation.statuses.length > 1)
        cloudFormation.template = inFlux;
      return cloudFormation.handle(call);
    };
    const { code, stdout, stderr } = await deploy([]);
    expect(code, stderr).toBe(0);
    expect(stdout.match(/(?<=state )\w+(?=\. Waiting)/g)).toEqual([
      'UPDATE_IN_PROGRESS',
      'UPDATE_ROLLBACK_IN_PROGRESS',
    ]);
    expect(stdout).toContain(`  aws cloudformation cancel-update-stack ${THE_STACK}\n`);
    expect(settingsIn(cloudFormation.template, 'local')).toEqual(UNUSUAL);
  });

  test.each([
    ['UPDATE_ROLLBACK_FAILED', [], `aws cloudformation continue-update-rollback ${THE_STACK}`],
    ['ROLLBACK_COMPLETE', ['--dry-run'], `aws cloudformation delete-stack ${THE_STACK}`],
  ])('to a stack in the state %s, with %j, sends nothing and says what to type', async (status, args, command) => {
    const cloudFormation = existing();
    cloudFormation.statuses = [status];
    const { code, stdout, stderr } = await deploy(args);
    expect(code).toBe(2);
    expect(stdout).toContain(`\n  ${command}\n`);
    expect(stderr).toContain(`Nothing was deployed, because the stack is in the state ${status}.`);
    expect(cloudFormation.objects.size).toBe(0);
  });

  test('whose rollback fails waits to see that, and does not invite another try', async () => {
    const cloudFormation = existing();
    cloudFormation.rollsBack = true;
    cloudFormation.afterRollback = ['UPDATE_ROLLBACK_IN_PROGRESS', 'UPDATE_ROLLBACK_FAILED'];
    const { code, stdout } = await deploy([]);
    expect(code).toBe(2);
    expect(stdout).toMatch(/ROLLBACK_IN_PROGRESS. Waiting[\s\S]*ROLLBACK_FAILED[\s\S]*continue-update-rollback/);
    expect(stdout).not.toContain('you can deploy again');
  });

  test("trusts a profile's ca_bundle through a proxy, and has the framework trust it too", async () => {
    const tunnel = await startTunnel();
    const secure = await startTlsFront(stack.proxy.url, newFolder());
    onTestFinished(tunnel.close);
    onTestFinished(secure.close);
    const cloudFormation = existing();
    const env = {
      AWS_CONFIG_FILE: join(newFolder({ config: `${config}ca_bundle=${secure.certificate}\n` }), 'config'),
      AWS_ENDPOINT_URL: `https://127.0.0.1:${secure.port}`,
      HTTPS_PROXY: tunnel.url,
    };
    const { code, stdout, stderr } = await deploy([], { env });
    expect(code, stdout + stderr).toBe(0);
    expect(cloudFormation.actions.map(({ name }) => name)).toContain('UpdateStack');
    expect([...tunnel.targets]).toEqual([`127.0.0.1:${secure.port}`]);
  });

  test('tells of a failed sign-in before it packages', async () => {
    const { code, stdout, stderr } = await run('scripts/deploy.ts', ['--profile', 'jugde']);
    expect(code).toBe(2);
    expect(stdout).toMatch(/^Deploying .*\n$/);
    expect(stderr).toMatch(/^There is no AWS profile named "jugde"/);
  });

  test('goes on where the account may not look in us-east-1, and names the region if that is where it went', async () => {
    const cloudFormation = new CloudFormation('nowhere');
    stack.intercept = (call) =>
      call.signed?.region === 'us-east-1' && !call.bucket ? call.fail(403) || true : cloudFormation.handle(call);
    expect((await deploy([])).stdout).toMatch(/may not look for an older .* in us-east-1[\s\S]*The stack is new/);
    expect((await run('scripts/deploy.ts', ['--stage', 'local'])).stderr).toMatch(/No region was chosen.*--region/);
  });

  test('refuses to swap the buckets', async () => {
    const cloudFormation = existing();
    const { code, stderr } = await deploy(flagsFor({ bucketSuffix: 'default' }));
    expect(code).toBe(2);
    expect(stderr).toContain("would swap the stack's buckets, such as late-for-work-local-input-contest1");
    expect(cloudFormation.objects.size).toBe(0);
  });

  describe('whose check fails', () => {
    async function deployFailing(cloudFormation) {
      const invoked = [];
      stack.intercept = (call) => {
        if (call.key.includes('-regrade/invocations')) invoked.push(call.key);
        const isAnswer = call.method === 'PUT' && call.key.startsWith('answers/');
        return isAnswer ? call.fetch(Buffer.from('12\n')).then(call.reply) : cloudFormation.handle(call);
      };
      const { code, stdout } = await deploy([]);
      expect(code).toBe(1);
      expect(invoked).toEqual([]);
      return stdout;
    }

    /** The first deploy's stack and build, and then so many builds that did not pass. */
    function afterFailures(count) {
      const cloudFormation = existing();
      cloudFormation.objects = new Map(first.objects);
      for (let i = 1; i <= count; i++) {
        const time = new Date(timestampOf(template) + i);
        const folder = `serverless/late-for-work/local/${time.getTime()}-${time.toISOString()}`;
        cloudFormation.objects.set(`${folder}/api.zip`, {});
      }
      return cloudFormation;
    }
    const timestampOf = ({ Resources }) => Number(/\d{13}/.exec(Resources.ApiLambdaFunction.Properties.Code.S3Key));

    test('starts no regrade, and gives a command that goes back to the last build that passed', async () => {
      const cloudFormation = afterFailures(2);
      await deployFailing(cloudFormation);
      const [, command] = /^ {2}npx serverless (.*)/m.exec(await deployFailing(cloudFormation));
      expect(command).toContain(`rollback --timestamp ${timestampOf(template)} --stage local --region eu-central-1`);
      expect(cloudFormation.template).not.toEqual(template);
      const { code, stderr } = await run('node_modules/serverless/bin/serverless.js', command.split(' '));
      expect(code, stderr).toBe(0);
      expect(cloudFormation.template).toEqual(template);
    });

    test('says that there is no build to go back to once the framework has deleted it', async () => {
      const stdout = await deployFailing(afterFailures(4));
      expect(stdout).toContain('There is no build to go back to');
      expect(stdout).not.toContain('rollback');
    });
  });

  test("with --aws-s3-accelerate turns that on for the framework's bucket", async () => {
    const cloudFormation = existing();
    expect((await deploy(['--aws-s3-accelerate'])).code).toBe(0);
    const { Resources, Outputs } = cloudFormation.template;
    expect(Resources.ServerlessDeploymentBucket.Properties.AccelerateConfiguration.AccelerationStatus).toBe('Enabled');
    expect(Outputs.ServerlessDeploymentBucketAccelerated).toEqual({ Value: true });
    const refused = await deploy(['--aws-s3-accelerate', '--region', 'cn-north-1']);
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('no transfer acceleration') });
  });

  test('asks for an MFA code once, and goes through the proxy', async () => {
    const tunnel = await startTunnel();
    onTestFinished(tunnel.close);
    const cloudFormation = existing();
    const sts = tokenService();
    stack.intercept = (call) => sts(call) ?? cloudFormation.handle(call);
    // Nothing listens at this address, so only the tunnel gets a call through.
    const endpoint = stack.proxy.url.replace('127.0.0.1', '127.0.0.2');
    const env = { AWS_ENDPOINT_URL: endpoint, HTTP_PROXY: tunnel.url, NO_PROXY: '127.0.0.1' };
    const args = ['--stage', 'local', '--profile', 'guarded'];
    const { code, stdout, stderr } = await run('scripts/deploy.ts', args, { env, input: `${MFA_CODE}\n` });
    expect(code, stdout + stderr).toBe(0);
    expect((stdout + stderr).match(/MFA code/g)).toHaveLength(1);
    expect(cloudFormation.actions).toContainEqual(expect.objectContaining({ name: 'UpdateStack', key: 'session' }));
    expect([...tunnel.targets]).toContain(new URL(endpoint).host);
  });

  test('has the framework obey NO_PROXY too', async () => {
    existing();
    const env = { HTTP_PROXY: 'http://127.0.0.1:9', HTTPS_PROXY: 'http://127.0.0.1:9', NO_PROXY: '127.0.0.1' };
    expect((await deploy([], { env })).code).toBe(0);
  });

  test('stops where the stage exists only in the region that release 0.1.0 chose', async () => {
    stack.intercept = new CloudFormation('us-east-1').handle;
    const { code, stderr } = await deploy([]);
    expect(code).toBe(2);
    expect(stderr).toMatch(/nothing was deployed.*--region us-east-1.*--region eu-central-1/);
  });

  test.each(['us-gov-west-1', 'cn-north-1'])('in %s asks no other region for the stack', async (region) => {
    const cloudFormation = new CloudFormation('us-east-1');
    stack.intercept = cloudFormation.handle;
    const { stdout } = await run('scripts/deploy.ts', ['--stage', 'local'], { env: { AWS_DEFAULT_REGION: region } });
    expect(stdout).toContain('The stack is new');
    expect(new Set(cloudFormation.actions.map((action) => action.region))).toEqual(new Set([region]));
  });
});

describe('a package', () => {
  let made;
  /** A copy that is as another machine would have it, under a name that the framework takes for its own folder. */
  async function copyOfPackage() {
    if (!made) {
      made = newFolder({ 'notes.txt': 'mine' });
      const args = ['--stage', 'local', '--profile', 'judge', '--package', made, '--param', 'apiBurst=8'];
      expect(await run('scripts/package.ts', args)).toMatchObject({ code: 0 });
    }
    const folder = join(newFolder(), 'release.serverless');
    cpSync(made, folder, { recursive: true });
    return folder;
  }
  const edit = (file, from, to) => writeFileSync(file, readFileSync(file, 'utf8').replace(from, to));

  test("is deployed as it was validated, with its parameters, the deploy's and the stack's, and is left as it is", async () => {
    const folder = await copyOfPackage();
    edit(join(folder, TEMPLATE), 'answered with a 5xx', 'is marked');
    const before = filesIn(folder);
    const cloudFormation = existing();
    expect((await deploy(['--package', folder, '--param', 'apiRate=4'])).code).toBe(0);
    expect(cloudFormation.template.Resources.ApiErrorsAlarm.Properties.AlarmDescription).toContain('is marked');
    expect(settingsIn(cloudFormation.template, 'local')).toEqual({ ...UNUSUAL, apiBurst: '8', apiRate: '4' });
    expect(filesIn(folder)).toEqual(before);
    expect(before['notes.txt']).toBe('mine');
  });

  test('from an earlier release keeps what guards the buckets, and names what it removes', async () => {
    const folder = await copyOfPackage();
    const older = JSON.parse(readFileSync(join(folder, TEMPLATE), 'utf8'));
    const { InputBucket, InputBucketPolicy } = older.Resources;
    delete InputBucket.Properties.VersioningConfiguration;
    InputBucket.Properties.LifecycleConfiguration.Rules.pop();
    delete InputBucketPolicy.DeletionPolicy;
    delete older.Resources.ApiTrafficAlarm;
    writeFileSync(join(folder, TEMPLATE), JSON.stringify(older));
    const cloudFormation = existing();
    const { stdout } = await deploy(['--package', folder]);
    expect(stdout).toContain('remove  ApiTrafficAlarm');
    for (const id of ['InputBucket', 'InputBucketPolicy']) {
      expect(cloudFormation.template.Resources[id]).toEqual(template.Resources[id]);
    }

    existing(older);
    expect((await deploy([])).stdout).toContain('The input bucket now keeps replaced and deleted files');
  });

  test('is sent again after a rollback', async () => {
    const folder = await copyOfPackage();
    const cloudFormation = existing();
    cloudFormation.rollsBack = true;
    expect((await deploy(['--package', folder])).code).toBe(2);
    cloudFormation.rollsBack = false;
    expect((await deploy(['--package', folder])).code).toBe(0);
    expect(settingsIn(cloudFormation.template, 'local').apiBurst).toBe('8');
  });

  test('is not deployed as another stage, or with a mistake in it', async () => {
    const folder = await copyOfPackage();
    const cloudFormation = existing();
    expect((await run('scripts/deploy.ts', ['--package', folder])).stderr).toContain('for the stage local');
    edit(join(folder, 'late-for-work.json'), '"apiBurst": "8"', '"alarmEmail": "zoë@example.com"');
    expect((await deploy(['--package', folder])).stderr).toContain('must be plain ASCII');
    edit(join(folder, 'late-for-work.json'), 'zoë', 'zoe');
    edit(join(folder, TEMPLATE), 'VisibilityTimeout', 'VisibilityTimeOut');
    expect((await deploy(['--package', folder])).stderr).toMatch(/TimeOut[\s\S]*validator found the errors above/);
    expect(cloudFormation.objects.size).toBe(0);
  });

  test.each([
    ['api', 'overflows', OVERFLOWS, 'long-clean'],
    ['api', 'misreads large files', MISREADS_LARGE, 'over-contest-limit'],
    ['upload', 'refuses a file with no final newline', NEEDS_FINAL_NEWLINE, 'small-no-final-newline'],
    ['upload', 'gives a longer trip on large tests', LONGER_TRIP, 'long-clean'],
    ['upload', "misreads a spreadsheet's large files", MISREADS_LOOSE_CRLF, 'full-size-commas-and-crlf'],
    ['worker', 'misreads CRLF files', MISREADS_CRLF, 'long-crlf'],
  ])('whose %s function %s is not sent', async (id, _, edit, name) => {
    const folder = await copyOfPackage();
    const bundle = readFileSync((await mutant(id, newFolder(), [edit]))[id]);
    writeFileSync(
      join(folder, `${id}.zip`),
      await buffer(zipOf(new Map([[`dist/functions/${id}/index.cjs`, bundle]]))),
    );
    const cloudFormation = existing();
    const { code, stderr } = await deploy(['--package', folder]);
    expect(code).toBe(2);
    expect(stderr).toMatch(new RegExp(`The packaged function ${id} answers .* to the test ${name}.* nothing was sent`));
    expect(cloudFormation.actions).toEqual([]);
  });

  test('has each parameter wherever the framework itself would put it', async () => {
    const cwd = newFolder();
    for (const name of ['serverless.yml', 'dist/functions']) cpSync(name, join(cwd, name), { recursive: true });
    const args = ['package', '--stage', 'local', '--region', 'eu-central-1', ...flagsFor(UNUSUAL)];
    await runScript('node_modules/serverless/bin/serverless.js', args, { cwd });
    const comparable = (each) =>
      JSON.parse(JSON.stringify(each).replace(/\d{13}-[^/]+/g, ''), (_, value) =>
        typeof value === 'number' ? String(value) : value,
      );
    expect(comparable(template)).toEqual(
      comparable(JSON.parse(readFileSync(join(cwd, '.serverless', TEMPLATE), 'utf8'))),
    );
  });
});

test('packaging refuses --dry-run, rather than write a package in spite of it', async () => {
  const folder = newFolder();
  expect(await run('scripts/package.ts', ['--dry-run', '--package', folder])).toMatchObject({ code: 2 });
  expect(filesIn(folder)).toEqual({});
});

test('packaging refuses a wrong parameter at once', async () => {
  const refused = await run('scripts/package.ts', ['--param', 'regradeOverdueHours=200']);
  expect(refused).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(/^The parameter regradeO.*\n$/) });
});

test("each handler's file is in its zip, with nothing of the other functions", async () => {
  const functions = ofType('AWS::Lambda::Function');
  expect(functions).toHaveLength(5);
  for (const { Properties } of functions) {
    const zip = await yauzl.fromBufferPromise(first.objects.get(Properties.Code.S3Key).body);
    const names = [];
    for await (const { fileName } of zip.eachEntry()) names.push(fileName);
    const module = Properties.Handler.replace(/\.handler$/, '');
    expect(names).toContain(`${module}.cjs`);
    expect(names.filter((name) => !name.startsWith(module.replace(/index$/, '')))).toEqual([]);
  }
});

test('our buckets are private, encrypted, TLS-only and kept', () => {
  for (const id of ['InputBucket', 'OutputBucket', 'WorkBucket']) {
    const { DeletionPolicy, Properties } = template.Resources[id];
    expect(DeletionPolicy).toMatch(/^Retain/);
    expect(template.Resources[`${id}Policy`].DeletionPolicy).toBe(DeletionPolicy);
    expect(Object.values(Properties.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
    expect(Properties.BucketEncryption).toBeDefined();
    expect(template.Resources[`${id}Policy`].Properties.PolicyDocument.Statement).toMatchObject([
      { Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } },
    ]);
  }
});

test.each(['InputBucket', 'OutputBucket'])('the %s keeps old versions for 30 days', (id) => {
  const { VersioningConfiguration, LifecycleConfiguration } = template.Resources[id].Properties;
  expect(VersioningConfiguration.Status).toBe('Enabled');
  expect(LifecycleConfiguration.Rules[1].NoncurrentVersionExpiration).toEqual({ NoncurrentDays: 30 });
});

test('the output bucket sends its events to EventBridge', () => {
  const { NotificationConfiguration } = template.Resources.OutputBucket.Properties;
  expect(NotificationConfiguration).toEqual({ EventBridgeConfiguration: { EventBridgeEnabled: true } });
});

test('each function has a role of its own, none may write input, and the endpoint may only log', () => {
  const roles = ofType('AWS::Lambda::Function').map(({ Properties }) => Properties.Role['Fn::GetAtt'][0]);
  expect(new Set(roles).size).toBe(5);
  const { functions } = readWiring();
  expect(functions.api.statements.flatMap(({ Action }) => Action)).toEqual([
    'logs:CreateLogStream',
    'logs:PutLogEvents',
  ]);
  const statements = Object.values(functions).flatMap((each) => each.statements);
  const onInput = statements.filter(({ Resource }) => /-input|^\*$/.test(Resource)).flatMap(({ Action }) => Action);
  expect(new Set(onInput)).toEqual(new Set(['s3:ListBucket', 's3:GetObject', 'cloudwatch:GetMetricData']));
});

test('every trigger may invoke its function', () => {
  const granted = ofType('AWS::Lambda::Permission').map(
    ({ Properties: p }) => `${p.Principal} ${p.FunctionName['Fn::GetAtt'][0]}`,
  );
  expect(granted.sort()).toEqual([
    'apigateway.amazonaws.com ApiLambdaFunction',
    'events.amazonaws.com BudgetLambdaFunction',
    'events.amazonaws.com RegradeLambdaFunction',
    'events.amazonaws.com RegradeLambdaFunction',
    's3.amazonaws.com UploadLambdaFunction',
  ]);
});

test('deploy parameters reach the template', () => {
  expect(template.Resources).toMatchObject({
    AlarmSubscription: { Properties: { Endpoint: 'ops@example.com' } },
    RegradeEventsRuleSchedule1: { Properties: { ScheduleExpression: 'cron(0/15 20-2 * * ? *)' } },
    WorkerEventSourceMappingSQSJobQueue: { Properties: { ScalingConfig: { MaximumConcurrency: 20 } } },
    ApiLambdaFunction: { Properties: { ReservedConcurrentExecutions: 3 } },
    HttpApiStage: { Properties: { DefaultRouteSettings: { ThrottlingRateLimit: 2.5 } } },
    ApiTrafficAlarm: { Properties: { Threshold: 2.5 } },
  });
  expect(template.Outputs.AlarmTopicArn.Value).toEqual({ Ref: 'AlarmTopic' });
});
