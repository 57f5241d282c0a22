/** Builds the project, and then runs a TypeScript file of this folder, on any Node from 20.16: `node scripts/run.js start`. */
import { stopWithNpm } from './stop-with-npm.js';

const [name] = process.argv.splice(2, 1);
stopWithNpm(name);
await import('./loader/register.js');
if (name !== 'prepare') await import('./build.ts');
await import(`./${name}.ts`);
