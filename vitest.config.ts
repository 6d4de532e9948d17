import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

// These judge what the functions did in all the other tests, so they run last.
const LAST = 'test/infra/recorded.test.ts';

/** The tests that start a stack take longest, and would leave a core idle if they came last. */
class SlowestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isQuick = ({ moduleId }: TestSpecification): number => Number(!/test\/(?:cli|console)\//.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isQuick(a) - isQuick(b));
  }
}

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    env: { AWS_EC2_METADATA_DISABLED: 'true' },
    sequence: { sequencer: SlowestFirst },
    globalSetup: 'test/support/setup.ts',
    projects: [
      {
        extends: true,
        test: { name: 'main', include: ['test/**/*.test.ts'], exclude: [LAST], sequence: { groupOrder: 0 } },
      },
      { extends: true, test: { name: 'last', include: [LAST], sequence: { groupOrder: 1 } } },
    ],
  },
});
