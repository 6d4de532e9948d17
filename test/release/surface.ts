import { readFileSync } from 'node:fs';
import { App, Stack } from 'aws-cdk-lib';
import { createProgram } from '../../cli/program.ts';
import { createApp } from '../../console/server.ts';
import * as cdk from '../../infra/hotdrop.ts';
import * as library from '../../shared/library/index.ts';
import { synthesized } from '../support/template.ts';

const text = (path) => readFileSync(path, 'utf8');

function commands(command = createProgram('0'), path = 'hotdrop') {
  return [
    path,
    ...command.registeredArguments.map((argument, i) => `${path} argument ${i + 1}${argument.variadic ? '...' : ''}`),
    ...command.options.flatMap(({ long, required, argChoices = [] }) => [
      `${path} ${long}${required ? ' VALUE' : ''}`,
      ...argChoices.map((choice) => `${path} ${long} ${choice}`),
    ]),
    ...command.commands.flatMap((inner) => commands(inner, `${path} ${inner.name()}`)),
  ];
}

/** Types leave nothing behind at run time, so they are read from the source. */
const typesOf = (path) =>
  [...text(path).matchAll(/^export type \{([^}]*)\}/gm)].flatMap(([, names]) => names.match(/\w+/g));

const props = () =>
  [...text('infra/props.ts').matchAll(/^export interface (\w+)[^{]*\{(.*?)^\}/gms)].flatMap(([, name, body]) =>
    [...body.matchAll(/^ {2}readonly (\w+\??):/gm)].map(([, prop]) => `${name}.${prop}`),
  );

function members() {
  const construct = new cdk.Hotdrop(new Stack(new App()), 'Hotdrop');
  return [...Object.keys(construct), ...Object.getOwnPropertyNames(cdk.Hotdrop.prototype)];
}

/** CloudFormation deletes a resource whose logical id changes. These hold data, or have an address that others know. */
const STATEFUL = /^AWS::(S3::Bucket|DynamoDB::(Global)?Table|KMS::Key|SQS::Queue|Transfer::Server)$/;

function pathsIn({ properties = {}, items }, prefix) {
  if (items) return pathsIn(items, `${prefix}[]`);
  return Object.entries(properties).flatMap(([name, inner]) => [
    `${prefix}.${name}`,
    ...pathsIn(inner, `${prefix}.${name}`),
  ]);
}

function schemaFields(names) {
  return names.flatMap((name) => {
    const schema = JSON.parse(text(`events/schemas/${name}.json`));
    const shapes = Object.entries(schema.$defs ?? {}).flatMap(([shape, inner]) => pathsIn(inner, shape));
    return [...pathsIn(schema, name), ...shapes];
  });
}

const EVENTS = ['document', 'traveller', 'consignment', 'movement', 'voyage', 'response', 'part', 'message', 'file'];

/** All that a program can be written against, by kind. */
export const surface = () => ({
  commands: commands(),
  exports: [
    ...Object.keys(JSON.parse(text('package.json')).exports),
    ...[...Object.keys(library), ...typesOf('shared/library/index.ts')].map((name) => `hotdrop ${name}`),
    ...[...Object.keys(cdk), ...typesOf('infra/hotdrop.ts')].map((name) => `hotdrop/cdk ${name}`),
  ],
  construct: [...props(), ...members().map((name) => `Hotdrop.${name}`)],
  routes: createApp({}, '', {}).routes.flatMap(({ method, path }) => (method === 'ALL' ? [] : `${method} ${path}`)),
  resources: Object.entries(synthesized().Resources).flatMap(([id, { Type }]) =>
    STATEFUL.test(Type) ? `${Type} ${id}` : [],
  ),
  fields: [...new Set(schemaFields([...EVENTS.map((type) => `hotdrop.${type}.v1`), 'partner']))],
});
