import type { FieldValue, SourceRecord } from '../../../../events/event.ts';
import type { MessageHeader } from '../../../../events/records/values.ts';
import { maskUnparsed } from '../../kit/cards.ts';
import { codeAt, lookUp, present } from '../../kit/text.ts';
import { words } from './split.ts';

/** The lines ahead of a message identifier. All of it is optional: many files hold bare messages. */
export interface Heading {
  priority?: string;
  addresses?: string[];
  origin?: string;
  /** Day of the month, hour and minute. */
  time?: string;
  identity?: string;
  services?: string[];
}

const SERVICES = new Map([
  ['PDM', 'Possible duplicate'],
  ['COR', 'Correction'],
  ['QTA', 'Interrupted, will be sent again'],
  ['QTB', 'Interrupted, will not be sent again'],
  ['INT', 'Intercepted'],
]);

const LETTER_A = 0x41;
const FULL_STOP = 0x2e;

const ADDRESSES = /^(?:(Q[A-Z]) +)?((?:[A-Z]{3}[A-Z0-9]{4}(?: +|$)){1,32})$/;
const ORIGIN = /^\.([A-Z]{3}[A-Z0-9]{4})(?:[ /]*(\d{6}))?(?:[ /](.{0,69}))?$/;

/** Identifiers of the messages that hotdrop reads, and of their relatives, so that one never runs on into another. */
const IDENTIFIER =
  /^(?:PNL|ADL|CAM|FMA|FNA|F(?:FM|WB|HL|SU|SA|MA|NA|FR|FA|BL|BR|SR|ZB|ZC|ZE|CA|MB|UM|RP|SN|RI|RC|RX|SC|SI|SQ|DM|ER)\/\d{1,3})$/;

// Every line of a file is asked these, so the length or the first character answers where it can.
export const isIdentifier = (text: string): boolean => text.length <= 7 && IDENTIFIER.test(text);
export const isAddressLine = (text: string): boolean => codeAt(text, 0) >= LETTER_A && ADDRESSES.test(text);
export const hasPriority = (text: string): boolean => /^Q[A-Z] /.test(text);
export const isOriginLine = (text: string): boolean => codeAt(text, 0) === FULL_STOP && ORIGIN.test(text);
export const isServiceLine = (text: string): boolean => text.length === 3 && SERVICES.has(text);

const FOLDED = /^[A-Z0-9 ]+ \./;

/** Some gateways write the origin on the line of the addresses. Gives the two lines that such a line stands for. */
export function unfold(text: string): [addresses: string, origin: string] | undefined {
  if (codeAt(text, 0) < LETTER_A || !FOLDED.test(text)) return undefined;
  const at = text.indexOf(' .');
  const addresses = text.slice(0, at);
  const origin = text.slice(at + 1);
  return isAddressLine(addresses) && isOriginLine(origin) ? [addresses, origin] : undefined;
}

const withService = ({ services = [] }: Heading, code: string): string[] =>
  services.includes(code) ? services : [...services, code];

/** A lost line end can join a SPEC2000 command, with its access code, to the origin line. */
const identityOf = (text: string): string | undefined =>
  text === '' ? undefined : present(maskUnparsed(text).replace(/(ACC +)\w{7,}/g, '$1********'));

/** Adds an address, origin or service line. */
export function withLine(heading: Heading, text: string): Heading {
  let { priority, addresses, origin, time, identity, services } = heading;
  const sent = ORIGIN.exec(text);
  if (sent) {
    const rest = sent[3] ?? '';
    origin = sent[1];
    time = sent[2];
    identity = identityOf(rest);
    if (/\bPDM\b/.test(rest)) services = withService(heading, 'PDM');
  } else if (isServiceLine(text)) services = withService(heading, text);
  else {
    const match = ADDRESSES.exec(text);
    const added = words(match?.[2]?.trim() ?? '');
    priority = match?.[1] ?? priority;
    addresses = addresses ? addresses.concat(added) : added;
  }
  return { priority, addresses, origin, time, identity, services };
}

/** What the envelope says, with what the message says of itself. */
export function headerOf(
  { origin, addresses, services }: Heading,
  version?: string,
  part?: number,
  lastPart?: boolean,
): MessageHeader {
  const code = services?.find((service) => service !== 'PDM');
  return {
    sender: origin,
    receiver: addresses?.[0],
    function: code ? { code, text: SERVICES.get(code) } : undefined,
    possibleDuplicate: services?.includes('PDM') || undefined,
    version,
    part,
    lastPart,
  };
}

const HEADING_ORDER = ['priority', 'addresses', 'origin', 'time', 'identity', 'services'] as const;

export function headingFields(heading: Heading): SourceRecord[] {
  let values: Record<string, FieldValue> | undefined;
  for (const name of HEADING_ORDER) {
    const value = heading[name];
    if (!value) continue;
    values ??= {};
    values[name] = value;
  }
  return values ? [{ tag: 'envelope', values }] : [];
}

const HEADING_NAMES = {
  priority: 'Priority',
  addresses: 'Addresses',
  origin: 'Address of the sender',
  time: 'Day and time of sending',
  identity: 'Message identity',
  services: 'Communication service codes',
};

export const describeHeading = (field?: string | number): string | undefined =>
  field === undefined ? 'Type B envelope' : lookUp(HEADING_NAMES, String(field));

const MOST_GATEWAY_LINES = 3;

/** The first two lines of a file's first message, past its envelope and any label that a gateway put before that. */
export function firstText(head: string): [identifier: string, next: string] {
  const lines = head
    .split(/[\r\n\x01-\x04]+/, 64)
    .flatMap((line) => unfold(line.trim()) ?? line.trim())
    .filter(Boolean);
  const isText = (line: string): boolean => !isAddressLine(line) && !isServiceLine(line) && !/^ZCZC\b/.test(line);
  const origin = lines.findIndex(isOriginLine);
  const labels = lines.slice(0, Math.max(0, origin)).filter(isText);
  const isLabel = (line: string): boolean => /^[^<{%+*]{1,80}$/.test(line) && !isIdentifier(line);
  const hasEnvelope = origin >= 0 && labels.length <= MOST_GATEWAY_LINES && labels.every(isLabel);
  const text = lines.slice(hasEnvelope ? origin + 1 : 0);
  const first = text.findIndex(isText);
  return [text[first] ?? '', text[first + 1] ?? ''];
}
