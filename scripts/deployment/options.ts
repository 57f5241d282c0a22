import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { isNpmDryRun } from '../../lib/base/npm.ts';
import { TERMINAL } from '../../lib/tools/cli/stack/terminal.ts';
import { type Settings, settingsFor, type Target } from '../../lib/tools/client/settings.ts';
import { COMMERCIAL_REGION, PARAMETERS, type Parameters, readParameters, vetDeployment } from './parameters.ts';

/** What to package or deploy. */
export interface DeployOptions {
  target: Target;
  settings: Settings;
  /** Those that were given. */
  parameters: Parameters;
  dryRun: boolean;
  minify: boolean;
  accelerate: boolean;
  /** Whether the user has typed an MFA code. */
  askedForCode(): boolean;
  /** A folder given with --package. */
  folder?: string;
  /** The framework's flags for each of its commands. */
  flags: Record<'package' | 'deploy', string[]>;
}

const TEXT_FLAG = { type: 'string' } as const;
const TOGGLE_FLAG = { type: 'boolean' } as const;
/** The framework's own flags, which are passed on. */
const SHARED = { verbose: TOGGLE_FLAG, debug: TEXT_FLAG, 'minify-template': TOGGLE_FLAG };
const DEPLOY_ONLY = { conceal: TOGGLE_FLAG, 'aws-s3-accelerate': TOGGLE_FLAG };
const DEPLOY_FLAGS = {
  stage: { ...TEXT_FLAG, short: 's' },
  region: { ...TEXT_FLAG, short: 'r' },
  package: { ...TEXT_FLAG, short: 'p' },
  param: { ...TEXT_FLAG, multiple: true },
  'dry-run': TOGGLE_FLAG,
  force: TOGGLE_FLAG, // every deploy is forced
  profile: TEXT_FLAG,
  'aws-profile': TEXT_FLAG,
  'endpoint-url': TEXT_FLAG,
  help: { ...TOGGLE_FLAG, short: 'h' },
  ...SHARED,
  ...DEPLOY_ONLY,
} as const;

const DEPLOY_HELP = `Usage: npm run deploy -- [FLAGS]    package, validate, deploy and check a stack
       npm run package -- [FLAGS]   only package and validate, offline

  --stage STAGE        the stack is late-for-work-STAGE (default: prod)
  --region REGION      by default AWS_REGION, the profile's, AWS_DEFAULT_REGION or us-east-1
  --profile NAME       the AWS profile
  --param NAME=VALUE   change a setting; NAME=default resets it. The stack keeps the others. They are
                       ${Object.keys(PARAMETERS).join(', ')}
  --package DIR        package: copy the package there; deploy: send the one that is there
  --dry-run            deploy: show the settings and the resources that would change, and stop
  --endpoint-url URL   a server to use in place of AWS

These are passed on to the Serverless framework:
  ${Object.keys({ ...SHARED, ...DEPLOY_ONLY })
    .map((name) => `--${name}`)
    .join(', ')}`;

/** Reads the command line, and refuses what AWS would. */
export async function readDeployOptions(): Promise<DeployOptions> {
  const { values } = parseArgs({ options: DEPLOY_FLAGS });
  if (values.help) {
    console.log(DEPLOY_HELP);
    process.exit(0);
  }
  const { stage = 'prod', region, param = [], 'endpoint-url': endpointUrl } = values;
  const target = {
    stage,
    region,
    endpointUrl,
    profile: values.profile ?? values['aws-profile'] ?? frameworkIdentity(stage),
  };
  let asked = false;
  const settings = await settingsFor(target, {
    tell: TERMINAL.tell,
    ask(question: string): Promise<string | undefined> {
      asked = true;
      return TERMINAL.ask(question);
    },
  });
  const parameters = readParameters(param, stage);
  vetDeployment(stage, settings.aws.region, parameters);
  const accelerate = values['aws-s3-accelerate'] ?? false;
  if (accelerate && !COMMERCIAL_REGION.test(settings.aws.region)) {
    throw new Error(`S3 has no transfer acceleration in ${settings.aws.region}. Leave out --aws-s3-accelerate.`);
  }
  if (endpointUrl) process.env.AWS_ENDPOINT_URL = endpointUrl;

  const passed = (flags: object): string[] =>
    Object.entries(values).flatMap(([name, value]) =>
      name in flags ? `--${name}${value === true ? '' : `=${value}`}` : [],
    );
  const shared = ['--stage', stage, '--region', settings.aws.region, ...passed(SHARED)];
  return {
    target,
    settings,
    parameters,
    // Without "--" before the flag, npm takes it for its own and still runs the script.
    dryRun: values['dry-run'] ?? isNpmDryRun(),
    minify: values['minify-template'] ?? false,
    accelerate,
    askedForCode: () => asked,
    folder: values.package && resolve(process.env.INIT_CWD ?? '.', values.package),
    flags: { package: shared, deploy: [...shared, ...passed(DEPLOY_ONLY)] },
  };
}

/** The framework also takes its account from variables that the SDK does not know, and both must use the same one. */
function frameworkIdentity(stage: string): string | undefined {
  const { env } = process;
  const staged = (name: string): string | undefined => env[`AWS_${stage.toUpperCase()}_${name}`];
  if (staged('PROFILE') || !staged('ACCESS_KEY_ID')) {
    return staged('PROFILE') || (env.AWS_PROFILE || env.AWS_ACCESS_KEY_ID ? undefined : env.AWS_DEFAULT_PROFILE);
  }
  for (const name of ['ACCESS_KEY_ID', 'SECRET_ACCESS_KEY', 'SESSION_TOKEN']) env[`AWS_${name}`] = staged(name) ?? '';
  env.AWS_PROFILE = '';
  return undefined;
}
