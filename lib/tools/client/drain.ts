import {
  ChangeMessageVisibilityCommand,
  DeleteMessageCommand,
  GetQueueAttributesCommand,
  type Message,
  ReceiveMessageCommand,
  SQSClient,
} from '@aws-sdk/client-sqs';
import { withStackErrors } from './explain.ts';
import type { Settings } from './settings.ts';
import { StackError } from './stack-error.ts';

/** A message that the stack did not put there. */
export interface ForeignMessage {
  queue: string;
  id: string;
  /** Its first characters. */
  body: string;
}

interface Drained {
  /** How many messages are still in the queue, the foreign ones among them. */
  left: number;
  foreign: ForeignMessage[];
}

/** A poll can come back empty while a queue holds messages, and SQS's count of them can lag by a minute. */
const FEWEST_EMPTY_POLLS = 2;
const MOST_EMPTY_POLLS = 60;
const SHOWN_CHARACTERS = 200;

export function sqsClient(settings: Settings): SQSClient {
  return withStackErrors(new SQSClient({ ...settings.aws, useQueueUrlAsEndpoint: false }), settings);
}

/** Calls `take` on each message now in the queue, and deletes the message if it returns true. */
export async function drain(
  sqs: SQSClient,
  QueueUrl: string,
  take: (body: string) => Promise<boolean>,
): Promise<Drained> {
  const queue = QueueUrl.slice(QueueUrl.lastIndexOf('/') + 1);
  const began = Date.now();
  const kept = new Map<string, Message>();
  const foreign: ForeignMessage[] = [];
  let counted = 0;
  for (let empty = 0; empty < FEWEST_EMPTY_POLLS || (counted > kept.size && empty < MOST_EMPTY_POLLS); ) {
    empty++;
    for (const message of await receive(sqs, QueueUrl)) {
      const { MessageId: id = '', Body: body = '', ReceiptHandle, Attributes } = message;
      const isSeen = kept.has(id);
      kept.set(id, message);
      if (isSeen) continue;
      empty = 0;
      // Skip messages sent since the drain began, or a persistent failure would loop for ever.
      if (Number(Attributes?.SentTimestamp) > began + clockErrorOf(sqs)) continue;
      if (await take(body)) {
        await sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
        kept.delete(id);
      } else {
        foreign.push({ queue, id, body: body.slice(0, SHOWN_CHARACTERS) });
      }
    }
    if (empty > 0) counted = await countMessages(sqs, QueueUrl);
  }
  await putBack(sqs, QueueUrl, [...kept.values()]);
  return { left: Math.max(counted, kept.size), foreign };
}

/** An upper bound on how far AWS's clock is ahead of ours. The SDK's offset comes from a header in whole seconds. */
function clockErrorOf(sqs: SQSClient): number {
  return sqs.config.systemClockOffset + 1000;
}

async function receive(sqs: SQSClient, QueueUrl: string): Promise<Message[]> {
  const { Messages = [] } = await sqs.send(
    new ReceiveMessageCommand({
      QueueUrl,
      MaxNumberOfMessages: 10,
      WaitTimeSeconds: 1,
      MessageSystemAttributeNames: ['SentTimestamp'],
    }),
  );
  return Messages;
}

/** Includes in-flight messages, which were recently received and are still hidden. */
export async function countMessages(sqs: SQSClient, QueueUrl: string): Promise<number> {
  const { Attributes } = await sqs.send(
    new GetQueueAttributesCommand({
      QueueUrl,
      AttributeNames: ['ApproximateNumberOfMessages', 'ApproximateNumberOfMessagesNotVisible'],
    }),
  );
  return Number(Attributes?.ApproximateNumberOfMessages) + Number(Attributes?.ApproximateNumberOfMessagesNotVisible);
}

/** Makes the messages visible again. If that is denied, they reappear anyway after the 30 s visibility timeout. */
async function putBack(sqs: SQSClient, QueueUrl: string, messages: Message[]): Promise<void> {
  try {
    for (const { ReceiptHandle } of messages) {
      await sqs.send(new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle, VisibilityTimeout: 0 }));
    }
  } catch (error) {
    if (!(error instanceof StackError)) throw error;
  }
}
