import { writeSync } from 'node:fs';
import type { Context } from 'aws-lambda';

const STDOUT = 1;

/** Logs in Powertools' format. Powertools itself would load node:crypto, which is half of this function's start-up. */
export function log(context: Context, level: 'INFO' | 'ERROR', message: string, details: object): void {
  const about = {
    timestamp: new Date().toISOString(),
    service: process.env.POWERTOOLS_SERVICE_NAME,
    function_name: context.functionName,
    function_request_id: context.awsRequestId,
  };
  writeLine(Buffer.from(`${JSON.stringify({ level, message, ...about, ...details })}\n`));
}

/** Fields that make CloudWatch publish a metric from a log line, in AWS's embedded metric format. */
export function metric(name: string, value: number): object {
  const Namespace = process.env.POWERTOOLS_METRICS_NAMESPACE;
  const definition = { Namespace, Dimensions: [['service']], Metrics: [{ Name: name }] };
  return { [name]: value, _aws: { Timestamp: Date.now(), CloudWatchMetrics: [definition] } };
}

/** Setting up `process.stdout` takes longer than a small request, so it is used only when the pipe is full. */
function writeLine(line: Buffer): void {
  let written = 0;
  try {
    written = writeSync(STDOUT, line);
  } catch {
    // Fall back on the stream, which buffers.
  }
  if (written < line.length) process.stdout.write(line.subarray(written));
}
