import type { Issue } from '../../../../events/event.ts';
import { mod7 } from '../../kit/check-digits.ts';
import { fromDDMMM, fromDDMMMYY } from '../../kit/dates.ts';
import { cell, locate, occurrences, type Row } from '../../kit/fixed-width.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { isCurrencyType } from './amounts.ts';

export type DateRule = [name: string, read: (text: string) => string | undefined];

export const airlineDate = (text: string): string | undefined => fromDDMMMYY(text) ?? fromDDMMM(text);

export function checkDates(row: Row, rules: readonly DateRule[] | undefined, issues: Issue[]): void {
  if (!rules) return;
  for (const { 0: name, 1: read } of rules) {
    for (let i = 0, count = occurrences(row, name); i < count; i++) {
      const text = cell(row, name, i);
      if (text === '' || read(text) || /^(?:0+|OPEN)$/.test(text)) continue;
      const found = name === 'DOBR' ? 'something else' : quote(text);
      issues.push(warning('unreadable-date', `Expected a date or time, found ${found}`, locate(row, name, i)));
    }
  }
}

export function checkDocument(row: Row, issues: Issue[]): void {
  const number = cell(row, 'TDNR');
  const digit = cell(row, 'CDGT');
  const agent = cell(row, 'AGTN');
  if (number === '')
    issues.push(error('missing-field', 'Expected a document number, found nothing', locate(row, 'TDNR')));
  // A check digit of 9 means that none applies.
  else if (row.layout.byName.CDGT && /^\d+$/.test(number) && digit !== '9' && digit !== String(mod7(number))) {
    issues.push(
      warning('check-digit', `Expected check digit ${mod7(number)}, found ${quote(digit)}`, locate(row, 'CDGT')),
    );
  }
  if (/^\d{8}$/.test(agent) && agent[7] !== String(mod7(agent.slice(0, 7)))) {
    issues.push(
      warning(
        'check-digit',
        `Expected the agent code to end in ${mod7(agent.slice(0, 7))}, found ${agent[7]}`,
        locate(row, 'AGTN'),
      ),
    );
  }
}

export function checkLength(row: Row, report: (issue: Issue) => void): void {
  if (row.text.length > row.layout.length)
    report(error('record-length', `Expected ${row.layout.length} characters, found ${row.text.length}`, locate(row)));
}

/** Holds a row's currency type to the one of its transaction. */
export function checkCurrency(row: Row, expected: string, issues: Issue[]): void {
  const found = cell(row, 'CUTP');
  if (found === expected && isCurrencyType(found)) return;
  const location = locate(row, 'CUTP');
  if (!isCurrencyType(found))
    issues.push(error('unreadable-number', `Expected a currency type such as EUR2, found ${quote(found)}`, location));
  else if (found !== expected && isCurrencyType(expected))
    issues.push(error('currency-mismatch', `Expected ${expected}, found ${quote(found)}`, location));
}
