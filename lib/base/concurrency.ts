import { Slots } from './slots.ts';

/**
 * Maps with at most `limit` tasks under way. After a failure it starts no more, but waits for the rest
 * before it throws: Lambda freezes what is left pending, and a write must not land in a later invocation.
 */
export async function mapLimited<T, R>(
  items: readonly T[],
  limit: number,
  task: (item: T) => Promise<R>,
): Promise<R[]> {
  const slots = new Slots(limit);
  const results: R[] = [];
  const failures: unknown[] = [];
  const run = async (index: number): Promise<void> => {
    try {
      results[index] = await task(items[index]);
    } catch (error) {
      failures.push(error);
    }
    slots.give();
  };
  for (const index of items.keys()) {
    await slots.take();
    if (failures.length === 0) run(index);
    else slots.give();
  }
  await slots.take(limit); // waits for every task to finish
  if (failures.length > 0) throw failures[0];
  return results;
}

/** Like `Promise.all`, but waits for every task before it throws, for the same reason as `mapLimited`. */
export async function together<T extends unknown[]>(...tasks: { [K in keyof T]: T[K] | Promise<T[K]> }): Promise<T> {
  await Promise.allSettled(tasks);
  return Promise.all(tasks) as Promise<T>;
}
