import { defineConfig } from 'vitest/config';

/** Each suite's files. A file names its suite, as `push.scenario.test.js` does, unless it is quick. */
const SUITES = {
  quick: 'tests/**/+([^.]).test.js',
  scenario: 'tests/**/*.scenario.test.js',
  slow: 'tests/**/*.slow.test.js',
  browser: 'tests/**/*.browser.test.js',
  languages: 'tests/**/*.languages.test.js',
  windows: 'tests/**/*.windows.test.js',
  minio: 'tests/**/*.minio.test.js',
  clients: 'tests/**/*.clients.test.js',
  // These take a whole folder, and so run its quick tests again: with more seeds, or on a real server.
  faults: 'tests/service/faults/*.test.js',
  soak: 'tests/service/faults/*.test.js',
  s3: 'tests/service/s3/*.test.js',
};

/** What a bare `vitest` runs. Any other suite takes long or needs more than npm ci, and runs only in the mode of its name. */
const USUAL = ['quick', 'scenario', 'slow'];

/** These use Linux's /proc, limits, signals, links or tools, and are left out elsewhere. */
const LINUX_ONLY = [
  'tests/tools/{file-*,generate-own,grade*,saving,skipped-files,unusual-*,windows-and-macos}.*',
  'tests/tools/judge/*.scenario.test.js',
  'tests/tools/stack/{credentials-and-proxies,push*,unusual-*}.*',
  'tests/scripts/local-cloud.*',
];

const project = (name) => ({
  test: {
    name,
    include: [SUITES[name]],
    exclude: process.platform === 'linux' ? [] : LINUX_ONLY,
    // Files share their worker's modules, so the AWS SDK and the emulator are loaded once.
    isolate: false,
    // Node runs the TypeScript itself, as it does for the scripts, and hot loops run at their real speed.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    execArgv: ['--import', new URL('scripts/loader/register.js', import.meta.url).href],
    // These only end a hang. A machine under load can make a test twenty times as slow.
    testTimeout: 900_000,
    hookTimeout: 900_000,
    // Many tests mostly wait.
    maxWorkers: 4,
    // Whatever the machine's own settings are, no client of a test can reach AWS.
    env: {
      MODE: name,
      AWS_ACCESS_KEY_ID: 'local',
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_SESSION_TOKEN: '',
      AWS_PROFILE: '',
      AWS_REGION: 'us-east-1',
      AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
      AWS_ENDPOINT_URL_S3: '',
      AWS_ENDPOINT_URL_SQS: '',
      AWS_EC2_METADATA_DISABLED: 'true',
      // Each Node process would spend longer on reading these than on the rest of its start.
      NODE_EXTRA_CA_CERTS: '',
      AWS_CA_BUNDLE: '',
      NODE_COMPILE_CACHE: `${import.meta.dirname}/.build/compile-cache`,
    },
  },
});

export default defineConfig(({ mode }) => ({
  test: {
    projects: (mode in SUITES ? [mode] : USUAL).map(project),
    reporters: ['dot'],
    // The command counts, since it is then run from its source. What runs only in a function's process or a browser does not.
    coverage: {
      include: ['lib/**'],
      exclude: ['lib/page/**'],
      autoAttachSubprocess: true,
      reportsDirectory: '.build/coverage',
      reporter: ['text', 'html'],
    },
  },
}));
