import { LOCAL } from '../../lib/tools/client/settings.ts';

export const { stage: STAGE, region: REGION } = LOCAL;
/** The account that fauxqs puts in its ARNs. */
export const ACCOUNT = '000000000000';
/** What a reference to the framework's HTTP API resolves to. */
export const API_ID = 'HttpApi';

export function queueArn(name: string): string {
  return `arn:aws:sqs:${REGION}:${ACCOUNT}:${name}`;
}

/** Only its path matters: clients send to their endpoint, not to the queue's host. */
export function queueUrl(name: string): string {
  return `http://127.0.0.1/${ACCOUNT}/${name}`;
}

export function functionArn(name: string): string {
  return `arn:aws:lambda:${REGION}:${ACCOUNT}:function:${name}`;
}

/** The last part of an ARN or a queue's URL. */
export function nameIn(arnOrUrl: string): string {
  return arnOrUrl.replace(/^.*[:/]/, '');
}
