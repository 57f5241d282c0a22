import { configDefaults, defineConfig } from 'vitest/config';

/** These folders need Chromium, compilers, Wine, MinIO or S3 clients, which npm ci does not bring. Each runs in the mode of its name. */
const SET_APART = ['browser', 'languages', 'windows', 'minio', 'clients'];

/** These use Linux's /proc, limits, signals, links or tools, and are left out elsewhere. */
const LINUX_ONLY = [
  'tests/cli/{credentials-and-proxies,file-*,generate-own,grade*,interruptions,judge*,push*}.test.js',
  'tests/cli/{skipped-files,unusual-*,windows-and-macos}.test.js',
  'tests/tools/saving.test.js',
  'tests/scripts/local-cloud.test.js',
];

export default defineConfig(({ mode }) => ({
  test: {
    exclude: [
      ...configDefaults.exclude,
      ...(process.platform === 'linux' ? [] : LINUX_ONLY),
      ...SET_APART.filter((name) => name !== mode).map((name) => `tests/${name}/**`),
    ],
    tags: [
      { name: 'slow', description: 'keeps a processor busy for seconds, and so is left to test:slow' },
      { name: 'scenario', description: 'starts the command many times, and so is left to test:scenarios' },
    ],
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
    reporters: ['dot'],
    // The command counts, since it is then run from its source. What runs only in a function's process or a browser does not.
    coverage: {
      include: ['lib/**'],
      exclude: ['lib/page/**'],
      autoAttachSubprocess: true,
      reportsDirectory: '.build/coverage',
      reporter: ['text', 'html'],
    },
    // Whatever the machine's own settings are, no client of a test can reach AWS.
    env: {
      MODE: mode,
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
      NODE_COMPILE_CACHE: `${import.meta.dirname}/.build/compile-cache`,
    },
  },
}));
