import type { ProgramRun } from './row.ts';

/** What a page that was saved to a file carries, as JSON in its element "saved". */
export interface Saved {
  format: 1;
  name: string;
  /** The test's bytes, in base64. */
  test: string;
  program?: { name: string; verdict: ProgramRun['verdict']; printed: string };
}
