import type { IssueCode } from '../../../events/issue-codes.ts';
import { readDate } from './dates.ts';
import { readWritten } from './numbers.ts';
import type { Field } from './types.ts';

/** Two ways to read a value, of which the layout or the rest of the file must choose one. */
export interface Convention<Choice extends string> {
  key: 'decimal' | 'dateOrder';
  choices: [Choice, Choice];
  read(text: string, choice: Choice): string | undefined;
  /** Matches within every value that the two choices read differently. */
  sign: RegExp;
  code: IssueCode;
  what: string;
}

const DECIMAL_MARK: Convention<'point' | 'comma'> = {
  key: 'decimal',
  choices: ['point', 'comma'],
  read: readWritten,
  sign: /[.,]/,
  code: 'unreadable-number',
  what: 'whether the decimal mark is a point or a comma',
};

const DATE_ORDER: Convention<'dmy' | 'mdy'> = {
  key: 'dateOrder',
  choices: ['dmy', 'mdy'],
  read: readDate,
  sign: /[-/.](?<=(?<!\d)\d\d?.)[^\d,;\t\r\n]{0,2}\d\d?[-/.][^\d,;\t\r\n]{0,2}\d\d/,
  code: 'unreadable-date',
  what: 'whether the day or the month comes first',
};

export const conventionOf = ({ type, places, pattern }: Field): Convention<string> | undefined =>
  (type === 'int' || (type === 'decimal' && places === undefined)
    ? DECIMAL_MARK
    : type === 'date' && !pattern
      ? DATE_ORDER
      : undefined) as Convention<string> | undefined;

/** The one choice under which the text can be read, if only one will do. */
export function choiceShownBy(text: string, { choices, read }: Convention<string>): string | undefined {
  const [only, other] = choices.filter((choice) => read(text, choice) !== undefined);
  return other ? undefined : only;
}
