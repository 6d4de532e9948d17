/** Some of these store a file as it is, among bytes of their own, so no format may claim them. */
const UNREAD_PACKING: [RegExp, string][] = [
  [/^7z\xbc\xaf\x27\x1c/, 'a 7z archive'],
  [/^Rar!\x1a\x07/, 'a RAR archive'],
  [/^BZh[1-9](?:1AY&SY|\x17rE8P)/, 'a bzip2 file'],
  [/^\xfd7zXZ\x00/, 'an xz file'],
  [/^\x28\xb5\x2f\xfd/, 'a Zstandard file'],
  [/^\x04\x22\x4d\x18/, 'an LZ4 file'],
  [/^\x1f\x9d/, 'a file packed with compress (.Z)'],
  [/^MSCF\x00{4}/, 'a cabinet archive'],
  [/^07070[127][\dA-Fa-f]{70}/, 'a cpio archive'],
  [/^!<arch>\n/, 'an ar archive'],
  [/^begin(?:-base64)? [0-7]{3} /, 'a uuencoded file'],
  [/^\xd0\xcf\x11\xe0/, 'a spreadsheet or office document'],
];

export const unreadPacking = (head: string): string | undefined =>
  UNREAD_PACKING.find(([signature]) => signature.test(head))?.[1];

const SIGNATURES: [RegExp, string][] = [
  [/^%PDF-/, 'a PDF document'],
  [/^(?:\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP)/s, 'an image'],
  [/^PK\x03\x04.*(?:\[Content_Types\]\.xml|xl\/|mimetypeapplication\/vnd\.oasis)/s, 'a spreadsheet or office document'],
  [/^(?:PK\x03\x04|\x1f\x8b|.{257}ustar)/s, 'a packed file'],
  [/^\{\\rtf/, 'a rich-text document'],
  [/^(?:MZ..|\x7fELF).*\x00/s, 'a program'],
  [/^(?:PAR1|SQLite format 3\x00)/, 'a database file'],
  [/^(?:Received|Return-Path|From|MIME-Version|Delivered-To): [^\r\n]*[\r\n]+(?:[\w-]+:|[ \t])/, 'an email'],
  [/^\s*<(?:!doctype html|html)/i, 'an HTML page'],
  [/^\s*<(?:[?A-Za-z]|!--|!DOCTYPE)/, 'an XML file'],
  [/^\s*(?:\{\s*"|\[\s*[{["\d])/, 'a JSON file'],
  [/[\x00\x0e-\x19]/, 'binary data'],
  [/^\x01?(?:Q[A-Z] )?(?:[A-Z]{3}[A-Z0-9]{4}\s+){1,32}\.[A-Z]{3}[A-Z0-9]{4}/, 'a teletype message of another type'],
];

/** Prose has commas too, but a blank follows them, and its lines do not agree on how many there are. */
function isTable(head: string): boolean {
  const rows = head.split(/[\r\n]+/, 8).map((row) => row.replace(/"[^"]*"/g, ''));
  return [/,(?! )/, /;(?! )/, /\t/].some((separator) => {
    const widths = rows.map((row) => row.split(separator).length);
    // A title may stand above the header. Two columns are a table only in three rows.
    return widths.some((width, i) => width > 1 && width === widths[i + 1] && (width > 2 || width === widths[i + 2]));
  });
}

/** Words for a file that no format claims. They never quote it. */
export const looksLike = (head: string): string =>
  unreadPacking(head) ??
  SIGNATURES.find(([signature]) => signature.test(head))?.[1] ??
  (isTable(head) ? 'a table of separated values' : 'plain text');
