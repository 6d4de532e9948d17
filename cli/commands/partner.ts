import { z } from 'zod';
import { PartnerSettings } from '../../events/partner.ts';
import { connectionDetails } from '../../shared/operator/connection.ts';
import { doubtsAbout } from '../../shared/operator/partner-checks.ts';
import { findLayout } from '../../shared/store/layouts.ts';
import type { Partner } from '../../shared/store/partners.ts';
import { passwordKey, renewPassword } from '../../shared/store/passwords.ts';
import type { Services } from '../../shared/store/services.ts';
import { connect, type TargetFlags } from '../connect.ts';
import { readTextFile } from '../inputs.ts';
import { readJsonFile, readSshKeys, validate } from '../settings.ts';
import { EXIT, printJson, printLine, table, tell, UsageError } from '../terminal.ts';
import { partnerHint } from './files.ts';

export interface PartnerFlags extends TargetFlags {
  name?: string;
  sshKey?: string[];
  allow?: string[];
  format?: string[];
  layout?: string[];
  guide?: string;
  tolerate?: string[];
  acknowledge?: string;
  pgpSigner?: string[];
  expect?: string[];
  set?: string[];
  unset?: string[];
}

type Tree = Record<string, unknown>;

const settingsOf = ({ expectedSince: _, ...settings }: Partner): PartnerSettings => settings;

