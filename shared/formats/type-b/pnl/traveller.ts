import type { Person, TravellerRecord } from '../../../../events/records/traveller.ts';
import type { Reference } from '../../../../events/records/values.ts';
import { fromDDMMMYY, yearOf } from '../../kit/dates.ts';
import { airlineName } from '../../kit/names.ts';
import { filled, listOf, nonEmpty, present } from '../../kit/text.ts';
import { splitAtSlashes } from '../common/split.ts';
import type { Element, Name } from './name-item.ts';

const DOCUMENT_TYPES = new Map([
  ['P', 'passport'],
  ['V', 'visa'],
  ['I', 'identity-card'],
  ['A', 'identity-card'],
  ['C', 'identity-card'],
]);
const REFERENCES = new Map([
  ['.I', 'inbound-flight'],
  ['.O', 'onward-flight'],
  ['.M', 'marketing-flight'],
  ['.C', 'group'],
  ['.F', 'frequent-flyer'],
]);
const SEAT_REQUESTS = new Set(['SEAT', 'RQST', 'NSST', 'NSSA', 'NSSW', 'SMST']);
/** A list has no year of its own, so without a document's expiry a birth year falls in the century that ends here. */
const LATEST_BIRTH_YEAR = 2035;

interface Request {
  code: string;
  /** As written after the code. */
  text: string;
  /** Without the status before it and the name after it. */
  content: string;
  /** The person that it is for, where the sender says. */
  owner?: string;
}

const REQUEST_CODE = /^[A-Z]{4}(?:[ /\d]|$)/;
const OWNER = /-(?:\d{1,3}[A-Z]|(?<=\d-)[A-Z])[A-Z -]{0,64}\/[A-Z ]{1,64}$/;
const STATUS = /[A-Z]{2}\d{1,3}(?:[ /]|$)/y;

function readRequest(remark: string): Request | undefined {
  if (!REQUEST_CODE.test(remark)) return undefined;
  const text = remark.slice(remark[4] === ' ' || remark[4] === '/' ? 5 : 4);
  const ownerAt = text.includes('-') ? text.search(OWNER) : -1;
  const unowned = ownerAt < 0 ? text : text.slice(0, ownerAt);
  STATUS.lastIndex = 0;
  return {
    code: remark.slice(0, 4),
    text,
    content: STATUS.test(unowned) ? unowned.slice(STATUS.lastIndex) : unowned,
    owner: ownerAt < 0 ? undefined : text.slice(ownerAt).replace(/^-\d*/, ''),
  };
}

const squeezed = (name: string | undefined): string => name?.replaceAll(' ', '') ?? '';

/** Nobody, unless exactly one fits: a passport must never land on the wrong person. */
function personNamed(people: readonly Person[], name: string | undefined): Person | undefined {
  if (people.length === 1) return people[0];
  if (!name) return undefined;
  const exact = people.filter((person) => squeezed(person.name) === squeezed(name));
  const matches =
    exact.length > 0 ? exact : people.filter((person) => squeezed(person.name).startsWith(squeezed(name)));
  return matches.length === 1 ? matches[0] : undefined;
}

function addDocument(
  person: Person,
  code: string | undefined,
  { number, issueDate, expiryDate, issuingCountry }: NonNullable<Person['documents']>[number],
): void {
  if (!number) return;
  const type = DOCUMENT_TYPES.get(code ?? '') ?? present(code);
  person.documents ??= [];
  person.documents.push({ type, code: present(code), number, issueDate, expiryDate, issuingCountry });
}

/** DOCS: type, issuer, number, nationality, birth, gender, expiry, surname, given name. `MI` and `FI` are infants. */
function applyPassport({ content, owner }: Request, people: Person[], infants: Person[]): void {
  const [code, issuer, number, nationality, born = '', gender = '', expires = '', surname, given] =
    splitAtSlashes(content);
  const name = surname && given ? `${surname}/${given}` : undefined;
  const isInfant = gender.length === 2 && /^[MFXU]I$/.test(gender);
  if (isInfant && infants.length === 0) infants.push({ ...airlineName(name ?? ''), type: 'INF' });
  const person = isInfant ? personNamed(infants, name) : personNamed(people, owner ?? name);
  if (!person) return;
  const expiryDate = fromDDMMMYY(expires);
  person.gender ??= /^[MFXU]/.test(gender) ? gender[0] : undefined;
  person.birthDate ??= fromDDMMMYY(born, yearOf(expiryDate) ?? LATEST_BIRTH_YEAR);
  person.nationality ??= present(nationality);
  addDocument(person, code, { number: present(number), expiryDate, issuingCountry: present(issuer) });
}

