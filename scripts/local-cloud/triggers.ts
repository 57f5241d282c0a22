import { setTimeout as sleep } from 'node:timers/promises';
import {
  ChangeMessageVisibilityCommand,
  DeleteMessageCommand,
  type Message,
  ReceiveMessageCommand,
  SendMessageCommand,
  type SQSClient,
} from '@aws-sdk/client-sqs';
import type { SQSBatchResponse } from 'aws-lambda';
import { errorOf } from '../../lib/base/thrown.ts';
import { functionArn, queueArn, queueUrl, REGION } from './arns.ts';
import type { LocalFunction } from './lambda.ts';
import type { FunctionSpec } from './wiring.ts';

/** Lambda waits minutes before a retry, and SQS for the visibility timeout. Here both are this short. */
const RETRY_DELAY_SECONDS = 1;

/** The ways in which AWS calls a function that nobody is waiting for. */
export class Triggers {
  /** How many invocations are under way or waiting for a retry. */
  active = 0;
  readonly #sqs: SQSClient;
  readonly #stopping: AbortSignal;
  readonly #onError: (error: Error) => void;

  constructor(sqs: SQSClient, stopping: AbortSignal, onError: (error: Error) => void) {
    this.#sqs = sqs;
    this.#stopping = stopping;
    this.#onError = (error) => (stopping.aborted ? undefined : onError(error));
  }

  /** Invokes asynchronously: with retries, and then a record in the failure queue. */
  fire(target: LocalFunction, event: unknown): void {
    this.active++;
    this.#deliver(target, event)
      .catch(this.#onError)
      .finally(() => this.active--);
  }

  /** fauxqs can only send S3 events to a queue, so they are passed on from there. */
  forward(queue: string, target: LocalFunction): void {
    this.#poll(queue, 10, async (messages) => {
      for (const { Body = '' } of messages) this.fire(target, JSON.parse(Body));
      return [];
    });
  }

  /** An event source mapping that obeys partial batch responses. */
  consume({ name, batchSize, concurrency }: FunctionSpec['queues'][number], target: LocalFunction): void {
    for (let poller = 0; poller < concurrency; poller++) {
      this.#poll(name, batchSize, async (messages) => {
        const { value, error } = await target.invoke(sqsEvent(name, messages));
        if (error) return messages.map(({ MessageId }) => MessageId);
        return (value as SQSBatchResponse | undefined)?.batchItemFailures.map((item) => item.itemIdentifier) ?? [];
      });
    }
  }

  async #deliver(target: LocalFunction, event: unknown): Promise<void> {
    const { name, retries, failureQueue } = target.spec;
    let { error } = await target.invoke(event);
    for (let retry = 1; error && retry <= retries; retry++) {
      await sleep(retry * RETRY_DELAY_SECONDS * 1000, undefined, { signal: this.#stopping });
      ({ error } = await target.invoke(event));
    }
    if (!error || !failureQueue) return;
    const record = {
      version: '1.0',
      timestamp: new Date().toISOString(),
      requestContext: {
        functionArn: `${functionArn(name)}:$LATEST`,
        condition: 'RetriesExhausted',
        approximateInvokeCount: retries + 1,
      },
      requestPayload: event,
      responseContext: { statusCode: 200, executedVersion: '$LATEST', functionError: 'Unhandled' },
      responsePayload: error,
    };
    await this.#sqs.send(
      new SendMessageCommand({ QueueUrl: queueUrl(failureQueue), MessageBody: JSON.stringify(record) }),
    );
  }

  /** `handle` returns the ids of the messages that failed. */
  async #poll(
    queue: string,
    size: number,
    handle: (messages: Message[]) => Promise<(string | undefined)[]>,
  ): Promise<void> {
    const QueueUrl = queueUrl(queue);
    const receive = {
      QueueUrl,
      MaxNumberOfMessages: size,
      WaitTimeSeconds: 1,
      MessageSystemAttributeNames: ['All' as const],
    };
    while (!this.#stopping.aborted) {
      try {
        const { Messages = [] } = await this.#sqs.send(new ReceiveMessageCommand(receive), {
          abortSignal: this.#stopping,
        });
        const failed = Messages.length > 0 ? await handle(Messages) : [];
        for (const { MessageId, ReceiptHandle } of Messages) {
          const retry = { QueueUrl, ReceiptHandle, VisibilityTimeout: RETRY_DELAY_SECONDS };
          if (failed.includes(MessageId)) await this.#sqs.send(new ChangeMessageVisibilityCommand(retry));
          else await this.#sqs.send(new DeleteMessageCommand({ QueueUrl, ReceiptHandle }));
        }
      } catch (error) {
        this.#onError(errorOf(error));
      }
    }
  }
}

export function sqsEvent(queue: string, messages: Message[]): object {
  const Records = messages.map(({ MessageId, ReceiptHandle, Body, Attributes }) => ({
    messageId: MessageId,
    receiptHandle: ReceiptHandle,
    body: Body,
    attributes: Attributes,
    messageAttributes: {},
    eventSource: 'aws:sqs',
    eventSourceARN: queueArn(queue),
    awsRegion: REGION,
  }));
  return { Records };
}
