import { isCountry } from './countries.ts';

/** The text of an SSR DOCS by its fields, which are as they were sent. */
export interface Docs {
  code?: string;
  issuingCountry?: string;
  number?: string;
  nationality?: string;
  birth?: string;
  /** `M`, `F`, `X` or `U`, with an `I` after it for an infant. */
  gender?: string;
  expiry?: string;
  surname?: string;
  givenNames: string[];
  /** Some field could not be placed, or is not what its place calls for. */
  hasUnread: boolean;
}

const DATE = /^\d\d?[A-Z]{3}(?:\d\d|\d{4})?$/;
const GENDER = /^[MFXU]I?$/;
const MONTH = /JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC/;
const TYPE = /^[A-Z]{1,2}$/;

const isDate = (part = ''): boolean => DATE.test(part) && MONTH.test(part);
const isNumber = (part: string): boolean => /\d/.test(part) || part.length > 3;
const isName = (part = ''): boolean => /^\p{L}\D*$/u.test(part);

/** Where the birth date's field is, or would be, and where the names begin. */
function anchorOf(parts: readonly string[]): { birth: number; gender?: number; expiry?: number; names: number } {
  const first = Math.max(0, parts.findIndex(Boolean));
  const gender = parts.findIndex(
    (part, i) =>
      GENDER.test(part) && (isDate(parts[i - 1]) || isDate(parts[i + 1]) || (i >= 4 && (i > first || !parts[i + 1]))),
  );
  if (gender >= 0) {
    const hasBirth = !isCountry(parts[gender - 1] ?? '') && gender > 0;
    const expiry = isName(parts[gender + 1]) ? undefined : gender + 1;
    return { birth: hasBirth ? gender - 1 : gender, gender, expiry, names: (expiry ?? gender) + 1 };
  }
  const date = parts.findIndex(isDate);
  if (date < 0) return { birth: first + 4, gender: first + 5, expiry: first + 6, names: first + 7 };
  if (isDate(parts[date + 1])) return { birth: date, expiry: date + 1, names: date + 2 };
  if (!parts[date + 1] || isDate(parts[date + 2])) {
    if (date - first < 6) return { birth: date, gender: date + 1, expiry: date + 2, names: date + 3 };
  }
  // One date stands straight before the names. Only the empty fields before it show that it is the expiry.
  if (date >= 2 && !parts[date - 1])
    return { birth: parts[date - 2] ? date - 1 : date - 2, expiry: date, names: date + 1 };
  return { birth: date, gender: date, names: date + 1 };
}

type Front = Pick<Docs, 'code' | 'issuingCountry' | 'number' | 'nationality' | 'hasUnread'>;

/** Type, issuing country, number and nationality: by their places where those fit, and else by their shapes. */
function frontOf(parts: readonly string[]): Front {
  const [code = '', issuer = '', number = '', nationality = ''] = ['', '', '', '', ...parts].slice(-4);
  const isInPlace = !parts.slice(0, -4).some(Boolean) && (!code || TYPE.test(code)) && (!number || isNumber(number));
  const isCode = (part: string): boolean => !part || /^(?:[A-Z]{2,3}|D)$/.test(part);
  if (isInPlace && isCode(issuer) && isCode(nationality) && (code || !issuer || isCountry(issuer))) {
    const known = (part: string): string | undefined => (isCountry(part) ? part : undefined);
    const hasUnread = [issuer, nationality].some((part) => part && !isCountry(part));
    return {
      code: code || undefined,
      issuingCountry: known(issuer),
      number: number || undefined,
      nationality: known(nationality),
      hasUnread,
    };
  }
  const filled = parts.filter(Boolean);
  const numbers = filled.filter((part) => /\d/.test(part) && part.length > 2);
  const at = numbers.length === 1 ? filled.indexOf(numbers[0] ?? '') : -1;
  if (at < 0) return { hasUnread: filled.length > 0 };
  const [before, after] = [filled.slice(0, at), filled.slice(at + 1)];
  const last = before.at(-1) ?? '';
  const issuingCountry = isCountry(last) && (last.length > 1 || before.length > 1) ? before.pop() : undefined;
  const type = TYPE.test(before[0] ?? '') ? before.shift() : undefined;
  const held = after.length === 1 && isCountry(after[0] ?? '') ? after.pop() : undefined;
  return {
    code: type,
    issuingCountry,
    number: numbers[0],
    nationality: held,
    hasUnread: before.length + after.length > 0,
  };
}

/**
 * `type/issuing country/number/nationality/birth/gender/expiry/surname/given names`. Senders add slashes in front and
 * leave fields out, so the dates and the gender are found first, and the rest is counted from them.
 */
export function readDocs(text: string): Docs {
  const parts = text.split('/', 40).map((part) => part.trim());
  const at = anchorOf(parts);
  const front = frontOf(Array.from({ length: at.birth }, (_, i) => parts[i] ?? ''));
  const field = (index: number | undefined): string | undefined => parts[index ?? -1] || undefined;
  const [birth, gender, expiry] = [
    at.birth === at.gender ? undefined : field(at.birth),
    field(at.gender),
    field(at.expiry),
  ];
  const names = parts.slice(at.names).filter(Boolean);
  // A closing H marks the main holder of a passport for several people.
  if (names.length > 2 && names.at(-1) === 'H') names.pop();
  const isGender = GENDER.test(gender ?? '');
  const hasUnread = front.hasUnread || (gender !== undefined && !isGender);
  return {
    ...front,
    birth,
    gender: isGender ? gender : undefined,
    expiry,
    surname: names.shift(),
    givenNames: names,
    hasUnread,
  };
}
