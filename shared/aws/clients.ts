import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { S3Client } from '@aws-sdk/client-s3';
import { SQSClient } from '@aws-sdk/client-sqs';
import { QuickBatches } from './sqs-protocol.ts';

export interface Clients {
  s3: S3Client;
  sqs: SQSClient;
  dynamodb: DynamoDBClient;
}

export const EMBEDDED_REGION = 'us-east-1';

export interface Endpoints {
  /** S3 and SQS. */
  endpoint: string;
  dynamodbEndpoint: string;
}

// The SDK waits for ever on a dead connection unless told otherwise. A long poll is silent for up to 20 seconds.
const requestHandler = { connectionTimeout: 5000, socketTimeout: 60_000 };

// The signature covers a request's SHA-256, so comparing each message's MD5 afterwards would prove nothing more.
const SQS = { useQueueUrlAsEndpoint: false, protocol: QuickBatches, md5: false as const, cacheMiddleware: true };

/** With the credentials and region of the environment. */
export const awsClients = (): Clients => ({
  s3: new S3Client({ requestHandler }),
  sqs: new SQSClient({ requestHandler, ...SQS }),
  dynamodb: new DynamoDBClient({ requestHandler }),
});

/** Every setting is explicit, so that nothing falls back to the user's profile or to instance metadata. */
export function embeddedClients({ endpoint, dynamodbEndpoint }: Endpoints, maxAttempts = 3): Clients {
  for (const url of [endpoint, dynamodbEndpoint]) {
    if (new URL(url).hostname !== '127.0.0.1')
      throw new Error(`The embedded services listen on 127.0.0.1, not at ${url}`);
  }
  const settings = () => ({
    region: EMBEDDED_REGION,
    credentials: { accessKeyId: 'hotdrop', secretAccessKey: 'hotdrop' },
    defaultsMode: 'standard' as const,
    retryMode: 'standard',
    maxAttempts,
    useFipsEndpoint: false,
    useDualstackEndpoint: false,
    requestHandler: { connectionTimeout: 60_000, socketTimeout: 120_000 },
  });
  return {
    s3: new S3Client({
      ...settings(),
      endpoint,
      forcePathStyle: true,
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
    }),
    sqs: new SQSClient({ ...settings(), endpoint, ...SQS }),
    dynamodb: new DynamoDBClient({ ...settings(), endpoint: dynamodbEndpoint }),
  };
}

export const isNamed = (fault: unknown, ...names: string[]): boolean =>
  fault instanceof Error && names.includes(fault.name);
