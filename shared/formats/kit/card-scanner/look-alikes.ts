// Numbers of the trade in which a stretch of digits may pass for a card by chance.

export const MONTH = '(?:0[1-9]|1[0-2])';
const DAY = '(?:0[1-9]|[12]\\d|3[01])';
const YEAR = '(?:19|20)?\\d\\d';
const MINUTE = `${MONTH}${DAY}(?:[01]\\d|2[0-3])[0-5]\\d`;
export const DATE = `(?:${YEAR}${MONTH}${DAY}|${DAY}${MONTH}${YEAR}|${MONTH}${DAY}${YEAR})`;

/** A time with its seconds and their fraction, or a period between two times. */
const TIMESTAMP = new RegExp(`^(?:20\\d\\d${MINUTE}[0-5]\\d{4,7}|(?:(?:20)?[23]\\d${MINUTE}(?:[0-5]\\d)?){2})$`);

/** A GS1 shipping container code, with or without its application identifier. */
function isSscc(digits: string): boolean {
  if (digits.length !== 18 && !(digits.length === 20 && digits.startsWith('00'))) return false;
  let sum = 0;
  for (let i = 0; i < digits.length; i++) sum += Number(digits[i]) * (i % 2 === 0 ? 3 : 1);
  return sum % 10 === 0;
}

/** The end of an EU movement reference number, or of a German ATLAS registration number. */
const isCustomsReference = (digits: string, before: string): boolean =>
  digits.length === 14 ? /(?<!\d)\d\d[A-Z]{2}$/.test(before) : digits.length === 18 && /AT[A-Z]$/.test(before);

/** Whether digits without a separator are another kind of number. `before` is the text that leads up to them. */
export const isOtherNumber = (digits: string, before: string): boolean =>
  isCustomsReference(digits, before) || isSscc(digits) || TIMESTAMP.test(digits);

const OTHER_GROUPS = new RegExp(
  [
    '^\\d{3}\\D{0,4}\\d{10}(?!\\d)', // a ticket and its conjunctions
    '^\\d{3}-\\d{4} ?\\d{4}(?!\\d)', // an air waybill
    `^${DATE}(?!\\d)`,
    '^\\d\\d?([./-])\\d\\d?\\1\\d\\d(?:\\d\\d)? ', // a date and what follows it
    '\\d\\d:\\d\\d(?!:\\d\\d:)\\D*(?: |$)', // a time of day
  ].join('|'),
);

/** Whether digits in groups, which are not those printed on a card, read as other numbers. */
export function areOtherNumbers(written: string, before: string): boolean {
  const areAmounts = /\d[.,]\d{2,3}(?!\d)/.test(written) && /[^\d.,]/.test(written);
  return areAmounts || /\+\(?$/.test(before) || OTHER_GROUPS.test(written);
}
