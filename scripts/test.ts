/** npm test, and each npm run test:NAME: starts Vitest on one of these suites. docs/testing.md says what each needs. */
const QUICK = '--tags-filter=not slow and not scenario';
const NOT_SLOW = '--tags-filter=not slow';
const folder = (name: string, mode = name): string[] => ['run', `tests/${name}`, '--mode', mode];

const SUITES: Record<string, string[]> = {
  quick: ['run', QUICK],
  watch: ['watch', NOT_SLOW],
  coverage: ['run', NOT_SLOW, '--coverage'],
  scenarios: ['run', '--tags-filter=scenario and not slow'],
  slow: ['run', '--tags-filter=slow'],
  faults: folder('faults'),
  soak: folder('faults', 'soak'),
  languages: folder('languages'),
  browser: folder('browser'),
  clients: folder('clients'),
  windows: folder('windows'),
  minio: folder('minio'),
  s3: folder('s3'),
};

process.argv.splice(2, 1, ...SUITES[process.argv[2]]);
await import(new URL('../node_modules/vitest/vitest.mjs', import.meta.url).href);
