/** npm run deploy: packages, tries, validates and deploys a stack, and then proves that it works. */

import { errorOf } from '../lib/base/thrown.ts';
import type { BudgetState } from '../lib/service/budget/enforce.ts';
import { EXIT_ERROR, EXIT_OK, onInterrupt, printError, runCommand } from '../lib/tools/cli/output/exit.ts';
import { runCheck } from '../lib/tools/cli/stack/check.ts';
import { CHECK_SECONDS } from '../lib/tools/cli/stack/commands.ts';
import { connect } from '../lib/tools/client/connect.ts';
import { invoke, invokeAsync } from '../lib/tools/client/invoke.ts';
import { describeTarget } from '../lib/tools/client/settings.ts';
import { lastCheckedBuild, markAsChecked } from './deployment/builds.ts';
import { describeSettings, settingsAfter } from './deployment/changes.ts';
import { compareCode } from './deployment/deployed-code.ts';
import { existingStack, refusedMemoryOver } from './deployment/existing-stack.ts';
import {
  afterFailure,
  afterMemoryRefusal,
  afterSuccess,
  FIRST_MINUTES,
  NEWLY_VERSIONED,
  NO_BUDGET,
  NOBODY_HEARS,
  OVER_BUDGET,
  OVERDUE_AT_FIRST,
  wayBack,
} from './deployment/next-steps.ts';
import { type DeployOptions, readDeployOptions } from './deployment/options.ts';
import { withFittingAlarm } from './deployment/overdue.ts';
import { PackageFolder } from './deployment/package-folder.ts';
import { vetBucketNames, vetDeployment } from './deployment/parameters.ts';
import { describeResources, resourcesIn } from './deployment/resources.ts';
import { describeAfterFailure } from './deployment/stack-status.ts';
import { accelerateUploads, isVersioned, keepBucketGuards } from './deployment/template-edits.ts';
import { tryPackage } from './deployment/trial.ts';

await runCommand(async () => {
  const forget = onInterrupt(() => {}); // so that the temporary project is removed
  const options = await readDeployOptions();
  const { settings } = options;
  console.log(`${options.dryRun ? 'A dry run for' : 'Deploying'} ${describeTarget(settings)}.`);
  await settings.aws.credentials(); // so that a failed sign-in is told before the slow steps
  const packaged = new PackageFolder(options);
  if (options.folder) packaged.copyFrom(options.folder);
  else await packaged.build();
  const given = { ...packaged.givenParameters(), ...options.parameters };
  vetDeployment(settings.stage, settings.aws.region, given); // an earlier release may have packaged what this one refuses
  await tryPackage(packaged);

  const before = await existingStack(options);
  const parameters = withFittingAlarm(settingsAfter(options, given, before), given, console.log);
  vetBucketNames(settings.stage, settings.aws.region, parameters.bucketSuffix);
  packaged.setParameters(parameters);
  packaged.editTemplate((template) => {
    if (before) keepBucketGuards(template, before.template);
    if (options.accelerate) accelerateUploads(template);
  });
  packaged.renew();
  await packaged.validate();
  // The framework removes the package once it has deployed it.
  const template = packaged.template();
  const build = packaged.folderInBucket();
  console.log(describeSettings(parameters, before));
  const codeChanges = before && (await compareCode(packaged.zips(), before.template, settings));
  console.log(describeResources(template, before?.template, codeChanges));
  if (options.dryRun) {
    console.log('That was a dry run, so nothing was changed.');
    return EXIT_OK;
  }
  await packaged.deploy().catch(async (error: Error) => {
    await adviseAfterFailure(options);
    throw error;
  });
  forget();
  if (!before) console.log(FIRST_MINUTES);
  else if (isVersioned(template, 'InputBucket') && !isVersioned(before.template, 'InputBucket')) {
    console.log(NEWLY_VERSIONED);
  }
  if (!before && resourcesIn(template).RegradeOverdueAlarm) console.log(OVERDUE_AT_FIRST);

  const stack = await connect(options.target, settings, 'outputs');
  if ('BudgetFunctionName' in template.Outputs) {
    // The deploy may have changed the throttle or the budget, and the schedule would take up to five minutes to notice.
    await invoke<BudgetState>(settings, stack.outputs.BudgetFunctionName, {}).then(
      ({ isOver }) => isOver && console.log(OVER_BUDGET),
      (error: Error) => printError(`The endpoint's budget may not be in force. ${error.message}`),
    );
  }

  console.log('\nChecking the stack:');
  const code = await runCheck(stack, { timeout: CHECK_SECONDS }).catch((error: Error) => {
    printError(error.message);
    return EXIT_ERROR;
  });
  if (code === EXIT_OK) {
    // An alarm mails only when its state changes, and the overdue alarm fires until a full regrade has finished.
    await invokeAsync(settings, stack.outputs.RegradeFunctionName, {});
    console.log(afterSuccess(options, stack));
    await markAsChecked(stack, build);
  } else {
    console.log(afterFailure(options));
    console.log(wayBack(options, await lastCheckedBuild(stack, build)));
  }
  if (parameters.alarmEmail === 'none') console.log(NOBODY_HEARS);
  if (parameters.apiDailyBudget === 'none') console.log(NO_BUDGET);
  return code;
});

/** It throws nothing, since the deploy's own fault is the one to end with. */
async function adviseAfterFailure(options: DeployOptions): Promise<void> {
  try {
    console.log(await describeAfterFailure(options));
    const megabytes = await refusedMemoryOver(options.settings).catch(() => undefined); // there may be no stack
    if (megabytes) console.log(afterMemoryRefusal(process.argv.slice(2), megabytes));
  } catch (error) {
    printError(`Could not find out what became of the stack. ${errorOf(error).message}`);
  }
}
