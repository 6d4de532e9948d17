// Writers for the layers that hotdrop takes off, each from its standard.
import { crc32 } from 'node:zlib';

const latin1 = (bytes) => Buffer.from(bytes).toString('latin1');
const join = (...pieces) => Buffer.concat(pieces.flat().map((piece) => Buffer.from(piece, 'latin1')));

/** Entries are `[name, content, type]`. */
export function tarOf(entries) {
  const blocks = entries.flatMap(([name, content, type = '0']) => {
    const [header, bytes] = [Buffer.alloc(512), Buffer.from(content)];
    header.write(name);
    header.write(`0000644\x000000000\x000000000\0${bytes.length.toString(8).padStart(11, '0')}\x0000000000000\0`, 100);
    header.write(`        ${type}`, 148);
    header.write('ustar\x0000', 257);
    const sum = header.reduce((total, byte) => total + byte, 0);
    header.write(`${sum.toString(8).padStart(6, '0')}\0 `, 148);
    return [header, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return join(blocks, Buffer.alloc(1024));
}

const ENCODERS = {
  base64: (bytes) => `${Buffer.from(bytes).toString('base64').replace(/.{76}/g, '$&\r\n')}\r\n`,
  'quoted-printable': (bytes) =>
    latin1(bytes)
      .replace(/[^!-<>-~]/g, (byte) => `=${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`)
      .replace(/(?:=..|.){1,25}/g, '$&=\r\n'),
  binary: latin1,
};

export const mimePart = (content, encoding, { name, type = 'application/octet-stream' } = {}) =>
  join(
    `content-transfer-encoding: ${encoding.toUpperCase()}\r\nContent-Type: ${type}\r\n`,
    name ? `Content-Disposition: attachment;\r\n\tfilename="${name}"\r\n` : '',
    `\r\n${ENCODERS[encoding](Buffer.from(content))}`,
  );

export const NOTE = mimePart('Dear all,\r\nhere is the file for today.\r\n', 'binary', { type: 'text/plain' });

export function mailOf(parts, { boundary = `=_${crc32(Buffer.concat(parts))}`, kind = 'mixed' } = {}) {
  return join(
    `From: desk@example.com\r\nContent-Type: multipart/${kind};\r\n boundary="${boundary}"\r\nMIME-Version: 1.0\r\n\r\n`,
    'This is a message in several parts.',
    parts.flatMap((part) => [`\r\n--${boundary}\r\n`, part]),
    `\r\n--${boundary}--\r\n`,
  );
}

const described = (bytes) => join(Buffer.from([(bytes.length + 4) >> 8, bytes.length + 4, 0, 0]), bytes);

/** Records with their descriptor words and, with `perBlock`, in blocks. */
export function withDescriptorWords(records, perBlock = 0) {
  const words = records.map((record) => described(Buffer.from(record)));
  if (!perBlock) return join(words);
  const blocks = Array.from({ length: Math.ceil(words.length / perBlock) }, (_, i) =>
    described(join(words.slice(i * perBlock, (i + 1) * perBlock))),
  );
  return join(blocks);
}

/** Deflate64 in one block of fixed codes. A token is a byte, or `[length, distance]`. */
export function deflate64Of(tokens) {
  const bits = [1, 1, 0];
  const number = (value, count) => bits.push(...Array.from({ length: count }, (_, i) => (value >> i) & 1));
  const code = (value, count) => bits.push(...Array.from({ length: count }, (_, i) => (value >> (count - 1 - i)) & 1));
  for (const token of tokens) {
    if (!Array.isArray(token)) {
      if (token < 144) code(0x30 + token, 8);
      else code(0x190 + token - 144, 9);
      continue;
    }
    const [length, distance] = token;
    code(0xc0 + 285 - 280, 8);
    number(length - 3, 16);
    const extra = Math.max(0, Math.floor(Math.log2(distance - 1 || 1)) - 1);
    code(2 * extra + ((distance - 1) >> extra), 5);
    number(distance - 1, extra);
  }
  code(0, 7);
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
  for (const [i, bit] of bits.entries()) bytes[i >> 3] |= bit << (i & 7);
  return bytes;
}

/** A zip of one member that has been packed already. `marker` is what a spanned zip begins with. */
export function zipAround(content, packed, method, { marker = '', comment = '' } = {}) {
  const fields = (...values) =>
    join(values.map(([value, width]) => Buffer.from(Array.from({ length: width }, (_, i) => value >>> (8 * i)))));
  const sizes = [crc32(content), packed.length, content.length].map((value) => [value, 4]);
  const common = fields([21, 2], [0, 2], [method, 2], [0x210000, 4], ...sizes, [4, 2], [0, 2]);
  const body = join(marker, 'PK\x03\x04', common, 'file', packed);
  const directory = join('PK\x01\x02\x15\0', common, Buffer.alloc(10), fields([marker.length, 4]), 'file');
  const end = fields([0, 4], [1, 2], [1, 2], [directory.length, 4], [body.length, 4], [comment.length, 2]);
  return join(body, directory, 'PK\x05\x06', end, comment);
}

export const sitatexOf = (text, labels = '') =>
  `=HEADER\r\nRCV,2026/02/03 10:15\r\n=PRIORITY\r\nQU\r\n=DESTINATION TYPE B\r\nSTX,LISFFZZ\r\nSTX,OPOFFZZ\r\n=ORIGIN\r\nMADFMZZ\r\n=MSGID\r\n031015\r\n${labels}=TEXT\r\n\r\n${text}`;

export const cargoEnvelopeOf = (texts, type = 'CIMFSU:12') =>
  `UNB+IATA:1+ZZAIR:PIMA+ZZAGT:PIMA+260203:1015+31+0'${texts.map((text, i) => `UNH+${i + 1}+${type}'${text}'UNT+3+${i + 1}'`).join('')}UNZ+${texts.length}+31'`;
