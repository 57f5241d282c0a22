/** npm start: the local cloud, with the example batch sent through it. */

import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { IS_WINDOWS } from '../lib/base/platform.ts';
import { visible } from '../lib/base/quoting.ts';
import { errorOf } from '../lib/base/thrown.ts';
import { SAMPLES } from '../lib/core/suite/samples.ts';
import { ANSWERS } from '../lib/service/pipeline/keys.ts';
import { LOCAL } from '../lib/tools/client/settings.ts';
import { PARAMETERS, readParameters } from './deployment/parameters.ts';
import { type Cloud, startCloud } from './local-cloud/cloud.ts';
import { readWiring } from './local-cloud/wiring.ts';

const START_HELP = `Usage: npm start -- [FLAGS]

Runs the whole service on 127.0.0.1, with no AWS account.

  --data DIR           keep the buckets in this folder, so that they outlast a restart
  --api-port PORT      the endpoint's port (default: 3000)
  --aws-port PORT      the port of S3, SQS and Lambda (default: ${LOCAL.awsPort})
  --param NAME=VALUE   ${Object.keys(PARAMETERS).join(', ')}
  --verbose            print every log line, not only warnings and errors`;

try {
  const { values } = parseArgs({
    options: {
      'api-port': { type: 'string', default: '3000' },
      'aws-port': { type: 'string', default: String(LOCAL.awsPort) },
      data: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
      param: { type: 'string', multiple: true, default: [] },
      verbose: { type: 'boolean', default: false },
    },
  });
  if (values.help) {
    console.log(START_HELP);
    process.exit(0);
  }
  const data = values.data === undefined ? undefined : resolve(process.env.INIT_CWD ?? '.', values.data);
  const cloud = await startCloud({
    data,
    apiPort: port(values['api-port']),
    awsPort: port(values['aws-port']),
    wiring: readWiring(readParameters(values.param, LOCAL.stage)),
    log(source: string, line: string): void {
      if (values.verbose || !/^\{"(level":"INFO|_aws)"/.test(line)) console.log(`[${source}] ${visible(line)}`);
    },
  });
  // Ctrl-C can arrive twice, from the terminal and from npm, so the listeners stay.
  const signalled = new Promise((stop) => process.on('SIGINT', stop).on('SIGTERM', stop));
  signalled.then(cloud.stop).then(() => process.exit(0));
  await runExamples(cloud);
  console.log(nextSteps(cloud, data));
} catch (error) {
  console.error(errorOf(error).message);
  process.exit(2);
}

function port(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new Error(`"${text}" is not a port number.`);
  return Number(text);
}

async function runExamples({ input, output, idle }: Cloud): Promise<void> {
  if ((await input.page('', '', 1)).objects.length > 0) return; // kept from an earlier start
  console.log(`Uploading the examples to s3://${input.name}, and reading s3://${output.name}:\n`);
  for (const [name, text] of Object.entries(SAMPLES)) await input.overwrite(`examples/${name}.in`, text);
  await idle();
  for (const name of Object.keys(SAMPLES)) {
    const key = `${ANSWERS}examples/${name}.ans`;
    console.log(`  ${key.padEnd(48)}${(await output.read(key))?.text.trim() ?? 'missing'}`);
  }
}

function nextSteps({ apiUrl, awsUrl }: Cloud, data?: string): string {
  const local = awsUrl.endsWith(`:${LOCAL.awsPort}`) ? '--local' : `--local --endpoint-url ${awsUrl}`;
  return `
Open ${apiUrl} in a browser, or try these in another terminal:

  ${IS_WINDOWS ? 'curl.exe' : 'curl'} --data-binary "@examples/sample-1.in" ${apiUrl}/solve
  npx late-for-work push examples --out answers ${local}
  npx late-for-work status ${local}
  npx late-for-work regrade ${local}

${data ? `Objects are kept in ${visible(data)}.` : 'Objects are kept in memory, and are gone when this stops. --data DIR keeps them.'}
Ready: the endpoint is ${apiUrl}, and S3, SQS and Lambda are at ${awsUrl}. Ctrl-C stops it.`;
}
