// How often the card scanner masks a number that is no card, and how its time grows. Run: node bench/masking.ts
import { maskText, maskValue } from '../shared/formats/kit/cards.ts';
import { mod7 } from '../shared/formats/kit/check-digits.ts';

const SAMPLES = 100_000;

let seed = 1;
function below(limit: number): number {
  seed = (seed * 48_271) % 2_147_483_647;
  return Math.floor((seed / 2_147_483_647) * limit);
}
const digits = (count: number): string => Array.from({ length: count }, () => below(10)).join('');
const time = (): string => new Date(Date.UTC(2020, 0, 1) + below(15 * 365) * 864e5 + below(864e5)).toISOString();
const withMod7 = (number: string): string => number + mod7(number);
const withGs1 = (number: string): string =>
  number + ((1000 - [...number].reduce((sum, digit, i) => sum + Number(digit) * (i % 2 ? 1 : 3), 0)) % 10);
const oneOf = (...spellings: string[]): string => spellings[below(spellings.length)] as string;

const KINDS: Record<string, () => string> = {
  Tickets: () =>
    oneOf(digits(13), withMod7(digits(13)), `${digits(3)}-${digits(10)}`, `${digits(3)}-${digits(10)}-${digits(3)}`),
  'Air waybills': () => `${digits(3)}-${withMod7(digits(7))}`,
  Containers: () => `BGUU${digits(7)}`,
  'Customs references (MRN, ATLAS)': () => oneOf(`26DE${digits(14)}`, `ATB${digits(18)}`),
  SSCCs: () => oneOf('', '00') + withGs1(digits(17)),
  'Phone numbers': () =>
    oneOf(
      `+${digits(2)} ${digits(3)} ${digits(4)} ${digits(4)}`,
      `00${digits(2)} ${digits(2)} ${digits(3)} ${digits(4)}`,
      `+${digits(12)}`,
    ),
  Timestamps: () => {
    const plain = time().replace(/\D/g, '');
    return oneOf(time(), plain, plain.slice(0, 14), plain.slice(0, 12) + time().replace(/\D/g, '').slice(0, 12));
  },
  ...Object.fromEntries([14, 15, 16, 18, 20, 22].map((count) => [`Any ${count} digits`, () => digits(count)])),
};

function share(draw: () => string, mask: (text: string) => string): string {
  let masked = 0;
  for (let i = 0; i < SAMPLES; i++) {
    const text = draw();
    if (mask(text) !== text) masked++;
  }
  return masked === 0 ? 'none' : `${((100 * masked) / SAMPLES).toPrecision(2)}%`;
}

console.log('| Number | Masked in a field of its own | Masked in free text |\n| --- | --- | --- |');
for (const [kind, draw] of Object.entries(KINDS))
  console.log(`| ${kind} | ${share(draw, maskValue)} | ${share(() => `SEE ${draw()} TODAY`, maskText)} |`);

const TEXTS = { 'random digits': digits(100_000), 'groups of four': digits(80_000).replace(/.{4}/g, '$& ') };
for (const [name, piece] of Object.entries(TEXTS)) {
  const seconds = [2, 20].map((megabytes) => {
    const text = Buffer.from(piece.repeat(10 * megabytes)).toString('latin1');
    const before = process.cpuUsage();
    maskText(text);
    const { user, system } = process.cpuUsage(before);
    return `${megabytes} MB in ${((user + system) / 1e6).toFixed(2)} s`;
  });
  console.log(`CPU time on ${name}: ${seconds.join(', ')}`);
}
