/** Debian's aws, rclone and s3cmd, with their default settings, against the local cloud. */
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { zip } from '../support/archives.js';
import { useFolders } from '../support/commands.js';
import { useStack } from '../support/stack.js';
import { ELEVEN, THREE } from '../support/texts.js';

const stack = useStack();
const newFolder = useFolders();
/** Larger than the parts of aws and s3cmd. */
const LARGE = zip([
  { name: '1.in', data: ELEVEN },
  { name: 'video.mp4', data: randomBytes(16 << 20), method: 0 },
]);
const ODD_NAME = 'a b+c&d%é';

const aws = (url) => ['aws', '--endpoint-url', url, 's3'];
const rclone = (url) => [
  ...['rclone', '--s3-provider', 'Other', '--s3-endpoint', url],
  ...['--s3-access-key-id', 'local', '--s3-secret-access-key', 'local'],
];
const s3cmd = (url) => ['s3cmd', '--no-ssl', `--host=${new URL(url).host}`, `--host-bucket=${new URL(url).host}`];

describe.each([
  ['aws', aws, 's3://', { put: ['cp'], get: ['cp'], move: ['mv'], sync: ['sync', '--delete'] }],
  ['rclone', rclone, ':s3:', { put: ['copyto'], get: ['copyto'], move: ['moveto'], sync: ['sync'] }],
  [
    'rclone-in-parts',
    rclone,
    ':s3:',
    { put: ['copyto', '--s3-upload-cutoff=5M'], get: ['copyto'], move: ['moveto'], sync: ['sync'] },
  ],
  ['s3cmd', s3cmd, 's3://', { put: ['put'], get: ['get'], move: ['mv'], sync: ['sync', '--delete-removed'] }],
])('%s', (client, commandAt, scheme, verbs) => {
  const remote = (key) => `${scheme}${stack.input.name}/${client}/${key}`;
  const keysUnder = async (folder) =>
    (await stack.input.list(`${client}/${folder}`)).map(({ key }) => key.slice(client.length + 1));
  async function run(cwd, verb, ...paths) {
    const [command, ...flags] = commandAt(stack.cloud.awsUrl);
    // None of the machine's own settings, keys or proxies.
    const env = {
      PATH: '/usr/bin:/bin',
      HOME: newFolder(),
      LANG: 'C.UTF-8',
      AWS_ACCESS_KEY_ID: 'local',
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_EC2_METADATA_DISABLED: 'true',
    };
    await promisify(execFile)(command, [...flags, ...verbs[verb], ...paths], { cwd, env });
    await stack.cloud.idle();
  }

  test('uploads a large zip, moves it, and gets it back', async () => {
    const cwd = newFolder({ 'a.zip': LARGE });
    await run(cwd, 'put', 'a.zip', remote('zips/a.zip'));
    expect(await stack.answer(`${client}/zips/a.zip/1.ans`)).toBe('11\n');
    await run(cwd, 'move', remote('zips/a.zip'), remote('zips/b.zip'));
    expect(await keysUnder('zips/')).toEqual(['zips/b.zip']);
    expect(await stack.answer(`${client}/zips/b.zip/1.ans`)).toBe('11\n');
    await run(cwd, 'get', remote('zips/b.zip'), 'back.zip');
    expect(readFileSync(join(cwd, 'back.zip')).equals(LARGE)).toBe(true);
  });

  test('mirrors a folder with odd names, and deletes what is gone', async () => {
    await run(newFolder({ [`${ODD_NAME}.in`]: THREE, '2.in': ELEVEN, 'Icon\r': '' }), 'sync', './', remote('round/'));
    expect(await keysUnder('round/')).toHaveLength(3);
    expect(await stack.answer(`${client}/round/${ODD_NAME}.ans`)).toBe('3\n');
    await run(newFolder({ '2.in': ELEVEN }), 'sync', './', remote('round/'));
    expect(await keysUnder('round/')).toEqual(['round/2.in']);
  });
});

test('a setting that the local cloud lacks is refused, and is not stored as the object', async () => {
  await stack.upload({ 'kept/1.in': ELEVEN });
  const { status } = await fetch(`${stack.cloud.awsUrl}/${stack.input.name}/kept/1.in?retention`, {
    method: 'PUT',
    body: '<a/>',
  });
  expect(status).toBe(501);
  expect((await stack.input.read('kept/1.in')).text).toBe(ELEVEN);
});
