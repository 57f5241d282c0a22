/** Whether a package's code is what the functions run now. Templates cannot say, as each deploy gives its zips new keys. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { GetFunctionConfigurationCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { withStackErrors } from '../../lib/tools/client/explain.ts';
import type { Settings } from '../../lib/tools/client/settings.ts';
import { StackError } from '../../lib/tools/client/stack-error.ts';
import type { Yaml } from '../local-cloud/template.ts';
import { functionId } from './template-edits.ts';

/** By the functions' logical IDs. An error is why Lambda did not say what a function runs. */
export type CodeChanges = Map<string, 'same' | 'changed' | StackError>;

/** `zips` has each zip's path, by its function's key in serverless.yml. */
export async function compareCode(zips: Map<string, string>, deployed: Yaml, settings: Settings): Promise<CodeChanges> {
  const lambda = withStackErrors(new LambdaClient(settings.aws), settings);
  const changes: CodeChanges = new Map();
  for (const [key, path] of zips) {
    const id = functionId(key);
    const FunctionName = deployed.Resources[id]?.Properties.FunctionName;
    if (!FunctionName) continue;
    const packaged = createHash('sha256').update(readFileSync(path)).digest('base64');
    try {
      const { CodeSha256 } = await lambda.send(new GetFunctionConfigurationCommand({ FunctionName }));
      changes.set(id, CodeSha256 === packaged ? 'same' : 'changed');
    } catch (error) {
      if (!(error instanceof StackError)) throw error;
      changes.set(id, error);
    }
  }
  return changes;
}
