import type { Issue } from '../../../../events/event.ts';
import { clockTime, fromDDMMM, fromYYMMDD } from '../../kit/dates.ts';
import { cell, locate, type Row } from '../../kit/fixed-width.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { lookUp } from '../../kit/text.ts';
import { checkAmounts } from '../common/amounts.ts';
import { checkCurrency, checkDates, checkDocument, checkLength, type DateRule } from '../common/checks.ts';
import { meaningOf } from '../common/codes.ts';
import { UNKNOWN_RECORD } from './layouts.ts';

/** The handbook writes a debit as DB, and once as DR. */
export const directionOf = (row: Row): number | undefined => lookUp({ DB: 1, DR: 1, CR: -1 }, cell(row, 'DBCR'));

const DATES: Record<string, DateRule[] | undefined> = {
  CBR: [
    ['DAIS', fromYYMMDD],
    ['FTDA', fromDDMMM],
  ],
  COR: [['FTDT', clockTime]],
};

function checkCharge(charge: Row, issues: Issue[]): void {
  const [code, direction] = [cell(charge, 'TRNC'), directionOf(charge)];
  const meaning = meaningOf(code);
  checkDocument(charge, issues);
  checkCurrency(charge, '', issues);
  if (direction === undefined)
    issues.push(
      error('unreadable-number', `Expected DB or CR, found ${quote(cell(charge, 'DBCR'))}`, locate(charge, 'DBCR')),
    );
  if (cell(charge, 'CCAC') === '')
    issues.push(error('missing-field', 'Expected a card number, found nothing', locate(charge, 'CCAC')));
  if (!meaning) {
    const message = `Expected a transaction code of the handbook, found ${quote(code)}, so the kind follows DBCR`;
    issues.push(warning('unknown-code', message, locate(charge, 'TRNC')));
  }
}

/** Checks a CBR and the records after it. */
export function checkTransaction(rows: readonly Row[]): Issue[] {
  const charge = rows[0] as Row;
  const issues: Issue[] = [];
  const documents = new Set([cell(charge, 'TDNR')]);
  checkCharge(charge, issues);
  for (const row of rows) {
    const { id } = row.layout;
    if (row.layout === UNKNOWN_RECORD) {
      issues.push(
        warning('unknown-record', `The record ${quote(cell(row, 'SMSG'))} is not in the handbook`, locate(row)),
      );
      continue;
    }
    checkLength(row, (issue) => issues.push(issue));
    checkDates(row, DATES[id], issues);
    checkAmounts(row, issues, (name) => name === 'FPAM');
    if (id === 'COT') checkCurrency(row, cell(charge, 'CUTP'), issues);
    if (cell(row, 'CJCP') === 'CNJ') documents.add(cell(row, 'TDNR'));
    if (id !== 'CEP' && !documents.has(cell(row, 'TDNR'))) {
      const message = `Expected the document of its CBR, ${quote(cell(charge, 'TDNR'))}, found ${quote(cell(row, 'TDNR'))}`;
      issues.push(error('control-reference', message, locate(row, 'TDNR')));
    }
  }
  return issues;
}
