import { INBOX, OUTBOX } from './keys.ts';

export interface Statement {
  Effect: 'Allow';
  Action: string[];
  Resource: string[];
  Condition?: Record<string, Record<string, string | string[]>>;
}

/**
 * What a partner may do, over SFTP or straight in S3. `*` as the partner gives the role that every SFTP session
 * narrows. It cannot delete a version, so nothing that it has uploaded can be taken back unread.
 */
export function partnerPolicy(partner: string, bucketArn: string, keyArn?: string): Statement[] {
  const [inbox, outbox] = [INBOX + partner, OUTBOX + partner];
  const allow = (Action: string[], Resource: string[], Condition?: Statement['Condition']): Statement => ({
    Effect: 'Allow',
    Action,
    Resource,
    Condition,
  });
  return [
    // A prefix without its slash would list every partner whose id begins with this one.
    allow(['s3:ListBucket'], [bucketArn], { StringLike: { 's3:prefix': [`${inbox}/*`, `${outbox}/*`] } }),
    allow(['s3:GetBucketLocation'], [bucketArn]),
    allow(['s3:PutObject', 's3:AbortMultipartUpload'], [`${bucketArn}/${inbox}/*`]),
    allow(
      ['s3:GetObject', 's3:GetObjectVersion', 's3:GetObjectTagging', 's3:DeleteObject'],
      [`${bucketArn}/${inbox}/*`, `${bucketArn}/${outbox}/*`],
    ),
    ...(keyArn
      ? [
          allow(['kms:Decrypt', 'kms:GenerateDataKey'], [keyArn], {
            StringLike: { 'kms:ViaService': 's3.*.amazonaws.com' },
          }),
        ]
      : []),
  ];
}
