import { Fn, Names, Stack } from 'aws-cdk-lib';
import { CfnWorkGroup } from 'aws-cdk-lib/aws-athena';
import { CfnDatabase, CfnTable } from 'aws-cdk-lib/aws-glue';
import { Grant, type IGrantable } from 'aws-cdk-lib/aws-iam';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import { FORMAT_IDS } from '../functions/wiring.ts';

const PARTITIONS = ['format', 'partner', 'date'];

/** The first release's table, whose SerDe AWS calls non-deterministic. It stays for the queries that were written against it. */
const OPENX_COLUMNS = [
  ...['id', 'source', 'type', 'subject', 'time'].map((name) => ({ name, type: 'string' })),
  {
    name: 'data',
    type: 'struct<file:struct<id:string,name:string,format:string,test:boolean>,messagetype:string,index:bigint,origin:struct<offset:bigint,length:bigint>,record:string,fields:string,issues:string>',
  },
];

const scalar = (path: string): string => `json_extract_scalar(line, '$.${path}')`;
const json = (path: string): string => `json_format(json_extract(line, '$.${path}'))`;

/** The columns of the view `transactions`. What differs by event type stays JSON text. */
const VIEW: [name: string, expression: string, type?: 'bigint' | 'boolean'][] = [
  ...['id', 'type', 'subject', 'time'].map((name): [string, string] => [name, scalar(name)]),
  ['file_id', scalar('data.file.id')],
  ['file_name', scalar('data.file.name')],
  ['index', `CAST(${scalar('data.index')} AS bigint)`, 'bigint'],
  ['test', `CAST(${scalar('data.file.test')} AS boolean)`, 'boolean'],
  ['supersedes', json('data.file.supersedes')],
  ['replaces', json('data.file.replaces')],
  ['message_type', scalar('data.messageType')],
  ...['record', 'fields', 'issues'].map((name): [string, string] => [name, json(`data.${name}`)]),
  ...PARTITIONS.map((name): [string, string] => [name, `"${name}"`]),
];

function viewOf(database: string): CfnTable.TableInputProperty {
  const definition = {
    originalSql: `SELECT ${VIEW.map(([name, expression]) => `${expression} AS "${name}"`).join(', ')} FROM "${database}"."event_lines"`,
    catalog: 'awsdatacatalog',
    schema: database,
    columns: VIEW.map(([name, , type = 'varchar']) => ({ name, type })),
  };
  return {
    name: 'transactions',
    tableType: 'VIRTUAL_VIEW',
    parameters: { presto_view: 'true', comment: 'Presto View' },
    viewOriginalText: `/* Presto View: ${Fn.base64(JSON.stringify(definition))} */`,
    viewExpandedText: '/* Presto View */',
    partitionKeys: [],
    storageDescriptor: {
      columns: VIEW.map(([name, , type = 'string']) => ({ name, type })),
      serdeInfo: {},
      location: '',
    },
  };
}

/** Partitions are projected, so nothing has to crawl. */
function tableOf(
  name: string,
  location: string,
  serializationLibrary: string,
  columns: CfnTable.ColumnProperty[],
): CfnTable.TableInputProperty {
  return {
    name,
    tableType: 'EXTERNAL_TABLE',
    partitionKeys: PARTITIONS.map((key) => ({ name: key, type: 'string' })),
    parameters: {
      'projection.enabled': 'true',
      'projection.format.type': 'enum',
      'projection.format.values': FORMAT_IDS.join(','),
      // Partners come and go without a deployment, so each query names the ones it wants.
      'projection.partner.type': 'injected',
      'projection.date.type': 'date',
      'projection.date.format': 'yyyy-MM-dd',
      'projection.date.range': '2026-01-01,NOW',
      'storage.location.template': `${location}${PARTITIONS.map((key) => `${key}=\${${key}}/`).join('')}`,
    },
    storageDescriptor: {
      location,
      inputFormat: 'org.apache.hadoop.mapred.TextInputFormat',
      outputFormat: 'org.apache.hadoop.hive.ql.io.HiveIgnoreKeyTextOutputFormat',
      serdeInfo: { serializationLibrary },
      columns,
    },
  };
}

/** The normalized archive in Athena. Gives the name of both the database and the workgroup. */
export function createAthena(scope: Construct, archive: IBucket): string {
  const catalogId = Stack.of(scope).account;
  const name = Names.uniqueResourceName(scope, {
    maxLength: 64,
    separator: '_',
    allowedSpecialCharacters: '_',
  }).toLowerCase();
  const database = new CfnDatabase(scope, 'Database', { catalogId, databaseInput: { name } });
  const location = archive.s3UrlForObject('normalized/');
  const tables = {
    EventsTable: tableOf('events', location, 'org.openx.data.jsonserde.JsonSerDe', OPENX_COLUMNS),
    // An event is one line of ASCII, so it never holds this SerDe's separator, the byte 1.
    EventLinesTable: tableOf('event_lines', location, 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe', [
      { name: 'line', type: 'string' },
    ]),
    TransactionsView: viewOf(name),
  };
  for (const [id, tableInput] of Object.entries(tables))
    new CfnTable(scope, id, { catalogId, databaseName: database.ref, tableInput });
  new CfnWorkGroup(scope, 'WorkGroup', {
    name,
    recursiveDeleteOption: true,
    // Results hold personal data. Athena keeps these encrypted, and for a day.
    workGroupConfiguration: {
      enforceWorkGroupConfiguration: true,
      managedQueryResultsConfiguration: { enabled: true },
    },
  });
  return name;
}

export function grantAthena(scope: Construct, name: string, grantee: IGrantable): void {
  const arn = (service: string, resource: string, resourceName?: string): string =>
    Stack.of(scope).formatArn({ service, resource, resourceName });
  const queries = [
    'StartQueryExecution',
    'StopQueryExecution',
    'GetQueryExecution',
    'GetQueryResults',
    'GetQueryResultsStream',
    'GetWorkGroup',
  ];
  Grant.addToPrincipal({
    grantee,
    actions: queries.map((action) => `athena:${action}`),
    resourceArns: [arn('athena', 'workgroup', name)],
  });
  Grant.addToPrincipal({
    grantee,
    actions: ['GetDatabase', 'GetTable', 'GetTables', 'GetPartitions'].map((action) => `glue:${action}`),
    resourceArns: [arn('glue', 'catalog'), arn('glue', 'database', name), arn('glue', 'table', `${name}/*`)],
  });
}
