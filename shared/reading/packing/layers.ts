import { preambleLength, sniff } from '../sniff.ts';
import { isDescribed, openRecords } from './descriptor-words.ts';
import { fromLatin1, type Layer } from './layer.ts';

const textOf = (head: string): string => head.slice(preambleLength(head));

function isZip(head: string): boolean {
  // A zip that was to be split, but fits one volume, begins with a marker.
  const zip = head.slice(/^PK(?:\x07\x08|00)/.test(head) ? 4 : 0);
  // Office documents are zip files too, but their members are no partner's files.
  return (
    /^PK(?:\x03\x04|\x05\x06)/.test(zip) && !/^.{30}(?:\[Content_Types\]|mimetype|_rels\/|docProps\/|xl\/)/s.test(zip)
  );
}

/** A session key, one-pass signature, compressed or marker packet (RFC 9580), with the version that follows its length. */
const PGP_PACKET =
  /^(?:(?:[\x84\x8c\x90].|[\x85\x8d]..|[\xc1\xc3\xc4](?:[\x00-\xbf]|[\xc0-\xdf].))[\x03-\x06]|\xa3[\x01-\x03]|\xc8(?:[\x00-\xbf\xe0-\xfe]|[\xc0-\xdf].)[\x01-\x03]|[\xa8\xca]\x03PGP)/s;

/** The oldest tars have no `ustar`, but every header has a checksum, which counts its own field as blanks. */
function isTar(head: string): boolean {
  if (/^ustar(?:\0| {2}\0)/.test(head.slice(257, 265))) return true;
  const stated = /^ *([0-7]{5,7})[\0 ]+$/.exec(head.slice(148, 156))?.[1];
  if (!stated || head.length < 512 || !head.slice(0, 100).includes('\0')) return false;
  const header = Buffer.from(head.slice(0, 512), 'latin1').fill(' ', 148, 156);
  return header.reduce((sum, byte) => sum + byte, 0) === Number.parseInt(stated, 8);
}

/** Header fields in any order, of which one belongs to MIME. A mailbox or an AS2 gateway may put its own line first. */
function isMime(head: string): boolean {
  const text = textOf(head).replace(/^(?:From |POST )[^\r\n]*\r?\n/, '');
  if (!/^[A-Za-z][\w.-]*:/.test(text)) return false;
  const lines = (text.split(/\r?\n\r?\n/, 1)[0] ?? '').split(/\r?\n/);
  const end = lines.findIndex((line) => !/^(?:[ \t]|[!-9;-~]+:)/.test(line));
  // The last line may have been cut off with the head. Any other must be a field.
  if (end >= 0 && end < lines.length - 1) return false;
  return lines.some((line) => /^(?:MIME-Version|Content-Type|Content-Transfer-Encoding):/i.test(line));
}

const SITATEX = /^=(?:HEADER|PRIORITY|DESTINATION TYPE B|ORIGIN|DBLSIG|MSGID|SUBJECT|SMI|TEXT)[ \t]*[\r\n]/;
const CARGO_ENVELOPE = /^(?:UNA.{6}\s*)?UNB([^\w\s]).{0,400}?[^\w\s]\s*UNH\1[\w ./-]{0,35}\1CIM[A-Z]{3}\W/s;

/** Tar comes first, because it begins with a file's name, which could be anything. */
const LAYERS: readonly Layer[] = [
  { title: 'tar', sniff: isTar, load: async () => (await import('./tar.ts')).openTar, isArchive: true, wasText: true },
  {
    title: 'gzip',
    sniff: (head) => head.startsWith('\x1f\x8b'),
    load: async () => (await import('./gzip.ts')).openGzip,
    ending: /\.gz(?:ip)?$/i,
  },
  { title: 'zip', sniff: isZip, load: async () => (await import('./zip.ts')).openZip, isArchive: true },
  {
    title: 'PGP',
    sniff: (head) => /^-----BEGIN PGP (?:SIGNED )?MESSAGE-----/.test(textOf(head)) || PGP_PACKET.test(head),
    load: async () => (await import('./pgp.ts')).openPgp,
    ending: /\.(?:pgp|gpg|asc)$/i,
  },
  { title: 'MIME', sniff: isMime, load: async () => (await import('./mime.ts')).openMime, wasText: true },
  {
    title: 'SITATEX',
    sniff: (head) => SITATEX.test(textOf(head)),
    load: async () => (await import('./sitatex.ts')).openSitatex,
    wasText: true,
  },
  {
    title: 'enveloped Cargo-IMP',
    sniff: (head) => CARGO_ENVELOPE.test(textOf(head)),
    load: async () => (await import('./cargo-envelope.ts')).openCargoEnvelope,
    wasText: true,
  },
  {
    title: 'variable-length',
    // The reader of SPEC2000 batches knows descriptor words itself.
    sniff: (head, size) => isDescribed(head, size) && sniff(fromLatin1(head)).format?.id !== 'spec2000',
    load: async () => (source) => openRecords(source, isBinaryLayer),
    wasText: true,
  },
];

const isBinaryLayer = (head: string): boolean =>
  head.startsWith('\x1f\x8b') || isZip(head) || isTar(head) || PGP_PACKET.test(head);

/** The outermost layer of a file, if it has one. */
export const layerOf = (head: string, size: number): Layer | undefined =>
  LAYERS.find((layer) => layer.sniff(head, size));
