import type { Person } from '../../../events/records/traveller.ts';

const TITLE = /(?:MRS?|MS|MISS|MSTR|MASTER|DR|PROF|CHD|INF)$/;
/** Reservation systems cut long names. A name is not taken for a cut one until it is this long. */
const CUT_FROM = 10;

export const [NO_FIT, LOOSE_FIT, FIT, EXACT_FIT] = [0, 1, 2, 3];

const lettersOf = (name: string): string => name.normalize('NFD').toUpperCase().replace(/\P{L}/gu, '');
const wordsOf = (names: readonly string[]): string[] =>
  names
    .flatMap((name) => name.split(/[ -]/))
    .map(lettersOf)
    .filter(Boolean);

/** `A`, `AB` and `ABC` of the words A, B and C. */
const beginningsOf = (words: readonly string[]): string[] =>
  words.slice(0, 8).map((_, i) => words.slice(0, i + 1).join(''));

/** A name in the ways that it may be compared. Blanks are no guide, since teletype lines wrap inside names. */
export interface Name {
  surnames: string[];
  /** All the given names as one, with and without what may be a title. */
  whole: string[];
  beginnings: string[];
}

export function nameOf(surname: string | undefined, givenNames: readonly string[]): Name {
  const [family, given] = [wordsOf([surname ?? '']), wordsOf(givenNames)];
  const all = given.join('');
  return {
    surnames: family.length > 1 ? [family.join(''), ...family.filter((word) => word.length > 3)] : family,
    whole: [...new Set([all, all.replace(TITLE, '')])].filter(Boolean),
    beginnings: beginningsOf(given),
  };
}

export const nameOfPerson = ({ surname, givenName, name }: Person): Name => nameOf(surname ?? name, [givenName ?? '']);

const isCut = (a: string, b: string, least: number): boolean =>
  (a.length >= least && b.startsWith(a)) || (b.length >= least && a.startsWith(b));

function givenFit(booked: Name, shown: Name): number {
  if (booked.whole.some((name) => shown.whole.includes(name))) return EXACT_FIT;
  // A passport may have more given names than the booking, or fewer.
  const isPart = (a: Name, b: Name): boolean => a.whole.some((name) => b.beginnings.includes(name));
  const isCutFrom = (least: number): boolean => booked.whole.some((a) => shown.whole.some((b) => isCut(a, b, least)));
  if (isPart(booked, shown) || isPart(shown, booked) || isCutFrom(CUT_FROM)) return FIT;
  return isCutFrom(1) ? LOOSE_FIT : NO_FIT;
}

/** How well the name on a document fits a booked one. A loose fit needs other evidence: DANIEL is not DANIELA. */
export function fitOf(booked: Name, shown: Name): number {
  const [ours = '', theirs = ''] = [booked.surnames[0], shown.surnames[0]];
  const isFamily = booked.surnames.includes(theirs) || shown.surnames.includes(ours) || isCut(ours, theirs, CUT_FROM);
  if (booked.whole.length === 0 || shown.whole.length === 0) return isFamily ? LOOSE_FIT : NO_FIT;
  const fit = givenFit(booked, shown);
  // The same given name under another surname may be a name before marriage.
  return isFamily ? fit : fit >= FIT ? LOOSE_FIT : NO_FIT;
}
