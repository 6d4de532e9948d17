import { CfnOutput, Stack, Validations } from 'aws-cdk-lib';
import { CfnEIP, CfnSecurityGroup } from 'aws-cdk-lib/aws-ec2';
import { Rule } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import { type IPrincipal, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { LogGroup } from 'aws-cdk-lib/aws-logs';
import { CnameRecord } from 'aws-cdk-lib/aws-route53';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { CfnHostKey, CfnServer } from 'aws-cdk-lib/aws-transfer';
import type { Construct } from 'constructs';
import { LOGS } from './functions.ts';
import type { SftpProps, SftpVpcProps } from './props.ts';
import { KEPT } from './storage.ts';

export const transferFamily = (scope: Construct): IPrincipal =>
  new ServicePrincipal('transfer.amazonaws.com', {
    conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(scope).account } },
  });

function endpointIn(
  scope: Construct,
  { vpcId, subnetIds, addressAllocationIds, allowedAddresses = ['0.0.0.0/0'] }: SftpVpcProps,
): CfnServer.EndpointDetailsProperty {
  if (subnetIds.length < 1 || subnetIds.length > 3 || (addressAllocationIds ?? subnetIds).length !== subnetIds.length)
    throw new Error('Expected one to three subnets for SFTP, and as many addresses if you give your own');
  const group = new CfnSecurityGroup(scope, 'SftpSecurityGroup', {
    vpcId,
    groupDescription: 'hotdrop: SFTP from partners',
    securityGroupIngress: allowedAddresses.map((cidrIp) => ({ ipProtocol: 'tcp', fromPort: 22, toPort: 22, cidrIp })),
  });
  const reason =
    "Partners are added without a deployment, and sftp-auth checks each login against its partner's addresses.";
  Validations.of(group).acknowledge({ id: 'AwsSolutions-EC23', reason });
  function allocate(_subnetId: string, i: number): string {
    const address = new CfnEIP(scope, `SftpAddress${i + 1}`, { domain: 'vpc' });
    address.applyRemovalPolicy(KEPT.removalPolicy);
    new CfnOutput(scope, `SftpAddress${i + 1}Output`, { value: address.attrPublicIp });
    return address.attrAllocationId;
  }
  return {
    vpcId,
    subnetIds: [...subnetIds],
    securityGroupIds: [group.attrGroupId],
    addressAllocationIds: addressAllocationIds?.slice() ?? subnetIds.map(allocate),
  };
}

/** The stack's outputs about where partners connect. */
export function nameSftpServer(
  scope: Construct,
  server: CfnServer,
  { domainName, hostedZone }: SftpProps,
): Record<string, string> {
  const { region, urlSuffix } = Stack.of(scope);
  const endpoint = `${server.attrServerId}.server.transfer.${region}.${urlSuffix}`;
  if (hostedZone && !domainName) throw new Error('sftp.hostedZone needs sftp.domainName');
  if (!domainName) return { SftpHost: endpoint };
  if (hostedZone)
    new CnameRecord(scope, 'SftpName', { zone: hostedZone, recordName: domainName, domainName: endpoint });
  return { SftpHost: domainName, SftpEndpoint: endpoint };
}

export function createSftpServer(
  scope: Construct,
  { hostKey, securityPolicy, vpc, passwords }: SftpProps,
  auth: IFunction,
  registerQueue: IQueue,
): CfnServer {
  const server = new CfnServer(scope, 'SftpServer', {
    domain: 'S3',
    protocols: ['SFTP'],
    endpointType: vpc ? 'VPC' : 'PUBLIC',
    endpointDetails: vpc && endpointIn(scope, vpc),
    identityProviderType: 'AWS_LAMBDA',
    identityProviderDetails: {
      function: auth.functionArn,
      sftpAuthenticationMethods: passwords ? 'PUBLIC_KEY_OR_PASSWORD' : 'PUBLIC_KEY',
    },
    // Otherwise clients that set a file's time report a good upload as failed.
    protocolDetails: { setStatOption: 'ENABLE_NO_OP' },
    // Otherwise a folder with no object in it is not there, and intake keeps every inbox empty.
    s3StorageOptions: { directoryListingOptimization: 'ENABLED' },
    securityPolicyName: securityPolicy ?? 'TransferSecurityPolicy-2024-01',
    structuredLogDestinations: [new LogGroup(scope, 'SftpLogs', LOGS).logGroupArn],
  });
  auth.addPermission('FromTransferFamily', {
    principal: new ServicePrincipal('transfer.amazonaws.com'),
    sourceArn: server.attrArn,
  });
  // It resolves to a dynamic reference, so the key itself never stands in the template.
  if (hostKey)
    new CfnHostKey(scope, 'SftpHostKey', { serverId: server.attrServerId, hostKeyBody: hostKey.unsafeUnwrap() });
  // Naming the server or the bucket here would make a circle of dependencies. Intake ignores other buckets' uploads.
  new Rule(scope, 'BrokenUploads', {
    description: 'Tells hotdrop of uploads that broke off',
    eventPattern: {
      source: ['aws.transfer'],
      detailType: ['SFTP Server File Upload Failed'],
      detail: { 'failure-code': ['PARTIAL_UPLOAD'] },
    },
    targets: [new SqsQueue(registerQueue)],
  });
  return server;
}
