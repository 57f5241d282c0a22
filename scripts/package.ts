/** npm run package: writes, validates and tries what a deploy would send, offline. */
import { join } from 'node:path';
import { visible } from '../lib/base/quoting.ts';
import { printChanged } from '../lib/tools/cli/output/changes.ts';
import { EXIT_OK, onInterrupt, runCommand } from '../lib/tools/cli/output/exit.ts';
import { describeTarget } from '../lib/tools/client/settings.ts';
import { ROOT } from './bundle.ts';
import { readDeployOptions } from './deployment/options.ts';
import { withFittingAlarm } from './deployment/overdue.ts';
import { PackageFolder } from './deployment/package-folder.ts';
import { defaultParameters, vetBucketNames } from './deployment/parameters.ts';
import { accelerateUploads } from './deployment/template-edits.ts';
import { tryPackage } from './deployment/trial.ts';

process.env.AWS_EC2_METADATA_DISABLED = 'true';
onInterrupt(() => {}); // so that the temporary project is removed

await runCommand(async () => {
  const options = await readDeployOptions();
  if (options.dryRun) throw new Error('Only "npm run deploy" takes --dry-run. Packaging changes nothing on AWS.');
  const { stage, aws } = options.settings;
  const parameters = { ...defaultParameters(stage), ...options.parameters };
  vetBucketNames(stage, aws.region, parameters.bucketSuffix);
  // The deploy mends the alarm, once it knows the stack's settings. Here only a conflict within the flags can be known.
  if (options.parameters.regradeSchedule) {
    withFittingAlarm(parameters, options.parameters, () => {});
  }
  console.log(`Packaging ${describeTarget(options.settings)}.`);
  const packaged = new PackageFolder(options);
  await packaged.build();
  if (options.accelerate) packaged.editTemplate(accelerateUploads);
  await packaged.validate();
  await tryPackage(packaged);
  const folder = options.folder ?? join(ROOT, '.serverless');
  await packaged.copyTo(folder, (paths) => printChanged('Replaced', paths));
  console.log(`The package is in ${visible(folder)}.`);
  return EXIT_OK;
});
