/** npm test, and each npm run test:NAME: starts Vitest on a suite of vitest.config.js. docs/testing.md says what each needs. */
const NOT_SLOW = ['--project=quick', '--project=scenario'];

function argumentsFor(name: string): string[] {
  if (name === 'watch') return ['watch', ...NOT_SLOW];
  if (name === 'coverage') return ['run', ...NOT_SLOW, '--coverage'];
  return ['run', `--mode=${name}`];
}

process.argv.splice(2, 1, ...argumentsFor(process.argv[2]));
await import(new URL('../node_modules/vitest/vitest.mjs', import.meta.url).href);
