import type { Issue } from '../../../../events/event.ts';
import { clockTime, fromDDMMM, fromDDMMMYY, fromYYMMDD } from '../../kit/dates.ts';
import { cell, locate, type Row } from '../../kit/fixed-width.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { integer, isCurrencyType, showAmount } from '../common/amounts.ts';
import { airlineDate, checkDates, checkDocument, type DateRule } from '../common/checks.ts';
import { isCash, meaningOf } from '../common/codes.ts';
import { amount, overpunched } from './amounts.ts';
import type { Sums } from './controls.ts';
import { UNKNOWN_RECORD } from './layouts.ts';

export interface CheckedTransaction {
  /** TRNC of the first document. */
  code: string;
  currencyType: string;
  sums: Sums;
  issues: Issue[];
}

/** The dates and times that reach the record, and how each is read. */
const DATES = new Map(
  Object.entries<DateRule[]>({
    BKS24: [['DAIS', fromYYMMDD]],
    BKS45: [['DIRD', fromYYMMDD]],
    BKS46: [['ORID', fromDDMMMYY]],
    BKI62: [
      ['FTAD', airlineDate],
      ['FTAT', clockTime],
    ],
    BKI63: [
      ['FTDA', airlineDate],
      ['FTDT', clockTime],
      ['NBDA', fromDDMMM],
      ['NADA', fromDDMMM],
    ],
    BAR65: [['DOBR', fromDDMMMYY]],
  }),
);

const noAmounts = () => ({
  COBL: 0,
  TMFA: 0,
  TDAM: 0,
  COAM: 0,
  SPAM: 0,
  EFCO: 0,
  TOCA: 0,
  FPAM: 0,
  REMT: 0,
  NTFA: 0,
  APBC: 0,
});

const sumsOf = ({ TDAM, REMT, EFCO, TMFA, TOCA }: ReturnType<typeof noAmounts>): Sums => ({
  GROS: TDAM,
  TREM: REMT,
  TCOM: EFCO,
  TTMF: TMFA,
  TTCA: TOCA,
});

/** Adds up every amount by name, and reports those that are no numbers. */
function addAmounts(row: Row, sum: Record<string, number>, issues: Issue[]): void {
  for (const field of row.layout.amounts) {
    const units = overpunched(row.text, field);
    sum[field.name] = (sum[field.name] ?? 0) + units;
    if (!Number.isNaN(units)) continue;
    const location = locate(row, field.name, row.layout.byName[field.name]?.indexOf(field));
    issues.push(
      error(
        'unreadable-number',
        `Expected a signed amount, found ${quote(row.text.slice(field.start, field.end))}`,
        location,
      ),
    );
  }
}

/** What `checkTransaction` gives for a transaction that is known to have no issue. */
export function sumTransaction(rows: readonly Row[]): CheckedTransaction {
  const issues: Issue[] = [];
  const sum = noAmounts();
  let code = '';
  let currencyType = '';
  for (const row of rows) {
    if (row.layout.id === 'BKS24') code ||= cell(row, 'TRNC');
    if (row.layout.amounts.length === 0) continue;
    addAmounts(row, sum, issues);
    currencyType ||= cell(row, 'CUTP');
  }
  return { code, currencyType, sums: sumsOf(sum), issues };
}

