export type Encoding = 'utf-16le' | 'utf-16be' | 'ebcdic-037' | 'ebcdic-273';

const table = (rows: string[]): Buffer => Buffer.from(rows.join(''), 'hex');

/** The Latin-1 byte for each EBCDIC byte. The mainframe's new line, 15, becomes a line feed. */
const EBCDIC = {
  'ebcdic-037': table([
    '000102039c09867f978d8e0b0c0d0e0f101112139d0a08871819928f1c1d1e1f',
    '80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a',
    '20a0e2e4e0e1e3e5e7f1a22e3c282b7c26e9eaebe8edeeefecdf21242a293bac',
    '2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22',
    'd8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4',
    'b57e737475767778797aa1bfd0dddeae5ea3a5b7a9a7b6bcbdbe5b5dafa8b4d7',
    '7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff',
    '5cf7535455565758595ab2d4d6d2d3d530313233343536373839b3dbdcd9da9f',
  ]),
  'ebcdic-273': table([
    '000102039c09867f978d8e0b0c0d0e0f101112139d0a08871819928f1c1d1e1f',
    '80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a',
    '20a0e27be0e1e3e5e7f1c42e3c282b2126e9eaebe8edeeefec7edc242a293b5e',
    '2d2fc25bc0c1c3c5c7d1f62c255f3e3ff8c9cacbc8cdcecfcc603a23a7273d22',
    'd8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4',
    'b5df737475767778797aa1bfd0dddeaea2a3a5b7a940b6bcbdbeac7cafa8b4d7',
    'e4414243444546474849adf4a6f2f3f5fc4a4b4c4d4e4f505152b9fb7df9faff',
    'd6f7535455565758595ab2d45cd2d3d530313233343536373839b3db5dd9da9f',
  ]),
};

export const isEbcdic = (encoding: Encoding): encoding is keyof typeof EBCDIC => encoding in EBCDIC;

/** UTF-16 by its byte-order mark or, without one, by the zero in every other byte. */
export function detectUtf16(head: Uint8Array): Encoding | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  if (head.length < 8) return undefined;
  const zeros = [...head.subarray(0, 8)].map((byte) => (byte === 0 ? '0' : 'x')).join('');
  return zeros === 'x0x0x0x0' ? 'utf-16le' : zeros === '0x0x0x0x' ? 'utf-16be' : undefined;
}

/** Turns EBCDIC into Latin-1, byte for byte, and UTF-16 into UTF-8. Call the result with no chunk at the end. */
export function transcoder(encoding: Encoding): (chunk?: Uint8Array) => Uint8Array {
  if (isEbcdic(encoding)) {
    const latin1 = EBCDIC[encoding];
    return (chunk = new Uint8Array()) => Uint8Array.from(chunk).map((byte) => latin1[byte] ?? 0);
  }
  const decoder = new TextDecoder(encoding);
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
}
