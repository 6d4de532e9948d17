// Zip's method 9, which zlib lacks. It is Deflate (RFC 1951) with a window of 64 KiB, the distance codes 30 and 31,
// and 16 extra bits for the length code 285.
import { damaged } from './layer.ts';

const WINDOW = 64 * 1024;
const LONGEST_MATCH = 3 + 0xffff;
const FULL = WINDOW + 256 * 1024;
/** More than the longest block header takes. */
const LOOKAHEAD = 1024;
const END_OF_BLOCK = 256;
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** Each code's range begins where that of the code before ends. */
function basesOf(extraBits: number[], first: number): number[] {
  const bases = [first];
  for (const bits of extraBits.slice(0, -1)) bases.push((bases.at(-1) as number) + (1 << bits));
  return bases;
}

const LENGTH_BITS = Array.from({ length: 28 }, (_, code) => Math.max(0, (code >> 2) - 1));
const LENGTHS = { bases: [...basesOf(LENGTH_BITS, 3), 3], bits: [...LENGTH_BITS, 16] };
const DISTANCE_BITS = Array.from({ length: 32 }, (_, code) => Math.max(0, (code >> 1) - 1));
const DISTANCES = { bases: basesOf(DISTANCE_BITS, 1), bits: DISTANCE_BITS };

const broken = (what: string): Error => damaged(`A Deflate64 member of the zip file is damaged: ${what}`);

/** For each value of the next bits, a symbol times 16 plus the length of its code. Zero where no code begins so. */
function tableOf(lengths: readonly number[]): Uint16Array {
  const longest = Math.max(...lengths);
  const table = new Uint16Array(1 << longest);
  for (let length = 1, code = 0; length <= longest; length++, code <<= 1) {
    for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1), code++) {
      if (code >= 1 << length) throw broken('it has too many codes');
      let reversed = 0;
      for (let bit = 0; bit < length; bit++) reversed = (reversed << 1) | ((code >> bit) & 1);
      for (let at = reversed; at < table.length; at += 1 << length) table[at] = (symbol << 4) | length;
    }
  }
  return table;
}

const FIXED = [
  tableOf(Array.from({ length: 288 }, (_, symbol) => (symbol < 144 || symbol >= 280 ? 8 : symbol < 256 ? 9 : 7))),
  tableOf(new Array(32).fill(5)),
] as const;

class Bits {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #bytes: Uint8Array = new Uint8Array();
  /** In bits. */
  #at = 0;
  #isLast = false;

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  get isLow(): boolean {
    return !this.#isLast && this.#bytes.length - this.#at / 8 < LOOKAHEAD;
  }

  async refill(): Promise<void> {
    while (this.isLow) {
      const next = await this.#chunks.next();
      if (next.done) this.#isLast = true;
      else [this.#bytes, this.#at] = [Buffer.concat([this.#bytes.subarray(this.#at >>> 3), next.value]), this.#at & 7];
    }
  }

  #peek(): number {
    const [bytes, at] = [this.#bytes, this.#at >>> 3];
    return ((bytes[at] ?? 0) | ((bytes[at + 1] ?? 0) << 8) | ((bytes[at + 2] ?? 0) << 16)) >> (this.#at & 7);
  }

  take(count: number): number {
    const value = this.#peek() & ((1 << count) - 1);
    this.#at += count;
    if (this.#at > this.#bytes.length * 8) throw broken('it is cut off');
    return value;
  }

  symbol(table: Uint16Array): number {
    const entry = table[this.#peek() & (table.length - 1)] as number;
    if (entry === 0) throw broken('it has an unknown code');
    this.take(entry & 15);
    return entry >> 4;
  }

  inRange({ bases, bits }: typeof LENGTHS, code: number): number {
    if (code >= bases.length) throw broken('it has an unknown length');
    return (bases[code] as number) + this.take(bits[code] as number);
  }

  toByte(): void {
    this.take(-this.#at & 7);
  }
}

function readTables(bits: Bits): readonly [Uint16Array, Uint16Array] {
  const [literals, distances, stated] = [bits.take(5) + 257, bits.take(5) + 1, bits.take(4) + 4];
  const ofLengths = new Array<number>(LENGTH_ORDER.length).fill(0);
  for (const symbol of LENGTH_ORDER.slice(0, stated)) ofLengths[symbol] = bits.take(3);
  const table = tableOf(ofLengths);
  const lengths: number[] = [];
  while (lengths.length < literals + distances) {
    const symbol = bits.symbol(table);
    const value = symbol < 16 ? symbol : symbol === 16 ? lengths.at(-1) : 0;
    const times = symbol < 16 ? 1 : symbol === 18 ? 11 + bits.take(7) : 3 + bits.take(symbol - 14);
    if (value === undefined || lengths.length + times > literals + distances)
      throw broken('its code lengths are wrong');
    for (let i = 0; i < times; i++) lengths.push(value);
  }
  return [tableOf(lengths.slice(0, literals)), tableOf(lengths.slice(literals))];
}

export async function* inflate64(packed: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const chunks = packed[Symbol.asyncIterator]();
  const bits = new Bits(chunks);
  const output = new Uint8Array(FULL + LONGEST_MATCH);
  let [given, end] = [0, 0];

  /** Each of these goes on until the output is full or the input is low, and says whether its block is over. */
  function stored(): () => boolean {
    bits.toByte();
    let left = bits.take(16);
    if ((left ^ bits.take(16)) !== 0xffff) throw broken('a block has a wrong length');
    return () => {
      for (; left > 0 && end < FULL && !bits.isLow; left--) output[end++] = bits.take(8);
      return left === 0;
    };
  }

  const coded =
    ([literals, distances]: readonly [Uint16Array, Uint16Array]) =>
    (): boolean => {
      while (end < FULL && !bits.isLow) {
        const symbol = bits.symbol(literals);
        if (symbol === END_OF_BLOCK) return true;
        if (symbol < END_OF_BLOCK) output[end++] = symbol;
        else {
          const stop = end + bits.inRange(LENGTHS, symbol - END_OF_BLOCK - 1);
          const distance = bits.inRange(DISTANCES, bits.symbol(distances));
          if (distance > end) throw broken('it refers to data before its start');
          for (; end < stop; end++) output[end] = output[end - distance] as number;
        }
      }
      return false;
    };

  try {
    for (let isFinal = false; !isFinal; ) {
      await bits.refill();
      isFinal = bits.take(1) === 1;
      const type = bits.take(2);
      if (type === 3) throw broken('it has an unknown kind of block');
      const goOn = type === 0 ? stored() : coded(type === 1 ? FIXED : readTables(bits));
      while (!goOn()) {
        await bits.refill();
        if (end < FULL) continue;
        yield output.slice(given, end);
        output.copyWithin(0, end - WINDOW, end);
        given = end = WINDOW;
      }
    }
    yield output.slice(given, end);
  } finally {
    await chunks.return?.();
  }
}
