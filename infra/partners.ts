import { Validations } from 'aws-cdk-lib';
import { type IPrincipal, PolicyStatement, Role } from 'aws-cdk-lib/aws-iam';
import type { Construct } from 'constructs';
import { onlyUnderKey, partnerPolicy } from '../functions/wiring.ts';
import type { Storage } from './storage.ts';

/** A role for one partner's inbox and outbox, or with `*` for all. */
export function createPartnerRole(
  scope: Construct,
  id: string,
  partner: string,
  assumedBy: IPrincipal,
  { dropBucket, rawKey }: Storage,
): Role {
  const role = new Role(scope, id, { assumedBy });
  for (const statement of [
    partnerPolicy(partner, dropBucket.bucketArn, rawKey.keyArn),
    onlyUnderKey(dropBucket.bucketArn, rawKey.keyArn),
  ].flat())
    role.addToPolicy(PolicyStatement.fromJson(statement));
  const reason =
    partner === '*'
      ? "Partners are added without a deployment. Each session gets a policy from sftp-auth that narrows this role to one partner's folders."
      : 'A partner chooses the names of its files, within its own two folders.';
  Validations.of(role).acknowledge({ id: 'AwsSolutions-IAM5', reason });
  return role;
}
