import type { Issue } from '../../../../events/event.ts';
import type { Money } from '../../../../events/records/values.ts';
import { clockTime, fromDDMMM, fromDDMMMYY, fromYYMMDD } from '../../kit/dates.ts';
import { cell, locate, type Row } from '../../kit/fixed-width.ts';
import { error, quote, warning } from '../../kit/issues.ts';
import { checkAmounts, integer, toMoney, unsigned } from '../common/amounts.ts';
import { airlineDate, checkCurrency, checkDates, checkDocument, checkLength, type DateRule } from '../common/checks.ts';
import { meaningOf } from '../common/codes.ts';
import { groupsOf } from '../common/rows.ts';
import { UNKNOWN_RECORD } from './layouts.ts';

export interface CheckedTransaction {
  /** 1 when the agent owes the airline, -1 when money goes back. RET amounts have no sign of their own. */
  sign: number;
  /** TDAM. */
  units: number;
  currencyType: string;
  total?: Money;
  issues: Issue[];
}

const DATES: Record<string, DateRule[] | undefined> = {
  IT02: [
    ['DAIS', fromYYMMDD],
    ['DOBR', fromDDMMMYY],
  ],
  IT03: [['DIRD', fromYYMMDD]],
  IT06: [
    ['FTDA', airlineDate],
    ['FTDT', clockTime],
    ['FTAD', airlineDate],
    ['FTAT', clockTime],
    ['NBDA', fromDDMMM],
    ['NADA', fromDDMMM],
  ],
  IT07: [['ORID', fromDDMMMYY]],
};

function checkRow(row: Row, document: Row, amounts: Row | undefined, issues: Issue[]): void {
  const { id } = row.layout;
  if (cell(row, 'TRNN') !== cell(document, 'TRNN')) {
    const message = `Expected the transaction number of its IT02, ${quote(cell(document, 'TRNN'))}, found ${quote(cell(row, 'TRNN'))}`;
    issues.push(error('control-reference', message, locate(row, 'TRNN')));
  }
  if (row.layout === UNKNOWN_RECORD) {
    issues.push(
      warning('unknown-record', `The record type ${quote(cell(row, 'RCID'))} is not in this revision`, locate(row)),
    );
    return;
  }
  checkLength(row, (issue) => issues.push(issue));
  checkDates(row, DATES[id], issues);
  checkAmounts(row, issues, (name, i) =>
    name === 'TDAM' ? row === amounts : name === 'FPAM' && !/^(?:EX|$)/.test(cell(row, 'FPTP', i)),
  );
  if (id === 'IT02') checkDocument(row, issues);
  const currencyType = amounts ? cell(amounts, 'CUTP') : '';
  if (id === 'IT05' && (row === amounts || cell(row, 'CUTP') !== '')) checkCurrency(row, currencyType, issues);
  if (id === 'IT08')
    for (const payment of groupsOf(row, 'CUTP'))
      if (unsigned(payment, 'FPAM') !== 0) checkCurrency(payment, currencyType, issues);
}

/** Checks the records from one IT02 up to the next that is no conjunction. */
export function checkTransaction(rows: readonly Row[]): CheckedTransaction {
  const document = rows[0] as Row;
  const issues: Issue[] = [];
  const amounts = rows.find((row) => row.layout.id === 'IT05');
  const payments = rows.filter((row) => row.layout.id === 'IT08');
  const code = cell(document, 'TRNC');
  const kind = meaningOf(code)?.kind;
  const [units, currencyType] = amounts ? [integer(amounts, 'TDAM'), cell(amounts, 'CUTP')] : [0, ''];
  const sign = kind === 'refund' || kind === 'credit-memo' ? -1 : 1;
  for (const row of rows) checkRow(row, document, amounts, issues);

  // Only the code says which way the money goes, so an unknown one is no mere warning.
  if (!kind) {
    const message = `Expected a transaction code of the handbook, found ${quote(code)}; tolerated, it is read as a sale`;
    issues.push(error('unknown-code', message, locate(document, 'TRNC')));
  }
  if (kind !== 'void') {
    if (!amounts)
      issues.push(error('cut-off-record', 'Expected an IT05 record in the transaction, found none', locate(document)));
    else if (payments.length === 0)
      issues.push(error('missing-record', 'Expected an IT08 record in the transaction, found none', locate(document)));
  }
  const isRejected = cell(document, 'status') === 'R';
  if (isRejected)
    issues.push(
      warning(
        'business-rule',
        'The refund application is marked as rejected, so its total is zero',
        locate(document, 'status'),
      ),
    );
  const isReadable = !issues.some((issue) => issue.code === 'unreadable-number');
  const total = isReadable ? toMoney(kind === 'void' || isRejected ? 0 : sign * units, currencyType) : undefined;
  return { sign, units, currencyType, total, issues };
}
