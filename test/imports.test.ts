import { expect, test } from 'vitest';
import { circlesOf, faultsOf } from '../scripts/check-imports.ts';

test.each([
  ['shared/formats/a.ts', "import { x } from '../reading/plan.ts';"],
  ['shared/formats/a.ts', "import 'node:fs';"],
  ['shared/reading/a.ts', 'const now = Date.now();'],
  ['shared/aws/a.ts', "import { x } from '../store/keys.ts';"],
  ['shared/search/a.ts', "import { x } from '../pipeline/split.ts';"],
  ['console/a.ts', "import type { X } from '../cli/terminal.ts';"],
  ['local/a.ts', "export { x } from '../cli/terminal.ts';"],
  ['infra/a.ts', "await import('../functions/intake.ts');"],
  ['shared/new/a.ts', ''],
])('the import check refuses %s with %s', (file, source) => {
  expect(faultsOf(file, `${source}\nimport { y } from './b.ts';`)).toHaveLength(1);
});

test('the import check finds a circle, and takes two ways to one file for none', () => {
  const importing = (...names) => names.map((name) => `import type { X } from './${name}.ts';`).join('\n');
  const sources = (last) =>
    new Map(Object.entries({ 'a.ts': importing('b', 'c'), 'b.ts': importing('c'), 'c.ts': last }));
  expect(circlesOf(sources(''))).toEqual([]);
  expect(circlesOf(sources(importing('b')))).toEqual(['A circle: b.ts -> c.ts -> b.ts']);
});
