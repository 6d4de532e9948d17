import { appendFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { airOf, type Deal, hotOfDay } from '../../examples/sources/week.ts';
import { expectCount, HOTDROP, measure } from '../measure.ts';
import { figure, printTable, verdict } from '../report.ts';
import type { Workspace } from '../workspace.ts';

const SIZES = [75_000, 300_000];
const DAYS = 5;
const MOST_CPU = 2;
const MOST_MIB = 400;
/** Four times the input may take this much more than four times as long, which is the noise of one run. */
const NOISE = 1.15;

const dealOf = (n: number, date: string): Deal => ({
  kind: 'sale',
  number: String(9_992_400_000_000 + n),
  date,
  fare: 9000 + ((n * 7919) % 900) * 100,
  tax: 5150,
  commission: 90 + (n % 900),
  approval: n % 3 === 0 ? String(100_000 + n) : undefined,
});

/** A day's AIRs and its HOT, five times. One fare in a hundred is billed a euro higher, within the tolerance of the run. */
function writeSides(folder: string, documents: number): [string[], string[]] {
  const sides: [string[], string[]] = [[], []];
  for (let day = 0; day < DAYS; day++) {
    const date = `2026-01-${12 + day}`;
    const deals = Array.from({ length: documents / DAYS }, (_, i) => dealOf(i * DAYS + day, date));
    const [sold, billed] = [join(folder, `${date}.air`), join(folder, `${date}.hot`)];
    for (let i = 0; i < deals.length; i += 1000)
      appendFileSync(
        sold,
        deals
          .slice(i, i + 1000)
          .map(airOf)
          .join(''),
      );
    const dearer = deals.map((deal, i) => (i % 100 === 0 ? { ...deal, fare: deal.fare + 100 } : deal));
    writeFileSync(billed, hotOfDay(date, day + 1, dearer));
    sides[0].push(sold);
    sides[1].push(billed);
  }
  return sides;
}

export async function run(workspace: Workspace): Promise<void> {
  const rows: string[][] = [];
  let secondsEach: number | undefined;
  for (const documents of SIZES) {
    const folder = join(workspace.folder, 'sides');
    mkdirSync(folder);
    const [left, right] = writeSides(folder, documents);
    const [parsed, compared] = await Promise.all([
      measure(workspace, [HOTDROP, 'parse', ...left, ...right]),
      measure(
        workspace,
        [HOTDROP, 'reconcile', '--tolerance', 'EUR=1', '--left', ...left, '--right', ...right],
        async (output) => expectCount('matches', documents, Number(/(\d+) matched/.exec(await text(output))?.[1])),
      ),
    ]);
    rmSync(folder, { recursive: true });
    const [ratio, each] = [compared.cpuSeconds / parsed.cpuSeconds, compared.cpuSeconds / documents];
    const growth = secondsEach ? `: ${verdict('growth of reconcile', each <= secondsEach * NOISE)}` : '';
    secondsEach = each;
    rows.push([
      figure(documents),
      `${figure(compared.cpuSeconds, 1)} s`,
      `${figure(each * 1e6)} µs${growth}`,
      `${figure(ratio, 2)}: ${verdict('CPU of reconcile', ratio <= MOST_CPU)}`,
      `${figure(compared.peakMib)} MiB: ${verdict('memory of reconcile', compared.peakMib < MOST_MIB)}`,
    ]);
  }
  printTable(
    [
      'Documents a side',
      'CPU',
      'CPU for a pair (no growth)',
      `Against \`parse\` of both (at most ${MOST_CPU})`,
      `Peak (under ${MOST_MIB})`,
    ],
    rows,
  );
}
