import { SAMPLES } from '../../../lib/core/suite/samples.ts';
import { deferred } from '../../support/deferred.js';
import { CONTEXT } from './scheduler.js';

/** Invokes a function and holds it after so many requests, or at one that `hold` picks. The jobs that it sends are added to `jobs`. */
export async function invoke(slot, event, jobs, hold = Infinity, unreadable = null) {
  const held = deferred();
  const released = deferred();
  let made = 0;
  slot.onCall = async (call) => {
    if (call.key === unreadable) return call.fail(403);
    if (typeof hold === 'function' ? hold(call) : made++ >= hold) {
      held.resolve(true);
      await released.promise;
    }
    if (call.sqs) jobs.push(...JSON.parse(call.body).Entries.map(({ MessageBody }) => MessageBody));
    call.reply(await call.fetch());
  };
  const ended = slot.handler(event, CONTEXT).then(() => false);
  const finish = () => {
    released.resolve();
    return ended;
  };
  return { wasHeld: await Promise.race([held.promise, ended]), finish };
}

export async function storeWrongAnswer(lane) {
  await lane.clear();
  await lane.input.overwrite('a.in', SAMPLES['sample-1']);
  await lane.output.overwrite('answers/a.ans', '999\n');
}
