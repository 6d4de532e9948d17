import { expect, onTestFinished, test } from 'vitest';
import { examine } from '../../shared/pipeline/doctor.ts';
import { jsonLines, scratch, serve } from '../support/command.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();

test('doctor takes a test file through serve, and leaves no partner behind', async () => {
  const stack = await serve(scratch());
  onTestFinished(() => stack.stop());
  const { code, stdout } = await stack.operator('doctor', '--json');
  expect(
    jsonLines(stdout).map(({ step, outcome }) => `${step} ${outcome}`),
    stdout,
  ).toEqual(
    ['ledger', 'upload', 'register', 'archive', 'check', 'publish', 'receipt', 'verify', 'search', 'dead letters'].map(
      (step) => `${step} ok`,
    ),
  );
  const [event] = await stack.receive('transactions', (events) => events.length > 0);
  expect([code, event.type, event.data.file.test]).toEqual([0, 'hotdrop.message.v1', true]);
  expect((await stack.operator('partner', 'list')).stdout).not.toContain('doctor');
});

test('doctor names the step at which a stack stops', async () => {
  const findings = await Array.fromAsync(examine((await open()).services, { patienceMs: 300 }));
  expect(findings.slice(1, 4)).toMatchObject([
    { outcome: 'ok' },
    { step: 'register', outcome: 'failed', detail: expect.stringMatching(/notification/) },
    { outcome: 'skipped' },
  ]);
});
