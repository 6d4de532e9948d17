import type { Person, TravellerRecord } from '../../../../events/records/traveller.ts';
import type { Reference } from '../../../../events/records/values.ts';
import { birthDateOf } from '../../kit/birth-dates.ts';
import { countryOf } from '../../kit/countries.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { readDocs } from '../../kit/docs-text.ts';
import { FIT, fitOf, nameOf, nameOfPerson } from '../../kit/holders.ts';
import { airlineName } from '../../kit/names.ts';
import { DOCUMENT_TYPES, type Doubt, isOfInfant, Party } from '../../kit/passports.ts';
import { filled, listOf, lookUp, nonEmpty, present } from '../../kit/text.ts';
import { splitAtSlashes } from '../common/split.ts';
import type { Element, Name } from './name-item.ts';

const REFERENCES = new Map([
  ['.I', 'inbound-flight'],
  ['.O', 'onward-flight'],
  ['.M', 'marketing-flight'],
  ['.C', 'group'],
  ['.F', 'frequent-flyer'],
]);
const PERSONAL = new Set(['CHLD', 'DOCO', 'DOCA', 'CTCM', 'CTCE']);
const SEAT_REQUESTS = new Set(['SEAT', 'RQST', 'NSST', 'NSSA', 'NSSW', 'SMST']);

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

/** The one person whom a request is for. A request that names nobody is for an item's only person. */
function personNamed(people: readonly Person[], name: string | undefined): Person | undefined {
  if (!name) return people.length === 1 ? people[0] : undefined;
  const exact = people.filter((person) => squeezed(person.name) === squeezed(name));
  if (exact.length > 0) return exact.length === 1 ? exact[0] : undefined;
  const { surname, givenName = '' } = airlineName(name);
  const wanted = nameOf(surname, [givenName]);
  const matches = people.filter(
    (person) => squeezed(person.name).startsWith(squeezed(name)) || fitOf(nameOfPerson(person), wanted) >= FIT,
  );
  return matches.length === 1 ? matches[0] : undefined;
}

/** An infant may be known only from a DOCS, and is then added to `everyone`. */
function applyPassport({ content, owner }: Request, party: Party, everyone: Person[], doubt: Doubt): void {
  const docs = readDocs(content);
  const { surname, givenNames } = docs;
  if (isOfInfant(docs) && !everyone.some(({ type }) => type === 'INF'))
    everyone.push({ ...airlineName(surname && givenNames[0] ? `${surname}/${givenNames[0]}` : ''), type: 'INF' });
  const named = owner === undefined ? undefined : personNamed(everyone, owner);
  // The closing name stands in for the one that the DOCS lacks, so that a stranger's is given to nobody.
  const stranger = owner !== undefined && !named && !surname ? airlineName(owner) : undefined;
  party.attach(
    stranger ? { ...docs, surname: stranger.surname, givenNames: [stranger.givenName ?? ''] } : docs,
    { named },
    doubt,
  );
}

const childBorn = (text: string, today: string | undefined): string | undefined =>
  birthDateOf((year) => fromDDMMMYY(text, year), today, undefined, true);

function applyRequest({ code, content }: Request, person: Person, today: string | undefined, doubt: Doubt): void {
  // As in a DOCS, a slash may follow the status. A DOCO's first field may be empty, so only its type shows that.
  const values = code === 'DOCO' || code === 'DOCA' ? splitAtSlashes(content) : [];
  if (
    values[0] === '' &&
    (code === 'DOCA' ? /^[DR]$/.test(values[1] ?? '') : values[1]?.length !== 1 && values[2]?.length === 1)
  )
    values.shift();
  if (code === 'CHLD') {
    person.type = 'CHD';
    person.birthDate ??= childBorn(content.replace(/^\//, '').trim(), today);
  } else if (code === 'DOCO' && values[6] !== 'I') {
    const [, type, number, , issued = ''] = values.map(present);
    if (!number) return;
    person.documents ??= [];
    person.documents.push({
      type: lookUp(DOCUMENT_TYPES, type) ?? type,
      code: type,
      number,
      issueDate: fromDDMMMYY(issued),
    });
  } else if (code === 'DOCA' && values[6] !== 'I') {
    const [type, country, street, city, state, postalCode] = values.map(present);
    const address = filled({ lines: listOf(street), city, state, postalCode, country: countryOf(country) });
    if (country && !countryOf(country)) doubt('invalid-field', 'Expected a country code in a DOCA, found other text');
    // As in a PAXLST, the address at the destination comes before the residence.
    if (type === 'D' || !person.address) person.address = address;
  } else if ((code === 'CTCM' || code === 'CTCE') && content) {
    // Teletype has no @, _ or -, and writes //, .. and ./ for them.
    const email = content.replace('//', '@').replaceAll('..', '_').replaceAll('./', '-');
    person.contacts ??= [];
    person.contacts.push({ type: code === 'CTCM' ? 'phone' : 'email', value: email.split('/')[0] ?? '' });
  }
}

function infantOf({ content }: Request, today: string | undefined): Person {
  const born = /\b\d\d[A-Z]{3}\d\d\b/.exec(content)?.[0] ?? '';
  return {
    ...airlineName(
      content
        .replace(born, '')
        .trim()
        .replace(/^\d|^\/|\/$/g, ''),
    ),
    type: 'INF',
    birthDate: childBorn(born, today),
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

/** What a name item says by itself, without the flight and group above it. `today` is the day of the flight. */
export function toTraveller(
  { surname, givenNames, partySize, partyMark }: Name,
  elements: Element[],
  today: string | undefined,
  doubt: Doubt,
): TravellerRecord {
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
    if (request?.code === 'INFT' && infants.length < MOST_PEOPLE) infants.push(infantOf(request, today));
  }
  const everyone = infants.length > 0 ? people.concat(infants) : people.slice();
  const party = new Party(everyone, today);
  // A DOCS is read last, when it is known who is a child.
  for (const request of requests) {
    const person = PERSONAL.has(request.code) ? personNamed(people, request.owner) : undefined;
    if (person) applyRequest(request, person, today, doubt);
  }
  for (const request of requests) if (request.code === 'DOCS') applyPassport(request, party, everyone, doubt);
  const seats = requests.find(
    ({ code, owner }) => SEAT_REQUESTS.has(code) && (!owner || personNamed(people, owner) === record),
  );
  const locator = elements.find(({ tag }) => tag === '.L');
  // A passport goes before a visa, whichever was sent first.
  for (const { documents } of everyone)
    documents?.sort((a, b) => Number(a.type === 'visa') - Number(b.type === 'visa'));
  record.companions = everyone.length > 1 ? everyone.slice(1) : undefined;
  record.partySize = partySize;
  record.locator = locator && present(splitAtSlashes(locator.text)[0]);
  record.seat = seats && /\b\d{1,3}[A-L]/.exec(seats.content)?.[0];
  record.requests = nonEmpty(requests.map(({ code, text }) => ({ code, text: present(text) })));
  record.references = nonEmpty(referencesOf(partyMark, requests, elements));
  record.remarks = nonEmpty(remarks);
  return record;
}
