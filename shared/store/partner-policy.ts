import { INBOX, OUTBOX, TEMPORARY_ENDINGS } from './keys.ts';

export interface Statement {
  Effect: 'Allow' | 'Deny';
  Action: string[];
  Resource: string[];
  Condition?: Record<string, Record<string, string | string[]>>;
}

/** Transfer Family needs this right to delete or rename in a versioned bucket. It gets it where nothing unread can be lost. */
const deletingVersions = (bucketArn: string): Statement[] => [
  {
    Effect: 'Allow',
    Action: ['s3:DeleteObjectVersion'],
    Resource: [`${OUTBOX}*`, `${INBOX}*/.*`, ...TEMPORARY_ENDINGS.map((ending) => `${INBOX}*/*.${ending}`)].map(
      (keys) => `${bucketArn}/${keys}`,
    ),
  },
  // A wildcard matches slashes too, and a file in a hidden folder does count.
  { Effect: 'Deny', Action: ['s3:DeleteObjectVersion'], Resource: [`${bucketArn}/${INBOX}*/.*/*`] },
];

/**
 * What a partner may do, over SFTP or straight in S3. `*` as the partner gives the role that every SFTP session
 * narrows. It cannot delete a version of a file that counts, so no upload can be taken back unread.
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
      ['s3:GetObject', 's3:GetObjectVersion', 's3:GetObjectTagging', 's3:GetObjectVersionTagging', 's3:DeleteObject'],
      [`${bucketArn}/${inbox}/*`, `${bucketArn}/${outbox}/*`],
    ),
    ...(partner === '*' ? deletingVersions(bucketArn) : []),
    ...(keyArn
      ? [
          allow(['kms:Encrypt', 'kms:Decrypt', 'kms:GenerateDataKey'], [keyArn], {
            StringLike: { 'kms:ViaService': 's3.*.amazonaws.com' },
          }),
        ]
      : []),
  ];
}

/** A session may do what both this and its role allow, and the role says which versions may be deleted. */
export const sessionPolicy = (partner: string, bucketArn: string, keyArn?: string): Statement[] =>
  partnerPolicy(partner, bucketArn, keyArn).map((statement) =>
    statement.Action.includes('s3:DeleteObject')
      ? { ...statement, Action: [...statement.Action, 's3:DeleteObjectVersion'] }
      : statement,
  );

/** A request's own choice of encryption beats the bucket's default, and would put card numbers outside the raw key. */
export function onlyUnderKey(bucketArn: string, keyArn: string): Statement[] {
  const header = 's3:x-amz-server-side-encryption';
  const conditions: Statement['Condition'][] = [
    { Null: { [header]: 'false' }, StringNotEquals: { [header]: 'aws:kms' } },
    { Null: { [header]: 'false' }, StringNotEquals: { [`${header}-aws-kms-key-id`]: keyArn } },
    { Null: { [`${header}-customer-algorithm`]: 'false' } },
  ];
  return conditions.map((Condition) => ({
    Effect: 'Deny',
    Action: ['s3:PutObject'],
    Resource: [`${bucketArn}/${INBOX}*`],
    Condition,
  }));
}
