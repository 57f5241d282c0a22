/**
 * Builds the project, and then runs a TypeScript file of this folder, on any Node from 20.16: `node scripts/run.js start`.
 * It is one process, so that a signal which npm passes on reaches the script.
 */
import './loader/register.js';

const [name] = process.argv.splice(2, 1);
if (name !== 'prepare') await import('./build.ts');
await import(`./${name}.ts`);
