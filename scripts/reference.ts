// Writes what derives from events/: the JSON Schemas, a sample of each event type, and three pages of docs.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { z } from 'zod';
import { FileEvent, RECORDS, transactionEventSchema } from '../events/event.ts';
import { ISSUE_CODES } from '../events/issue-codes.ts';
import { eventType, FILE_EVENT_TYPE, RECORD_TYPES } from '../events/names.ts';
import { markedFields } from '../events/omit.ts';
import { PERSONAL_KINDS } from '../events/records/marks.ts';
import { LAYOUT_TABLES } from './layout-reference.ts';
import { samples } from './samples.ts';
import { schemas } from './schemas.ts';

interface Schema {
  $ref?: string;
  $defs?: Record<string, Schema>;
  type?: string;
  description?: string;
  const?: unknown;
  enum?: unknown[];
  items?: Schema;
  anyOf?: Schema[];
  allOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
}

const NOTICE = '<!-- Written by `npm run reference` from events/. Change the source, not this page. -->';

const toSchema = (schema: z.ZodType): Schema => z.toJSONSchema(schema, { io: 'input' }) as Schema;
const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
const table = (head: string[], rows: string[][]): string =>
  [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

function typeOf(schema: Schema): string {
  const name = (schema.$ref ?? schema.allOf?.[0]?.$ref)?.split('/').at(-1);
  if (name) return `[${name}](#${name.toLowerCase()})`;
  if (schema.const !== undefined) return `\`${schema.const}\``;
  if (schema.enum) return schema.enum.length > 15 ? 'string' : schema.enum.map((value) => `\`${value}\``).join(', ');
  if (schema.items) return `list of ${typeOf(schema.items)}`;
  return schema.anyOf ? schema.anyOf.map(typeOf).join(', or ') : (schema.type ?? 'any');
}

function rowsOf({ properties = {}, required = [] }: Schema, prefix = ''): string[][] {
  return Object.entries(properties).flatMap(([name, field]) => {
    const path = prefix + name;
    const row = [required.includes(name) ? `**\`${path}\`**` : `\`${path}\``, typeOf(field), field.description ?? ''];
    return path === 'data.record'
      ? [[row[0] ?? '', 'object', 'The normalized view, by event type']]
      : [row, ...rowsOf(field, `${path}.`), ...rowsOf(field.items ?? {}, `${path}[].`)];
  });
}

const section = (heading: string, schema: Schema): string =>
  `${heading}\n\n${schema.properties ? table(['Field', 'Type', 'Meaning'], rowsOf(schema)) : [typeOf(schema), schema.description].filter(Boolean).join('. ')}`;

function eventsPage(): string {
  const { $defs = {}, properties = {} } = toSchema(
    z.object({ ...RECORDS, file: FileEvent, envelope: transactionEventSchema('message') }),
  );
  const { envelope = {}, file = {} } = properties;
  return `${[
    '# Event reference',
    NOTICE,
    'Events are CloudEvents 1.0 in JSON. Fields in bold are always there; the others are left out when the source does not give them. ' +
      'Later releases may add fields and codes. [Consuming events](consuming.md) has the conventions. ' +
      'The package has a [JSON Schema](../events/schemas) and a [sample](../events/samples) of each type.',
    section('## Every transaction event', {
      ...envelope,
      properties: { ...envelope.properties, type: { type: 'string', description: 'One of the types below' } },
    }),
    ...RECORD_TYPES.map((type) => section(`## The record of \`${eventType(type)}\``, properties[type] ?? {})),
    section(`## \`${FILE_EVENT_TYPE}\``, file),
    '## Shared shapes',
    ...Object.keys($defs)
      .sort()
      .map((name) => section(`### ${name}`, $defs[name] ?? {})),
  ].join('\n\n')}\n`;
}

const issuesPage = (): string =>
  `${[
    '# Issue codes',
    NOTICE,
    'An issue is an error or a warning. An error in the file as a whole quarantines the file. ' +
      'An error in one transaction or message rejects only that, and the file is `partial`. ' +
      "A warning rejects nothing, and is listed in the event. The same code can have any of these effects, and each format's page says which.",
    "A tolerable error becomes a warning, marked `tolerated`, when the partner's `tolerate` list or a `release` names its code. " +
      '`--lenient` tolerates them all. An unknown format or an unreadable number can never be tolerated, because hotdrop would have to guess.',
    table(
      ['Code', 'Meaning', 'What the partner does', 'What the operator does', 'Tolerable'],
      Object.entries(ISSUE_CODES).map(([code, { meaning, remedy, operatorRemedy, tolerable }]) => [
        `\`${code}\``,
        meaning,
        remedy,
        operatorRemedy,
        tolerable ? 'yes' : 'no',
      ]),
    ),
  ].join('\n\n')}\n`;

function personalFieldsPage(): string {
  const sections = RECORD_TYPES.map((type) => {
    const fields = markedFields(RECORDS[type]);
    const rows = Object.entries(PERSONAL_KINDS).flatMap(([kind, words]) => {
      const paths = fields.filter(({ mark }) => mark === kind).map(({ path }) => `\`${path}\``);
      return paths.length > 0 ? [[words, paths.join(', ')]] : [];
    });
    return `## \`${eventType(type)}\`\n\n${rows.length > 0 ? table(['Kind', 'Fields of `data.record`'], rows) : 'Its record has no personal fields.'}`;
  });
  return `${[
    '# Personal fields',
    NOTICE,
    'A route with [`omit: personal`](personal-data.md#leaving-data-out-of-a-queue) gets its events without `data.fields` and without these fields. ' +
      'The `text` of a code is listed because it can be the words of the sender. The code itself stays.',
    ...sections,
  ].join('\n\n')}\n`;
}

const layoutKeysPage = (): string =>
  `${[
    '# The keys of a layout',
    NOTICE.replace('events/', 'the loader'),
    'The [layout reference](layout-reference.md) explains how they work together.',
    ...LAYOUT_TABLES.map(
      ([heading, keys]) =>
        `## ${heading}\n\n${table(
          ['Key', 'Meaning'],
          Object.entries(keys).map(([key, meaning]) => [`\`${key}\``, meaning]),
        )}`,
    ),
  ].join('\n\n')}\n`;

const withoutWords = (name: string, value: unknown): unknown =>
  (name === 'description' && typeof value === 'string') || name === 'additionalProperties' ? undefined : value;

export async function referenceFiles(): Promise<Map<string, string>> {
  const files = new Map([
    ['docs/events.md', eventsPage()],
    ['docs/issue-codes.md', issuesPage()],
    // A layout's mapping is held to this, which loads far quicker than the schemas that it comes from.
    ['events/record-shapes.json', json(JSON.parse(JSON.stringify(z.toJSONSchema(z.object(RECORDS)), withoutWords)))],
    ['docs/layout-keys.md', layoutKeysPage()],
    ['docs/personal-fields.md', personalFieldsPage()],
  ]);
  for (const [name, schema] of schemas()) files.set(`events/schemas/${name}.json`, json(schema));
  for (const [type, event] of await samples()) files.set(`events/samples/${type}.json`, json(event));
  return files;
}

if (import.meta.main) {
  for (const [path, content] of await referenceFiles()) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}
