import {
  AbortMultipartUploadCommand,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { isNamed } from './clients.ts';

/** An upload in parts, as plain JSON, so that another process can go on with it. */
export interface Unfinished {
  key: string;
  uploadId: string;
  parts: { ETag?: string; ChecksumCRC32?: string }[];
}

export interface Multipart {
  begin(key: string): Promise<Unfinished>;
  /** Each part but the last must have 5 MiB or more. */
  add(upload: Unfinished, bytes: Uint8Array): Promise<Unfinished>;
  finish(upload: Unfinished): Promise<void>;
  abandon(upload: Unfinished): Promise<void>;
}

/** The upload has been finished or abandoned, perhaps by the bucket's lifecycle rule. */
export const isOver = (fault: unknown): boolean => isNamed(fault, 'NoSuchUpload');

export function openMultipart(s3: S3Client, target: (key: string) => { Bucket: string; Key: string }): Multipart {
  const ChecksumAlgorithm = 'CRC32';
  const idOf = ({ key, uploadId }: Unfinished) => ({ Bucket: target(key).Bucket, Key: key, UploadId: uploadId });
  return {
    async begin(key) {
      const { UploadId = '' } = await s3.send(new CreateMultipartUploadCommand({ ...target(key), ChecksumAlgorithm }));
      return { key, uploadId: UploadId, parts: [] };
    },
    async add(upload, Body) {
      const { ETag, ChecksumCRC32 } = await s3.send(
        new UploadPartCommand({ ...idOf(upload), PartNumber: upload.parts.length + 1, Body, ChecksumAlgorithm }),
      );
      return { ...upload, parts: [...upload.parts, { ETag, ChecksumCRC32 }] };
    },
    async finish(upload) {
      const Parts = upload.parts.map((part, i) => ({ ...part, PartNumber: i + 1 }));
      await s3.send(new CompleteMultipartUploadCommand({ ...idOf(upload), MultipartUpload: { Parts } }));
    },
    async abandon(upload) {
      await s3.send(new AbortMultipartUploadCommand(idOf(upload))).catch((fault) => {
        if (!isOver(fault)) throw fault;
      });
    },
  };
}
