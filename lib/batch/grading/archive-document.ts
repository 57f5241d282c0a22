import type { Result, Sources } from './result.ts';
import type { ArchiveSummary } from './summary.ts';

/** What `archives/<archive>.json` holds. An archive that could not be read has one invalid result. */
export interface ArchiveDocument extends ArchiveSummary {
  /** The version of the archive that was graded. */
  sources: Sources;
  results: Result[];
}
