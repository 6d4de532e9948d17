import type { SourceRecord } from '../../../../events/event.ts';
import type { InterchangeReceipt, Receipt } from './envelopes.ts';

/** The components of an element of a stored header, without control characters. Elements count from 1. */
export function componentsOf({ values }: SourceRecord, element: number): string[] {
  const value = Array.isArray(values) ? values[element - 1] : undefined;
  return [value]
    .flat()
    .map((component) => (typeof component === 'string' ? component.replace(/[\x00-\x1f\x7f-\x9f]/g, ' ').trim() : ''));
}

export const holdsOnlyAcknowledgements = ({ received, acknowledgements }: Receipt): boolean =>
  received > 0 && received === acknowledgements;

/** Answering an answer would never end. An interchange with no message in it is answered only if it is faulty. */
export function deservesAnswer(interchange: InterchangeReceipt): boolean {
  const levels = [interchange, ...interchange.groups];
  if (levels.some(({ received, acknowledgements }) => received > acknowledgements)) return true;
  return (
    levels.every(({ acknowledgements }) => acknowledgements === 0) && levels.some(({ faults }) => faults.length > 0)
  );
}

/** CCYYMMDD and HHMM. */
export const stampOf = (time: string): [date: string, time: string] => [
  time.slice(0, 10).replaceAll('-', ''),
  time.slice(11, 16).replace(':', ''),
];