function assign(tree: Tree, path: string, value: unknown): void {
  const [name = '', ...below] = path.split('.');
  if (name in Object.prototype) throw new UsageError(`${path}: No such setting`);
  if (below.length === 0) {
    if (value === undefined) delete tree[name];
    else tree[name] = value;
    return;
  }
  if (typeof tree[name] !== 'object' || tree[name] === null) tree[name] = {};
  assign(tree[name] as Tree, below.join('.'), value);
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** `iata-hot 06:00 Europe/Amsterdam mon,tue`, or `layout:agency-sales 06:00` */
function toExpected(text: string): Tree {
  const [kind = '', by, timeZone, weekdays] = text.trim().split(/\s+/);
  const [format, layout] = kind.split(':');
  return { format, layout, by, timeZone, weekdays: weekdays?.split(',') };
}

async function withFlags(settings: Tree, flags: PartnerFlags): Promise<PartnerSettings> {
  const signers = flags.pgpSigner && (await Promise.all(flags.pgpSigner.map(readTextFile)));
  const given: Tree = {
    name: flags.name,
    sshKeys: flags.sshKey && (await Promise.all(flags.sshKey.map(readSshKeys))).flat(),
    allowedAddresses: flags.allow,
    formats: flags.format,
    layouts: flags.layout,
    guide: flags.guide,
    tolerate: flags.tolerate,
    'acknowledgements.when': flags.acknowledge,
    'pgp.signers': signers,
    'pgp.requireSignature': signers && true,
    expected: flags.expect?.map(toExpected),
  };
  const changed = structuredClone(settings);
  for (const path of flags.unset ?? []) assign(changed, path, undefined);
  for (const [path, value] of Object.entries(given)) if (value !== undefined) assign(changed, path, value);
  for (const pair of flags.set ?? []) {
    const [, path, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!path || value === undefined) throw new UsageError(`Expected --set PATH=VALUE, found ${pair}`);
    assign(changed, path, jsonOrText(value));
  }
  return validate(PartnerSettings, { ...changed, id: settings.id }, `the partner ${settings.id}`);
}

async function check(settings: PartnerSettings, { stack }: TargetFlags): Promise<void> {
  const { refusals, warnings } = await doubtsAbout(settings, Boolean(stack));
  if (refusals.length > 0) throw new UsageError(refusals.join('\n'));
  for (const warning of warnings) tell(`Warning for ${settings.id}: ${warning}.`);
}

async function warnOfLayouts(services: Services, { layouts = [] }: PartnerSettings): Promise<void> {
  for (const id of layouts)
    if (!(await findLayout(services, id)))
      tell(`Warning: the stack has no layout ${id}. Add it with: hotdrop layout add FILE`);
}

const report = (flags: TargetFlags, verb: string, settings: PartnerSettings): Promise<void> =>
  flags.json ? printJson(settings) : printLine(`${verb} the partner ${settings.id}.`);

export async function addPartner(id: string, flags: PartnerFlags): Promise<number> {
  const settings = await withFlags({ id }, flags);
  await check(settings, flags);
  const services = await connect(flags);
  const { partners, config } = services;
  await warnOfLayouts(services, settings);
  if (await partners.get(id))
    throw new UsageError(`There is a partner ${id} already. Change it with: hotdrop partner edit ${id}`);
  await partners.save(settings);
  await report(flags, 'Added', settings);
  if (!flags.json) await printLine(`\n${table(connectionDetails(config, settings))}`);
  return EXIT.accepted;
}

async function requirePartner(id: string, flags: TargetFlags) {
  const services = await connect(flags);
  const partner = await services.partners.get(id);
  if (!partner) throw new UsageError(partnerHint(await services.partners.list(), id));
  return { ...services, settings: settingsOf(partner) };
}

export async function showPartner(id: string, flags: TargetFlags): Promise<number> {
  const { config, settings } = await requirePartner(id, flags);
  const details = connectionDetails(config, settings);
  await (flags.json ? printJson({ id, connection: Object.fromEntries(details) }) : printLine(table(details)));
  return EXIT.accepted;
}

export async function editPartner(id: string, flags: PartnerFlags): Promise<number> {
  const { settings, ...services } = await requirePartner(id, flags);
  const changed = await withFlags(settings, flags);
  await check(changed, flags);
  await warnOfLayouts(services, changed);
  await services.partners.save(changed);
  await report(flags, 'Changed', changed);
  return EXIT.accepted;
}

export async function partnerPassword(id: string, flags: TargetFlags & { remove?: boolean }): Promise<number> {
  const { partners, table: ledger, config, settings } = await requirePartner(id, flags);
  const changed = { ...settings, passwordLogin: flags.remove ? undefined : true };
  if (flags.remove) {
    await ledger.remove(passwordKey(id));
    await partners.save(changed);
    await report(flags, 'Removed the password of', changed);
    return EXIT.accepted;
  }
  await check(changed, flags);
  const password = await renewPassword(ledger, id);
  await partners.save(changed);
  await (flags.json ? printJson({ id, password }) : printLine(password));
  tell('This password is shown only once, and replaces any earlier one.');
  if (!flags.stack) tell('It works while hotdrop serve runs with --passwords.');
  else if (!config.passwordLogin) tell('Warning: it will not work until the stack is deployed with sftp.passwords.');
  return EXIT.accepted;
}

export async function removePartner(id: string, flags: TargetFlags): Promise<number> {
  const { partners, settings } = await requirePartner(id, flags);
  await partners.remove(id);
  await report(flags, 'Removed', settings);
  return EXIT.accepted;
}

export async function listPartners(flags: TargetFlags): Promise<number> {
  const partners = (await (await connect(flags)).partners.list()).map(settingsOf);
  const rows = partners.map(({ id, name = '', sshKeys, formats, guide = '', expected }) => [
    id,
    name,
    String(sshKeys.length),
    formats.join(', ') || 'any',
    guide,
    expected.map(({ format, by, timeZone }) => `${format} by ${by} ${timeZone}`).join('; '),
  ]);
  if (flags.json) for (const settings of partners) await printJson(settings);
  else
    await printLine(
      rows.length > 0 ? table([['ID', 'NAME', 'KEYS', 'FORMATS', 'GUIDE', 'EXPECTED'], ...rows]) : 'No partners.',
    );
  return EXIT.accepted;
}

const PartnerList = z
  .array(PartnerSettings)
  .refine((list) => new Set(list.map(({ id }) => id)).size === list.length, 'Expected each id once');

/** The file holds one partner or a list. Nothing is saved unless all are right; partners that it does not name stay. */
export async function applyPartners(path: string, flags: TargetFlags): Promise<number> {
  const content = await readJsonFile(path);
  const list = Array.isArray(content)
    ? validate(PartnerList, content, path)
    : [validate(PartnerSettings, content, path)];
  for (const settings of list) await check(settings, flags);
  const { partners } = await connect(flags);
  for (const settings of list) {
    await partners.save(settings);
    await report(flags, 'Saved', settings);
  }
  return EXIT.accepted;
}
