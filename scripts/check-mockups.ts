// IATA's mock-up HOTs and CSIs hold the same three card sales, so any two of them must reconcile.
import { deepStrictEqual, ok } from 'node:assert';
import { globSync } from 'node:fs';
import { reconcile } from '../shared/library/index.ts';

const paths = globSync(`${process.argv[2]}/*.{hot,csi}`);
ok(paths.length >= 5, `Expected five mock-ups, found ${paths.length}`);

for (const left of paths) {
  for (const right of paths) {
    const { lines, bridges } = await reconcile(left, right);
    deepStrictEqual(
      [left, right, [...lines()].map(({ outcome }) => outcome), bridges],
      [left, right, Array(3).fill('matched'), [{ currency: 'CAD', left: '940.29', steps: [], right: '940.29' }]],
    );
  }
}
console.log(`Any two of the ${paths.length} mock-ups give 3 matched, CAD 940.29.`);