/** Checks the records from one BKT06 up to the next, and gives their share of the control totals. */
export function checkTransaction(rows: readonly Row[]): CheckedTransaction {
  const header = rows[0] as Row;
  const issues: Issue[] = [];
  const first: Record<string, Row | undefined> = { BKS24: undefined, BKS30: undefined, BKS39: undefined };
  const sum = noAmounts();
  const number = integer(header, 'TRNN');
  let currencyType = '';
  let cash = 0;
  let cashRow: Row | undefined;

  for (const row of rows) {
    const { id, amounts } = row.layout;
    if (row.layout === UNKNOWN_RECORD) {
      issues.push(
        warning(
          'unknown-record',
          `The record ${quote(cell(row, 'SMSG') + cell(row, 'STNQ'))} is not in the handbook`,
          locate(row),
        ),
      );
      continue;
    }
    if (row.text.length > row.layout.length) {
      issues.push(
        error('record-length', `Expected ${row.layout.length} characters, found ${row.text.length}`, locate(row)),
      );
    }
    if (!Object.is(integer(row, 'TRNN'), number)) {
      issues.push(
        error(
          'control-reference',
          `Expected the transaction number of its BKT06, ${number}, found ${quote(cell(row, 'TRNN'))}`,
          locate(row, 'TRNN'),
        ),
      );
    }
    if (id === 'BKS24' || id === 'BKS30' || id === 'BKS39') first[id] ??= row;
    checkDates(row, DATES.get(id), issues);
    if (id === 'BKS24') checkDocument(row, issues);
    if (amounts.length === 0) continue;

    addAmounts(row, sum, issues);
    const type = cell(row, 'CUTP');
    if (isCurrencyType(type)) {
      currencyType ||= type;
      if (type !== currencyType)
        issues.push(error('currency-mismatch', `Expected ${currencyType}, found ${quote(type)}`, locate(row, 'CUTP')));
    } else if (type !== '' || row.layout.amounts.some((field) => overpunched(row.text, field) !== 0)) {
      issues.push(
        error('unreadable-number', `Expected a currency type such as EUR2, found ${quote(type)}`, locate(row, 'CUTP')),
      );
    }
    if (id === 'BKP84' && isCash(cell(row, 'FPTP'))) {
      cash += amount(row, 'FPAM');
      cashRow = row;
    }
  }

  if (integer(header, 'TREC') !== rows.length) {
    issues.push(
      error(
        'record-count',
        `Expected ${rows.length}, the number of records in the transaction, found ${quote(cell(header, 'TREC'))}`,
        locate(header, 'TREC'),
      ),
    );
  }
  // Without these two there is no document or no amount, so nothing can tolerate their absence.
  for (const id of ['BKS24', 'BKS30']) {
    if (!first[id])
      issues.push(error('cut-off-record', `Expected a ${id} record in the transaction, found none`, locate(header)));
  }
  if (!first.BKS39)
    issues.push(error('missing-record', 'Expected a BKS39 record in the transaction, found none', locate(header)));
  if (!cashRow)
    issues.push(error('missing-record', 'Expected a closing BKP84 record of type CA, found none', locate(header)));

  const code = first.BKS24 ? cell(first.BKS24, 'TRNC') : '';
  if (first.BKS24 && code === '')
    issues.push(error('missing-field', 'Expected a transaction code, found nothing', locate(first.BKS24, 'TRNC')));
  else if (first.BKS24 && !meaningOf(code)) {
    issues.push(
      warning(
        'unknown-code',
        `The transaction code ${quote(code)} is not in the handbook, so the kind follows the sign`,
        locate(first.BKS24, 'TRNC'),
      ),
    );
  }

  // Handbook 6.7, on signed values.
  const check = (row: Row | undefined, name: string, found: number, expected: number, words: string): void => {
    if (!row || found === expected || Number.isNaN(found + expected)) return;
    const message = `Expected ${showAmount(expected, currencyType)}, ${words}, found ${showAmount(found, currencyType)}`;
    issues.push(error('amount-equation', message, locate(row, name)));
  };
  check(first.BKS30, 'TDAM', sum.TDAM, sum.COBL + sum.TMFA, 'COBL plus the taxes');
  check(cashRow && first.BKS30, 'TDAM', sum.TDAM, sum.FPAM, 'the sum of the payments');
  check(first.BKS39, 'EFCO', sum.EFCO, sum.COAM + sum.SPAM, 'COAM plus SPAM');
  check(cashRow, 'REMT', sum.REMT, cash + sum.EFCO + sum.TOCA, 'the cash payments plus commission and its tax');

  return { code, currencyType, sums: sumsOf(sum), issues };
}
