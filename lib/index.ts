export type { ArchiveDocument } from './batch/grading/archive-document.ts';
export type { Result } from './batch/grading/result.ts';
export type { ChangeRecord } from './batch/report/change-record.ts';
export type { Report } from './batch/report/tally.ts';
export { InputError } from './core/input/errors.ts';
export type { Warning } from './core/input/warnings.ts';
export { type Solution, type SolveOptions, solve, solveStream } from './core/solve.ts';
export type { Stop } from './core/solver/drive.ts';
