import { CopyObjectCommand, DeleteObjectCommand, ListObjectVersionsCommand } from '@aws-sdk/client-s3';
import { describe, expect, test } from 'vitest';
import { s3Event } from '../../support/stack.js';
import { ELEVEN, FOUR } from '../../support/texts.js';
import { KEEPS_VERSIONS, useServer } from './server.js';

describe.runIf(KEEPS_VERSIONS)('in a versioned bucket', () => {
  const server = useServer();
  const versionsOf = (Prefix) => server.s3.send(new ListObjectVersionsCommand({ Bucket: server.input.name, Prefix }));
  const notify = async (key) =>
    expect((await server.cloud.functions.upload.invoke(s3Event(key))).error).toBeUndefined();

  test('a deleted answer no longer counts, and does again once its delete marker is removed', async () => {
    await server.upload({ 'a/1.in': FOUR, 'a/1.ans': '5' });
    await server.input.delete('a/1.ans');
    await notify('a/1.ans');
    expect((await server.result('a/1.in')).verdict).toBe('solved');

    const { Key, VersionId } = (await versionsOf('a/1.ans')).DeleteMarkers[0];
    await server.s3.send(new DeleteObjectCommand({ Bucket: server.input.name, Key, VersionId }));
    await notify('a/1.ans');
    expect((await server.result('a/1.in')).verdict).toBe('mismatch');
  });

  test('a replaced test is had back by copying its old version, and is graded again', async () => {
    await server.upload({ 'b/1.in': FOUR });
    await server.upload({ 'b/1.in': ELEVEN });
    const { VersionId } = (await versionsOf('b/1.in')).Versions.find(({ IsLatest }) => !IsLatest);
    const CopySource = `${server.input.name}/b/1.in?versionId=${VersionId}`;
    await server.s3.send(new CopyObjectCommand({ Bucket: server.input.name, Key: 'b/1.in', CopySource }));
    await notify('b/1.in');
    expect(await server.answer('b/1.ans')).toBe('4\n');
  });

  test('an answer that was removed is written again over its delete marker', async () => {
    for (const body of [FOUR, 'not a test', ELEVEN]) await server.upload({ 'c/1.in': body });
    expect(await server.answer('c/1.ans')).toBe('11\n');
  });

  test('a listing passes over delete markers, however many', async () => {
    for (let i = 10; i < 30; i++) {
      await server.input.overwrite(`d/${i}`, '');
      await server.input.delete(`d/${i}`);
    }
    await server.input.overwrite('d/30', '');
    expect((await server.input.page('d/', '', 2)).objects.map(({ key }) => key)).toEqual(['d/30']);
  });
});
