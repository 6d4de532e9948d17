import type { Person } from '../../../events/records/traveller.ts';
import { birthDateOf } from './birth-dates.ts';
import { fromDDMMM, fromDDMMMYY } from './dates.ts';
import type { Docs } from './docs-text.ts';
import { FIT, fitOf, LOOSE_FIT, type Name, nameOf, nameOfPerson } from './holders.ts';
import { lookUp } from './text.ts';

/** The letters of machine-readable documents, and the numbers of UN/EDIFACT's element 1001. */
export const DOCUMENT_TYPES: Readonly<Record<string, string>> = {
  P: 'passport',
  39: 'passport',
  V: 'visa',
  I: 'identity-card',
  A: 'identity-card',
  C: 'identity-card',
  36: 'identity-card',
};

export const isOfInfant = ({ gender }: Docs): boolean => gender?.[1] === 'I';

/** Takes the reason why a value is left out of the record. It never shows the value. */
export type Doubt = (code: 'invalid-field' | 'unreadable-date' | 'business-rule', message: string) => void;

/** What the message says of a document's holder, apart from the name in it. */
export interface Clues {
  /** The person whom the sender names or refers to. For an infant's document, that may be the adult. */
  named?: Person;
  /** The person that it stands under, which only tells namesakes apart. */
  above?: Person;
}

const only = (people: readonly Person[]): Person | undefined => (people.length === 1 ? people[0] : undefined);

/** The people of one booking or name item, to whom its DOCS requests are given. */
export class Party {
  private readonly people: readonly Person[];
  private readonly today: string | undefined;
  private readonly names = new Map<Person, Name>();

  /** `today` is the day of the flight. The list may still grow. */
  constructor(people: readonly Person[], today: string | undefined) {
    this.people = people;
    this.today = today;
  }

  private fit(person: Person, name: Name): number {
    const booked = this.names.get(person) ?? nameOfPerson(person);
    this.names.set(person, booked);
    return fitOf(booked, name);
  }

  /** Nobody, unless exactly one person fits: a passport must never land on the wrong one. */
  private holderOf(docs: Docs, { named, above }: Clues): Person | undefined {
    const born = fromDDMMMYY(docs.birth ?? '')?.slice(2);
    const infants = this.people.filter(({ type }) => type === 'INF');
    const bornThen = born ? infants.filter(({ birthDate }) => birthDate?.slice(2) === born) : [];
    const isInfant = isOfInfant(docs) || bornThen.length > 0;
    // A known birth date that differs rules an infant out, such as one who is named after a parent.
    const pool = isInfant
      ? bornThen.length > 0
        ? bornThen
        : infants
      : this.people.filter(({ type, birthDate }) => type !== 'INF' || !born || !birthDate);
    const linked = named && pool.includes(named) ? named : undefined;
    const sole = only(isInfant ? pool : pool.filter(({ type }) => type !== 'INF')) ?? only(pool);
    if (!docs.surname) return linked ?? sole;

    const name = nameOf(docs.surname, docs.givenNames);
    const fits = pool.map((person) => this.fit(person, name));
    const best = fits.reduce((most, fit) => Math.max(most, fit), 0);
    const fitting = pool.filter((_, i) => fits[i] === best);
    if (best >= FIT) return only(fitting) ?? fitting.find((person) => person === (linked ?? above));
    if (best < LOOSE_FIT) return undefined;
    const isUnnamed = (person: Person | undefined): boolean => docs.givenNames.length === 0 || !person?.givenName;
    const likely = linked ?? (isInfant || isUnnamed(sole) ? sole : undefined);
    return likely && fitting.includes(likely) ? likely : undefined;
  }

  /** Gives a DOCS to its holder, with what can be proved of it. */
  attach(docs: Docs, clues: Clues, doubt: Doubt): void {
    const { code, number, issuingCountry, birth, expiry } = docs;
    if (docs.hasUnread)
      doubt('invalid-field', 'Expected the fields of a DOCS in their order, found some that cannot be placed');
    if (!number && !birth && !docs.gender && !docs.nationality) return;
    const person = this.holderOf(docs, clues);
    if (!person) {
      doubt(
        'business-rule',
        'Expected a DOCS to belong to exactly one of the travellers, found one that is given to none',
      );
      return;
    }
    const expiryDate = fromDDMMMYY(expiry ?? '');
    const isChild = person.type === 'INF' || person.type === 'CHD';
    const birthDate =
      birth && (fromDDMMM(birth) ?? birthDateOf((year) => fromDDMMMYY(birth, year), this.today, expiryDate, isChild));
    if (birth && !birthDate)
      doubt('unreadable-date', 'Expected a birth date that exists and is not after the flight, found another');
    if (expiry && !expiryDate)
      doubt('unreadable-date', 'Expected an expiry date such as 30JUN31, found one that does not exist');
    person.gender ??= docs.gender?.[0];
    person.birthDate ??= birthDate;
    person.nationality ??= docs.nationality;
    if (!number || person.documents?.some((known) => known.number === number)) return;
    person.documents ??= [];
    person.documents.push({ type: lookUp(DOCUMENT_TYPES, code) ?? code, code, number, expiryDate, issuingCountry });
  }
}
