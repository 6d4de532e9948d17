import { ISSUE_CODES, TOLERABLE_CODES } from '../../events/issue-codes.ts';
import { GUIDES } from '../../events/names.ts';
import type { ParseOptions } from './files.ts';

/** Typed so that an option cannot be added without being named here. */
const OPTIONS: Record<keyof ParseOptions, true> = {
  partner: true,
  name: true,
  lenient: true,
  tolerate: true,
  guide: true,
  validate: true,
  map: true,
  encoding: true,
  places: true,
  layouts: true,
  receivedAt: true,
  pgpKeys: true,
  requireSignature: true,
  partSize: true,
};

function requireAmong(what: string, value: unknown, allowed: readonly string[]): void {
  if (value !== undefined && !allowed.includes(value as string))
    throw new RangeError(`There is no ${what} ${JSON.stringify(value)}. Expected one of ${allowed.join(', ')}`);
}

/** A mistyped name would switch a check off unnoticed. `more` are the caller's own options. */
export function requireKnownOptions(options: ParseOptions, more: readonly string[] = []): void {
  // The first release passed `maxBytes` on to unpacking, though it had no type.
  for (const [name, value] of Object.entries(options))
    if (value !== undefined && name !== 'maxBytes') requireAmong('option', name, [...Object.keys(OPTIONS), ...more]);
  requireAmong('guide', options.guide || undefined, GUIDES);
  requireAmong('value of map', options.map || undefined, ['all']);
  for (const code of [options.tolerate ?? []].flat())
    if (!Object.hasOwn(ISSUE_CODES, code)) requireAmong('issue code', code, TOLERABLE_CODES);
}
