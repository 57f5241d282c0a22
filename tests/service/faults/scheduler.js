import { EventEmitter, once } from 'node:events';
import { seeded } from '../../../lib/core/suite/random.ts';
import { RecordOracle } from './record-oracle.js';

export const CONTEXT = { functionName: 'test', getRemainingTimeInMillis: () => 900_000 };
const isWrite = (call) => call.method !== 'GET';

/**
 * Plays one seeded drill. Every request of every invocation is held, and the seed picks what happens next:
 * a request goes through or meets a fault, an event is delivered, or the user acts. A crashed invocation has
 * all its further requests refused, which to S3 is the same as its process dying.
 */
export class Scheduler {
  /** Deliveries that are due, in no order: { id, event() }. One that fails is due again. */
  due = [];
  /** What the user has yet to do, in order. */
  actions = [];
  /** What happened, for the message of a failure. */
  trace = [];
  /** May take over a call, by returning a function to use in place of `call.fetch` or the string 'crash'. */
  watch = () => undefined;
  /** If set, the user mostly waits to act until such a call is held, since a long drill seldom meets that race by chance. */
  awaitedCall = undefined;
  #running = [];
  #changes = new EventEmitter();

  constructor(lane, seed, faultsSeen) {
    this.lane = lane;
    this.recordOracle = new RecordOracle(lane.output);
    this.random = seeded(seed);
    this.faultsLeft = this.random(5);
    this.faultsSeen = faultsSeen;
  }

  pick = (items) => items[this.random(items.length)];

  note(fault) {
    this.faultsSeen.add(fault);
    this.trace.push(`! ${fault}`);
  }

  /** Events come at least once. */
  send(delivery) {
    this.due.push({ ...delivery });
    if (this.random(6) > 0) return;
    this.note('duplicate');
    this.due.push({ ...delivery });
  }

  async play() {
    for (let steps = 0; steps < 20_000; steps++) {
      while (this.#running.some(({ held }) => held.length === 0)) await once(this.#changes, 'change');
      const moves = this.#moves();
      if (moves.length === 0) return;
      let draw = this.random(moves.reduce((sum, [weight]) => sum + weight, 0));
      while (draw >= moves[0][0]) draw -= moves.shift()[0];
      await moves[0][1]();
    }
    throw new Error('The drill does not come to rest');
  }

  /** Each possible next step, with its weight. Some invocations dawdle before a write, to invite races. */
  #moves() {
    const free = (id) =>
      this.lane.slots.find((slot) => slot.id === id && !this.#running.some((each) => each.slot === slot));
    const startable = this.due.filter(({ id }) => free(id));
    const start = (delivery) => this.#start(delivery, free(delivery.id));
    const isHeld = this.#running.some(({ held }) => held.some(this.awaitedCall ?? isWrite));
    const [eager, idle] = this.awaitedCall ? [100, 1] : [25, 5];
    return [
      ...this.#running.map((each) => [each.dawdles && each.held.some(isWrite) ? 1 : 100, () => this.#release(each)]),
      ...(startable.length > 0 ? [[100, () => start(this.pick(startable))]] : []),
      ...(this.actions.length > 0 ? [[isHeld ? eager : idle, () => this.actions.shift()()]] : []),
    ];
  }

  #start(delivery, slot) {
    this.due.splice(this.due.indexOf(delivery), 1);
    const invocation = { slot, name: `${slot.id}${this.trace.length}`, held: [], dawdles: this.random(2) === 0 };
    const event = delivery.event();
    this.trace.push(`${invocation.name} starts with ${JSON.stringify(event)}`);
    this.#running.push(invocation);
    slot.onCall = (call) => {
      if (invocation.crashed) return call.fail(403);
      invocation.held.push(call);
      this.#changes.emit('change');
    };
    const succeeded = (value) => !value?.batchItemFailures?.length;
    slot
      .handler(event, CONTEXT)
      .then(succeeded, () => false)
      .then((ok) => {
        if (!ok) this.trace.push(`${invocation.name} fails`);
        if (!ok || invocation.crashed) this.due.push(delivery);
        this.#running.splice(this.#running.indexOf(invocation), 1);
        this.#changes.emit('change');
      });
  }

  async #release(invocation) {
    const { held, name, slot } = invocation;
    held.sort((a, b) => (a.url < b.url ? -1 : 1));
    const [call] = held.splice(this.random(held.length), 1);
    const watched = this.watch(call, slot.id);
    const fault = watched === 'crash' ? 'crash before a write' : this.#fault(call);
    const unsent = ['500', '503', 'crash before a write'].includes(fault);
    const response = unsent ? undefined : await this.recordOracle.during(name, call, watched ?? call.fetch);
    this.trace.push(
      `${name} ${call.sqs ?? `${call.method} ${call.url.split('&max-keys')[0]}`} ${response?.status ?? ''}`,
    );
    if (fault) this.note(fault);
    if (fault?.startsWith('crash')) {
      invocation.crashed = true;
      for (const each of [call, ...held.splice(0)]) each.fail(403);
    } else if (fault === 'cut body') call.cut(response);
    else if (fault) call.fail(Number.parseInt(fault, 10));
    else call.reply(response);
  }

  #fault(call) {
    if (this.faultsLeft === 0 || this.random(isWrite(call) ? 5 : 40) > 0) return undefined;
    this.faultsLeft--;
    if (!isWrite(call)) return this.pick(['500', '503', 'cut body', 'cut body']);
    return this.pick([
      '500',
      '503',
      '500 after a write',
      'crash before a write',
      'crash after a write',
      'crash after a write',
    ]);
  }
}
