import { sqsEvent } from '../../../scripts/local-cloud/triggers.ts';

/** What a worker gets when SQS delivers a job for the `receives`th time. */
export const jobEvent = (Body, receives = 1) =>
  sqsEvent('jobs', [
    { MessageId: 'job', Body, ReceiptHandle: 'none', Attributes: { ApproximateReceiveCount: receives } },
  ]);
