import { buffer } from 'node:stream/consumers';
import { mapLimited } from '../../lib/base/concurrency.ts';
import { zipOf } from '../../lib/tools/disk/write-files.ts';
import type { LocalFunction } from '../local-cloud/lambda.ts';
import { type Goal, printTable } from './print.ts';
import { regradeAll } from './regrade.ts';
import { smallPairs } from './small-tests.ts';
import { invoke, uploadEvent, withStack } from './stack.ts';

const STORED_PAIRS = 10_000;

/** The functions' own processor time on 10,000 small tests, which leaves out the local cloud's. */
export async function benchProcessorTime(): Promise<Goal[]> {
  const files = smallPairs(STORED_PAIRS);
  const rows = [['Function', 'Work', 'Processor time']];
  const measure = async (target: LocalFunction, work: string, run: () => Promise<unknown>): Promise<void> => {
    target.reset();
    await run();
    rows.push([target.spec.id, work, `${target.processorSeconds.toFixed(1)} s`]);
  };
  const checked = async (report: ReturnType<typeof regradeAll>): Promise<void> => {
    const { counts } = await report;
    if (counts.match !== STORED_PAIRS) throw new Error(`Wrong counts: ${JSON.stringify(counts)}`);
  };
  await withStack(async (stack) => {
    const { upload, worker } = stack.functions;
    await stack.put('tests.zip', await buffer(zipOf(files)));
    await measure(upload, 'a new zip', () => invoke(upload, uploadEvent('tests.zip')));
    await measure(worker, 'that zip, with nothing to mend', () => checked(regradeAll(stack)));
  });
  await withStack(async (stack) => {
    const { worker } = stack.functions;
    await mapLimited([...files], 16, ([name, text]) => stack.put(`a/${name}`, text));
    await measure(worker, 'loose pairs, with every output missing', () => checked(regradeAll(stack)));
    await measure(worker, 'loose pairs, with nothing to mend', () => checked(regradeAll(stack)));
  });
  printTable('Processor time for 10,000 pairs of 50 lights', rows);
  return [];
}
