import { Bucket } from '../../../lib/service/storage/bucket.ts';
import { s3Client } from '../../../lib/service/storage/clients.ts';
import { withStackErrors } from '../../../lib/tools/client/explain.ts';
import { planRemoval, remove } from '../../../lib/tools/client/remove.ts';
import { inputsAt } from '../../../lib/tools/client/typed-path.ts';

/** `remove NAME --yes` in the shape of a function, so that a drill can hold back its requests too. */
export function remover(endpoint, inputName, outputName) {
  const s3 = withStackErrors(s3Client({ endpoint }), { aws: {} });
  const buckets = { input: new Bucket(s3, inputName), output: new Bucket(s3, outputName) };
  return async ({ name, regrade }) => {
    const plan = await planRemoval(buckets, name, await inputsAt(buckets.input, name));
    for (const key of (await remove(buckets, plan)).toRegrade) regrade(key);
  };
}
