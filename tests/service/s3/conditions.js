import { PutObjectCommand } from '@aws-sdk/client-s3';
import { Bucket, bareEtag } from '../../../lib/service/storage/bucket.ts';

/**
 * For a proxy in front of versioned buckets. There radosgw 16 fails every If-Match and ignores If-None-Match, so this
 * decides a PUT's condition as AWS documents it, by the current version, and the server does all the rest.
 */
export function conditionalWrites(s3) {
  const turns = new Map();
  return (call) => {
    const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch, 'content-type': ContentType } = call.headers;
    if (call.method !== 'PUT' || !(ifMatch || ifNoneMatch)) return call.pass();
    const refuse = (status, code) => call.reply({ status, body: `<Error><Code>${code}</Code></Error>` });
    const write = async () => {
      const current = await new Bucket(s3, call.bucket).read(call.key, 0);
      if (ifMatch && !current) return refuse(404, 'NoSuchKey');
      if (ifMatch ? bareEtag(ifMatch) !== current.etag : current) return refuse(412, 'PreconditionFailed');
      const request = { Bucket: call.bucket, Key: call.key, Body: call.body, ContentType };
      const { ETag } = await s3.send(new PutObjectCommand(request));
      return call.reply({ status: 200, headers: { etag: ETag } });
    };
    const turn = (turns.get(call.key) ?? Promise.resolve()).then(write, write);
    turns.set(call.key, turn);
    return turn;
  };
}
