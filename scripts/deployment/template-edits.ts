/** What a deploy changes in a package's template, besides its settings. */
import type { Yaml } from '../local-cloud/template.ts';
import { withinLimit } from '../local-cloud/wiring.ts';

/**
 * A package from an earlier release may guard the buckets less than the stack does. The buckets outlast any build, so
 * they keep their old versions, and their policies stay when the stack goes.
 */
export function keepBucketGuards(template: Yaml, deployed: Yaml): void {
  for (const id of ['InputBucket', 'OutputBucket', 'WorkBucket']) {
    if (isVersioned(deployed, id) && !isVersioned(template, id)) {
      const { VersioningConfiguration, LifecycleConfiguration } = deployed.Resources[id].Properties;
      Object.assign(template.Resources[id].Properties, { VersioningConfiguration, LifecycleConfiguration });
    }
    const { DeletionPolicy, UpdateReplacePolicy } = deployed.Resources[`${id}Policy`] ?? {};
    const policy = template.Resources[`${id}Policy`];
    policy.DeletionPolicy ??= DeletionPolicy;
    policy.UpdateReplacePolicy ??= UpdateReplacePolicy;
  }
}

/** The logical ID that the framework gives the function with this key in serverless.yml. */
export function functionId(key: string): string {
  return `${key[0].toUpperCase()}${key.slice(1)}LambdaFunction`;
}

/** `functions` are as serverless.yml has them, with the memory that each would like. */
export function limitMemory({ Resources }: Yaml, functions: Yaml, limit: string): void {
  for (const [key, { memorySize }] of Object.entries<Yaml>(functions)) {
    Resources[functionId(key)].Properties.MemorySize = withinLimit(memorySize, limit);
  }
  const budget = Resources.BudgetLambdaFunction?.Properties.Environment.Variables;
  if (budget) budget.API_MEMORY = String(Resources.ApiLambdaFunction.Properties.MemorySize);
}

export function isVersioned(template: Yaml, bucketId: string): boolean {
  return template.Resources[bucketId]?.Properties.VersioningConfiguration?.Status === 'Enabled';
}

/**
 * What the framework's `--aws-s3-accelerate` adds while it packages. Its `package` command does not take that flag, and
 * its `deploy` ignores the flag until the stack has this output.
 */
export function accelerateUploads({ Resources, Outputs }: Yaml): void {
  Resources.ServerlessDeploymentBucket.Properties.AccelerateConfiguration = { AccelerationStatus: 'Enabled' };
  Outputs.ServerlessDeploymentBucketAccelerated = { Value: true };
}
