import { crc32, deflateRawSync } from 'node:zlib';
import { hotOf } from '../../examples/sources/dish/hot-writer.ts';

/** A HOT of so many cash sales of EUR 100.00. `FSQN` makes it another file. */
export const salesHot = (count, FSQN = 1, passenger = 'ACHTERBERG/NOOR MS') =>
  hotOf(
    Array.from({ length: count }, (_, i) => ({
      number: String(9_992_400_000_000 + FSQN * 10_000 + i),
      fare: 10_000,
      passenger,
    })),
    { FSQN },
  );

/** The first transaction's record count is wrong, so it alone is rejected. */
export const miscounted = (hot) => hot.replace(/^(BKT\d{16} {2})00[67]/m, '$1009');

export const withoutTrailer = (hot) => hot.replace(/^BFT.*\n/m, '');

/** A zip file, written here so that tests can give it any member name. */
export function zipOf(members) {
  const [locals, central] = [[], []];
  let offset = 0;
  for (const [path, content] of members) {
    const [name, data] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(data);
    const facts = Buffer.alloc(26);
    facts.writeUInt16LE(20, 0);
    facts.writeUInt16LE(0x800, 2);
    facts.writeUInt16LE(8, 4);
    facts.writeUInt32LE(crc32(data), 10);
    facts.writeUInt32LE(packed.length, 14);
    facts.writeUInt32LE(data.length, 18);
    facts.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    locals.push(Buffer.from('PK\x03\x04'), facts, name, packed);
    central.push(Buffer.from('PK\x01\x02\x14\x00'), facts, place, name);
    offset += 30 + name.length + packed.length;
  }
  const directory = Buffer.concat(central);
  const end = Buffer.from('PK\x05\x06'.padEnd(22, '\0'));
  end.writeUInt16LE(members.length, 8);
  end.writeUInt16LE(members.length, 10);
  end.writeUInt32LE(directory.length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...locals, directory, end]);
}

/** An EDIFACT interchange with one message, whose subject is its document number. */
export const interchange = (reference, number = `N${reference}`) =>
  `UNB+UNOA:3+HARBOUR+LINE+260203:0915+${reference}'UNH+1+GENRAL:D:96A:UN'BGM+8+${number}+9'UNT+3+1'UNZ+1+${reference}'`;
