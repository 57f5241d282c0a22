import { answerNameOf } from './world.js';

const answerIn = (text) => (text === undefined ? null : Number(text));

/** Watches every write of a drill, for an answer that a function replaces or removes without having recorded it first. */
export class RecordOracle {
  unrecorded = [];
  #output;
  /** By invocation: the changes that it has stored a record of, and the answers that it has created. */
  #memories = new Map();

  constructor(output) {
    this.#output = output;
  }

  /** Makes a call of the invocation `name` with `send`, and returns the response. */
  async during(name, call, send) {
    if (call.bucket !== this.#output.name || name.startsWith('remove')) return send();
    if (!this.#memories.has(name)) this.#memories.set(name, { recorded: new Set(), created: new Set() });
    const { recorded, created } = this.#memories.get(name);
    const before = (await this.#output.read(call.key))?.text;
    const response = await send();
    const after = (await this.#output.read(call.key))?.text;
    if (before === after) return response;

    if (call.key.startsWith('changes/')) {
      for (const change of JSON.parse(after).changes) {
        recorded.add(`answers/${answerNameOf(change.input)} from ${change.before.answer} to ${change.after.answer}`);
      }
    }
    if (!call.key.startsWith('answers/')) return response;
    const change = `${call.key} from ${answerIn(before)} to ${answerIn(after)}`;
    const isTakenBack = after === undefined && created.has(call.key);
    if (before === undefined) created.add(call.key);
    else if (!isTakenBack && !recorded.has(change)) this.unrecorded.push(change);
    return response;
  }
}
