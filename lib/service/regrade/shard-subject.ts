import { together } from '../../base/concurrency.ts';
import { mayPair } from '../../batch/grading/names/kinds.ts';
import { Downloads } from '../pipeline/downloads.ts';
import type { Finder } from '../pipeline/finder.ts';
import { etagsOf } from '../pipeline/listing.ts';
import { knownFromListing, readOutputs } from '../pipeline/outputs.ts';
import { outputKeys } from '../pipeline/ownership.ts';
import { affectsOutputs, planFamily } from '../pipeline/plan-family.ts';
import type { Subject } from '../pipeline/settle.ts';
import type { Bucket, Buckets } from '../storage/bucket.ts';

/** The listings that the families of one shard share. */
interface SharedListings {
  /** Serves each family's first listing. */
  recent: Finder;
  /** Serves each later listing. It never uses a page that was fetched before the call. */
  fresh(): Promise<Finder>;
  /** The ETags of the shard's outputs. The first plan skips its reads if they show all right or all missing. */
  outputs?: Map<string, string>;
}

/** Lists a family. `own` are its files that belong to this shard. */
export function shardSubject({ input, output }: Buckets, own: string[], shared: SharedListings): Promise<Subject> {
  const [key] = own;
  const downloads = new Downloads(input);
  const list = async (finder: Finder, etags?: Map<string, string>): Promise<Subject> => {
    const sources = (await finder.find(key)).filter((object) => mayPair(object.key) || own.includes(object.key));
    const present = sources.map((object) => object.key).filter((name) => own.includes(name));
    return {
      key,
      sources,
      async plan() {
        const toSolve = sources.filter((object) => affectsOutputs(object.key, own));
        const plan = planFamily(sources, await downloads.readings(sources, toSolve), present);
        const listed = etags && knownFromListing(plan.stages.flat(), etags);
        return { ...plan, stored: listed ?? (await readOutputs(output, outputKeys(present).flat())) };
      },
      listAgain: async () => list(await shared.fresh()),
    };
  };
  return list(shared.recent, shared.outputs);
}

/** The ETags of those outputs of these files that exist. */
export async function listOutputs(output: Bucket, names: string[]): Promise<Map<string, string>> {
  const [answers, results] = await together(...outputKeys(names).map((keys) => etagsOf(output, keys)));
  return new Map([...answers, ...results]);
}
