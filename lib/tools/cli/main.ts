#!/usr/bin/env node
import { solveCommand } from './commands/solve.ts';
import { runCommand } from './output/exit.ts';

const [command, file, ...others] = process.argv.slice(2);

// A judge runs its reference solution once per test, so plain `solve` skips loading the argument parser.
if (command === 'solve' && !file?.startsWith('-') && others.length === 0) runCommand(() => solveCommand(file, {}));
else import('./program.ts').then(({ program }) => program.parseAsync());
