export { InputError } from './core/input/errors.ts';
export type { Warning } from './core/input/warnings.ts';
export { type Solution, type SolveOptions, solve, solveStream } from './core/solve.ts';
export type { Stop } from './core/solver/drive.ts';
