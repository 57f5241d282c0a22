import { S3Client, type S3ClientConfig } from '@aws-sdk/client-s3';

export const IDLE_MS = 30_000;

export const TIMEOUTS = { connectionTimeout: 5_000, socketTimeout: IDLE_MS };

/** The standard endpoint variables, read now rather than at the first request. */
export function endpointFor(service: 'S3' | 'SQS'): string | undefined {
  return process.env[`AWS_ENDPOINT_URL_${service}`] || process.env.AWS_ENDPOINT_URL || undefined;
}

export function s3Client(config: S3ClientConfig = {}): S3Client {
  const client = new S3Client({
    requestHandler: TIMEOUTS,
    // Other S3-compatible servers do not accept trailing checksums.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    ...config,
    endpoint: config.endpoint ?? endpointFor('S3'),
  });
  // Custom endpoints need path-style URLs, which AWS's FIPS endpoints reject. A profile can set a custom endpoint too,
  // so the choice is made when the endpoint is resolved.
  const { endpointProvider } = client.config;
  client.config.endpointProvider = (parameters, context) =>
    endpointProvider({ ...parameters, ForcePathStyle: Boolean(parameters.Endpoint) }, context);
  return client;
}
