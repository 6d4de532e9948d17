import type { Action } from '../../../../events/records/values.ts';
import { quote } from '../../kit/issues.ts';
import type { Checked } from './dialect.ts';
import type { Rules } from './rules.ts';
import type { Segment } from './segment.ts';

// The rules of the Canada Border Services Agency that are the same in both syntaxes.

const HOUR_MS = 3_600_000;

/** A cargo control number or a conveyance reference number. */
export function checkControlNumber(
  rules: Rules,
  at: Segment | undefined,
  what: string,
  number: string | undefined,
  carrier: string | undefined,
): void {
  const fail = (expected: string): void =>
    rules.fail('control-number', at, `Expected ${what} ${expected}, found ${quote(number ?? '')}`);
  if (!number || !/^[A-Z0-9-]{4}\S{1,21}$/.test(number)) fail('of 5 to 25 characters without blanks');
  else if (carrier && (carrier.length !== 4 || !number.startsWith(carrier)))
    fail(`that begins with a carrier code of four characters, here ${quote(carrier)}`);
}

/** A report must have been processed before it is changed or deleted, and its number is never used again. */
export function checkOncePerTransmission(
  rules: Rules,
  at: Segment | undefined,
  number: string | undefined,
  action: Action | undefined,
): void {
  if (!number) return;
  const kind = action === 'cancel' ? 'a delete' : action === 'change' || action === 'replace' ? 'a change' : 'an add';
  const earlier = rules.recall(number, kind);
  if (earlier && !(earlier === 'a change' && kind === 'a change'))
    rules.fail(
      'one-action',
      at,
      `Expected one action for ${quote(number)} in a transmission, found ${kind} after ${earlier}`,
    );
}

export function checkGroupIsUnmixed(rules: Rules, { envelope, head }: Checked, kind: string): void {
  const group = envelope.find(({ tag }) => tag === 'GS' || tag === 'UNG');
  const earlier = rules.recall(`group ${group?.text(group.tag === 'GS' ? 6 : 5) ?? ''}`, kind);
  if (group && earlier && earlier !== kind)
    rules.fail('unmixed-group', head[0], `Expected only ${earlier} reports in this group, found one of ${kind}`);
}

/** Both times are the sender's, and are taken to be in one zone. */
export function checkLeadTime(
  rules: Rules,
  at: Segment | undefined,
  arrival: string | undefined,
  sent: string | undefined,
): void {
  const instant = (time: string): number => Date.parse(time.length === 10 ? time : `${time.slice(0, 19)}Z`);
  const from = sent ?? rules.receivedAt;
  if (!at || !arrival || !from) return;
  const hours = (instant(arrival) - instant(from)) / HOUR_MS;
  if (hours > 30 * 24)
    rules.fail(
      'thirty-days',
      at,
      `Expected an arrival at most 30 days ahead, found one ${Math.ceil(hours / 24)} days ahead`,
    );
  else if (hours < 1 && sent && arrival.length > 10 && sent.length > 10)
    rules.warn('V67', at, 'Expected the report an hour before arrival or earlier, found less time for review');
}

const VAGUE =
  /\bFAK\b|FREIGHT OF ALL KINDS?|SHIPPER'?S'? LOAD,? (?:AND|&) COUNT|SAID TO CONTAIN|^(?:VARIOUS|ELECTRONIC)$/i;

export const DESCRIPTION = 'a plain description of the goods, not FAK, Shippers Load and Count or Said to Contain';
export const isPlainDescription = (text: string): boolean => !VAGUE.test(text.replace(/\s+/g, ' '));

export const AIR_CARRIER = 'a carrier code of the 8000 series or of the form 123-';
export const AIR_CARRIER_CODE = /^(?:8[A-Z0-9]{3}|[A-Z0-9]{3}-)/;
export const DANGEROUS_GOODS_CODE = /^(?:UN|ID)\d{4}$/;
