import type { Contact, Party } from '../../../../events/records/values.ts';
import { filled, listOf, lookUp, nonEmpty, present } from '../../kit/text.ts';
import { type Block, joinWrapped, rejoined, rowsOf, textsOf, valuesOf } from './blocks.ts';

const ROLES = new Map([
  ['SHP', 'shipper'],
  ['CNE', 'consignee'],
  ['NFY', 'notify'],
]);
const CONTACTS = { TE: 'phone', FX: 'fax', TL: 'telex' };
export const PARTY_TAGS = ['NAM', 'ADR', 'LOC'];
const MOST_TAGGED = 6;
const NAME_WIDTH = 35;

function contactsOf(values: readonly string[]): Contact[] | undefined {
  const contacts: Contact[] = [];
  for (let i = 0; i < values.length; i += 2) {
    const code = values[i] ?? '';
    const value = present(values[i + 1]);
    if (value) contacts.push({ type: lookUp(CONTACTS, code) ?? code, value });
  }
  return nonEmpty(contacts);
}

/** What a party's lines hold. `rows` are place and state, then country, postal code and contacts. */
interface Written {
  id?: string;
  name?: string;
  streets: string[];
  rows: string[][];
}

function toParty(role: string, qualifier: string, { id, name, streets, rows }: Written): Party {
  const { 0: place = [], 1: postal = [] } = rows;
  return {
    role,
    qualifier,
    id,
    name,
    address: filled({
      lines: nonEmpty(streets),
      city: present(place[0]),
      state: present(place[1]),
      postalCode: present(postal[1]),
      country: present(postal[0]),
    }),
    contacts: contactsOf(postal.slice(2).concat(valuesOf(rows.slice(2)))),
  };
}

const textOf = (row: readonly string[] | undefined): string | undefined => row && present(rejoined(row));

/**
 * Later versions tag a party's lines with NAM, ADR and LOC. Earlier ones give name, street, place and country by
 * position, and the name stands on the tag's line where the party has no account number: in an FHL, and under NFY.
 */
function readParty(block: Block, tagged: Block[], hasAccount: boolean): Written {
  const onTagLine = textOf(block.rows[0]);
  if (tagged.length > 0) {
    const name = joinWrapped(textsOf(tagged, 'NAM'), NAME_WIDTH) ?? onTagLine;
    const id = name === onTagLine ? undefined : onTagLine;
    return { id, name, streets: textsOf(tagged, 'ADR'), rows: rowsOf(tagged, 'LOC') };
  }
  const nameAt = onTagLine !== undefined && !hasAccount ? 0 : 1;
  const rows = block.rows.slice(nameAt + 1);
  const countryAt = rows.findIndex((row, i) => i >= 2 && /^[A-Z]{2}$/.test(row[0] ?? ''));
  const placeAt = Math.max(1, countryAt - 1);
  return {
    id: nameAt === 0 ? undefined : onTagLine,
    name: textOf(block.rows[nameAt]),
    streets: rows
      .slice(0, placeAt)
      .map(textOf)
      .filter((street) => street !== undefined),
    rows: rows.slice(placeAt),
  };
}

function partyAt(blocks: readonly Block[], at: number, isWaybill: boolean): Party | undefined {
  const block = blocks[at] as Block;
  const { tag, rows } = block;
  const first = rows[0];
  const role = ROLES.get(tag);
  if (role) {
    let end = at + 1;
    while (end <= at + MOST_TAGGED && PARTY_TAGS.includes(blocks[end]?.tag ?? '')) end++;
    return toParty(role, tag, readParty(block, blocks.slice(at + 1, end), isWaybill && tag !== 'NFY'));
  }
  if (tag === 'AGT') {
    const id = listOf(present(first[1]), present(first[2]))?.join('/');
    return toParty('agent', tag, { id, name: textOf(rows[1]), streets: [], rows: rows.slice(2, 3) });
  }
  if (tag === 'NOM')
    return toParty('handling-agent', tag, { name: present(first[0]), streets: [], rows: [first.slice(1)] });
  return tag === 'OPI' ? { role: 'participant', qualifier: tag, name: present(first[0]) } : undefined;
}

export const readParties = (blocks: readonly Block[], isWaybill: boolean): Party[] | undefined =>
  nonEmpty(blocks.map((_, at) => partyAt(blocks, at, isWaybill)).filter((party) => party !== undefined));