function applyRequest({ code, content }: Request, person: Person): void {
  const values = code === 'DOCO' || code === 'DOCA' ? splitAtSlashes(content) : [];
  if (code === 'CHLD') {
    person.type = 'CHD';
    person.birthDate ??= fromDDMMMYY(content.trim());
  } else if (code === 'DOCO' && values[6] !== 'I') {
    const [, type, number, , issued = ''] = values;
    addDocument(person, type, { number: present(number), issueDate: fromDDMMMYY(issued) });
  } else if (code === 'DOCA' && values[6] !== 'I') {
    const [type, country, street, city, state, postalCode] = values.map(present);
    const address = filled({ lines: listOf(street), city, state, postalCode, country });
    // As in a PAXLST, the address at the destination comes before the residence.
    if (type === 'D' || !person.address) person.address = address;
  } else if ((code === 'CTCM' || code === 'CTCE') && content) {
    // Teletype has no @, _ or -, and writes //, .. and ./ for them.
    const email = content.replace('//', '@').replaceAll('..', '_').replaceAll('./', '-');
    person.contacts ??= [];
    person.contacts.push({ type: code === 'CTCM' ? 'phone' : 'email', value: email.split('/')[0] ?? '' });
  }
}

function infantOf({ content }: Request): Person {
  const born = /\b\d\d[A-Z]{3}\d\d\b/.exec(content)?.[0] ?? '';
  return {
    ...airlineName(content.replace(born, '').trim().replace(/^\d/, '')),
    type: 'INF',
    birthDate: fromDDMMMYY(born),
  };
}

function referenceOf({ code, content }: Request): Reference | undefined {
  const ticket = code === 'TKNE' && /\d{13}/.exec(content)?.[0];
  if (ticket) return { type: content.startsWith('INF') ? 'infant-ticket' : 'ticket', qualifier: code, value: ticket };
  return code === 'FQTV' && content ? { type: 'frequent-flyer', qualifier: code, value: content } : undefined;
}

function referencesOf(partyMark: string | undefined, requests: Request[], elements: Element[]): Reference[] {
  const references: Reference[] = partyMark ? [{ type: 'party', value: partyMark }] : [];
  for (const request of requests) {
    const reference = referenceOf(request);
    if (reference) references.push(reference);
  }
  for (const { tag, text } of elements) {
    const type = REFERENCES.get(tag.length > 2 ? tag.replace(/\d$/, '') : tag);
    if (type && text) references.push({ type, qualifier: tag, value: text });
  }
  return references;
}

const MOST_PEOPLE = 999;

/** What a name item says by itself, without the flight and group above it. */
export function toTraveller({ surname, givenNames, partySize, partyMark }: Name, elements: Element[]): TravellerRecord {
  const personOf = (given?: string): Person => airlineName(given ? `${surname}/${given.trim()}` : surname);
  const first = personOf(givenNames[0]);
  // The first person is the record itself, which spares copying what the requests add to it.
  const record: TravellerRecord = {
    role: 'passenger',
    name: first.name,
    surname: first.surname,
    givenName: first.givenName,
    title: first.title,
  };
  const people: Person[] = [record];
  for (let i = 1; i < givenNames.length && i < MOST_PEOPLE; i++) people.push(personOf(givenNames[i]));

  const requests: Request[] = [];
  const remarks: string[] = [];
  const infants: Person[] = [];
  for (const { tag, text } of elements) {
    if (tag !== '.R') continue;
    const request = readRequest(text);
    if (request) requests.push(request);
    else if (text) remarks.push(text);
    if (request?.code === 'INFT' && infants.length < MOST_PEOPLE) infants.push(infantOf(request));
  }
  for (const request of requests) {
    if (request.code === 'DOCS') applyPassport(request, people, infants);
    else {
      const person = personNamed(people, request.owner);
      if (person) applyRequest(request, person);
    }
  }
  const seats = requests.find(
    ({ code, owner }) => SEAT_REQUESTS.has(code) && (!owner || personNamed(people, owner) === record),
  );
  const locator = elements.find(({ tag }) => tag === '.L');
  record.companions = people.length + infants.length > 1 ? people.slice(1).concat(infants) : undefined;
  record.partySize = partySize;
  record.locator = locator && present(splitAtSlashes(locator.text)[0]);
  record.seat = seats && /\b\d{1,3}[A-L]/.exec(seats.content)?.[0];
  record.requests = nonEmpty(requests.map(({ code, text }) => ({ code, text: present(text) })));
  record.references = nonEmpty(referencesOf(partyMark, requests, elements));
  record.remarks = nonEmpty(remarks);
  return record;
}
