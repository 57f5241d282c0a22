import { unlessThrown } from './thrown.ts';

/** Parses untrusted JSON into its fields. Returns an empty object if it does not parse. */
export function fieldsOf(text: string): Record<string, unknown> {
  return { ...unlessThrown(() => JSON.parse(text)) };
}
