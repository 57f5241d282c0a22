import { counted } from '../../../base/counts.ts';
import type { Store } from '../../../batch/grading/batch-warnings.ts';
import { csvTable } from '../../../batch/report/csv.ts';
import { reportPage } from '../../../batch/report/html.ts';
import { rowOf, type ShownBatch } from '../../../batch/report/row.ts';
import { listOf, type Section } from '../../../batch/report/sections.ts';
import { Tally } from '../../../batch/report/tally.ts';
import { type BatchCoverage, coverageSection } from '../../coverage/report.ts';
import { saveAs } from '../../disk/save.ts';
import { leadFor } from '../../judge/report/lead.ts';

/** What a report is of. */
interface ReportSubject {
  name: string;
  store?: Store;
  /** The command that --run judged. */
  program?: string;
  coverage?: BatchCoverage;
  /** Extra sections, for anything else that the command printed. */
  sections?: Section[];
}

/** Writes a batch's results as HTML or CSV, by the file's extension, in the same format as a regrade's report. */
export function saveReport(file: string, graded: ShownBatch, subject: ReportSubject): Promise<void> {
  const { name, store = 'disk', program, coverage, sections = [] } = subject;
  const { pending = [] } = graded;
  const rows = graded.results.map(rowOf);
  const tally = new Tally(store);
  tally.add({ ...graded, rows });
  const now = new Date().toISOString();
  const about = { run: name, started: now, finished: now, prefix: '', complete: true, dryRun: false, missing: [] };
  const lead = leadFor(rows, program);
  const page = (): string =>
    reportPage(
      { format: 1, ...about, ...tally.findings() },
      {
        ...lead,
        sections: [...lead.sections, pendingSection(pending), ...sections],
        closing: coverage && coverageSection(coverage),
      },
    );
  const waiting = pending.map((input) => ({ input, verdict: 'pending' as const }));
  return saveAs(file, isCsv(file) ? csvTable([...rows, ...waiting], program) : page());
}

/** Any name without an HTML extension, such as /dev/stdout, gets CSV. */
export function isCsv(file: string): boolean {
  return !/\.html?$/i.test(file);
}

function pendingSection(pending: string[]): Section {
  return {
    ...listOf(pending, 'pending', 'Pending', 'If they were not just uploaded, run "late-for-work regrade".'),
    alert: `${counted(pending.length, 'test')} without a current result`,
  };
}
