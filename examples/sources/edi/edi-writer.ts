import { iso6346 } from '../../../shared/formats/kit/check-digits.ts';

// Envelopes around segments that are written with the usual separators. The counts are worked out here.

export const withCheckDigit = (container: string): string => container + iso6346(container);

export const x12Set = (type: string, number: number, segments: readonly string[]): string[] => {
  const control = String(number).padStart(4, '0');
  return [`ST*${type}*${control}`, ...segments, `SE*${segments.length + 2}*${control}`];
};

export interface X12Envelope {
  sender?: string;
  receiver?: string;
  control?: number;
  group?: string;
  version?: string;
  password?: string;
  acknowledge?: boolean;
}

export function* x12Segments(sets: Iterable<readonly string[]>, envelope: X12Envelope = {}): Generator<string> {
  const {
    sender = 'PRAIRIERAIL',
    receiver = 'BLUEGULL',
    control = 1,
    group = 'SO',
    version = '004010',
    password = '',
  } = envelope;
  const reference = String(control).padStart(9, '0');
  const security = `00*${' '.repeat(10)}*${password ? '01' : '00'}*${password.padEnd(10)}`;
  const standard = `${version < '004020' ? 'U' : '^'}*${version.slice(0, 5)}`;
  yield `ISA*${security}*ZZ*${sender.padEnd(15)}*ZZ*${receiver.padEnd(15)}*260115*0830*${standard}*${reference}*${envelope.acknowledge ? 1 : 0}*T*>`;
  yield `GS*${group}*${sender}*${receiver}*20260115*0830*${control}*X*${version}`;
  let count = 0;
  for (const set of sets) {
    count++;
    yield* set;
  }
  yield `GE*${count}*${control}`;
  yield `IEA*1*${reference}`;
}

export const x12File = (sets: Iterable<readonly string[]>, envelope?: X12Envelope): string =>
  [...x12Segments(sets, envelope)].map((segment) => `${segment}~\n`).join('');

/** `identifier` is the rest of the UNH, such as `PAXLST:D:05B:UN:IATA`. */
export const edifactMessage = (
  identifier: string,
  reference: number | string,
  segments: readonly string[],
): string[] => [`UNH+${reference}+${identifier}`, ...segments, `UNT+${segments.length + 2}+${reference}`];

export interface EdifactEnvelope {
  syntax?: string;
  sender?: string;
  receiver?: string;
  control?: number;
  password?: string;
  acknowledge?: boolean;
}

export function* edifactSegments(
  messages: Iterable<Iterable<string>>,
  envelope: EdifactEnvelope = {},
): Generator<string> {
  const { syntax = 'UNOC:3', sender = 'ZEPHYRAIR', receiver = 'BORDER', control = 1, password = '' } = envelope;
  const date = syntax.endsWith(':4') ? '20260115' : '260115';
  yield `UNB+${syntax}+${sender}:ZZZ+${receiver}:ZZZ+${date}:0830+${control}+${password}+++${envelope.acknowledge ? 1 : ''}++1`;
  let count = 0;
  for (const message of messages) {
    count++;
    yield* message;
  }
  yield `UNZ+${count}+${control}`;
}

export const edifactFile = (messages: Iterable<Iterable<string>>, envelope?: EdifactEnvelope): string =>
  [...edifactSegments(messages, envelope)].map((segment) => `${segment}'\n`).join('');
