// The thread that stack.ts starts for S3 and SQS. It keeps nothing on disk, so it can be ended at any moment.
import { parentPort, workerData } from 'node:worker_threads';
import { startS3AndSqs } from './s3-sqs-server.ts';

const server = await startS3AndSqs({ port: 0, dropBucket: workerData, isDraining: () => true }, []);
parentPort?.postMessage(server.endpoint);
