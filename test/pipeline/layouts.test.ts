import { expect, test } from 'vitest';
import { LAYOUT_SAMPLES } from '../../examples/sources/layouts.ts';
import { loadLayout } from '../../shared/library/index.ts';
import { reportOverdue } from '../../shared/pipeline/absences.ts';
import { findDrop, release, retry } from '../../shared/pipeline/operations.ts';
import { saveLayout } from '../../shared/store/layouts.ts';
import { shipped, workbook } from '../formats/layout/support.ts';
import { usePipeline } from '../support/pipeline.ts';

const open = usePipeline();
const SALES = LAYOUT_SAMPLES['agency-sales.csv'];
const add = async ({ services }, source) => saveLayout(services, { source, layout: await loadLayout(source) });

test('parts that are sent again after the layout was edited have the same bytes', async () => {
  let isFailing = true;
  const around = ({ by, command, input }, send) =>
    isFailing && by === 'split' && command === 'PutObject' && input.Key.startsWith('normalized/')
      ? Promise.reject(new Error('No luck'))
      : send();
  const pipeline = await open({
    partners: [{ id: 'acme', layouts: ['agency-sales'] }],
    partSize: { bytes: 1, transactions: 1 },
    around,
  });
  await add(pipeline, shipped('agency-sales'));
  await pipeline.drop('sales.csv', SALES);
  await pipeline.step('intake');
  for (let i = 0; i < 4; i++) await pipeline.step('split');
  const before = (await pipeline.take()).lines;

  await add(pipeline, shipped('agency-sales').replace('passenger.name', 'customerReference'));
  isFailing = false;
  await pipeline.settle();
  const after = await pipeline.take();
  expect([after.statuses, new Set(after.lines).size]).toEqual([['completed'], 4]);
  expect(before.length).toBeGreaterThan(0);
  expect(after.lines).toEqual(expect.arrayContaining(before));
  expect(
    (await pipeline.process('next.csv', SALES.replaceAll('ANOUK', 'ADA'))).events[0].data.record.customerReference,
  ).toBe('VERMEULEN/ADA MS');
});

test('a workbook is retried once its layout is there, meets its deadline, and goes to its route', async () => {
  const expected = ['agency-sales', 'ssim'].map((layout) => ({ format: 'layout', layout, by: '12:00', from: '12:00' }));
  const routes = ['agency-sales', 'ssim'].map((id) => ({ queue: `of-${id}-${Date.now()}`, layouts: [id] }));
  const pipeline = await open({
    partners: [{ id: 'acme', formats: ['iata-hot'], layouts: ['agency-sales', 'ssim'], expected }],
    routes,
  });
  const { services, outputs } = pipeline;
  const { file } = await pipeline.process(
    'sales.xlsx',
    await workbook({ Sales: SALES.split('\r\n').map((row) => row.split(';')) }),
  );
  expect(file.status).toBe('quarantined');

  await add(pipeline, shipped('agency-sales'));
  await retry(services, await findDrop(services, file.dropId), 'operator');
  await pipeline.settle();
  expect((await pipeline.take()).files).toMatchObject([
    { status: 'completed', file: { layout: 'agency-sales' }, totals: [{ amount: '1103.00' }] },
  ]);
  expect(
    await Promise.all(routes.map(async ({ queue }) => (await pipeline.messagesOf(outputs[queue])).length)),
  ).toEqual([4, 0]);

  const noon = new Date().setUTCHours(12, 1);
  pipeline.clock.ahead = (noon - Date.now() + 86_400_000) % 86_400_000;
  await reportOverdue(services);
  await pipeline.settle();
  expect((await pipeline.take()).files.map(({ file }) => file.name)).toEqual(['overdue-ssim']);
});

test('a file that repeats an identity is held, and released as a correction', async () => {
  const pipeline = await open({ partners: [{ id: 'acme', layouts: ['interline-cargo'] }] });
  await add(
    pipeline,
    shipped('interline-cargo').replace('    opens: invoice\n', '    opens: invoice\n    identity: "{number}"\n'),
  );
  const invoices = LAYOUT_SAMPLES['interline-cargo.dat'];
  const first = await pipeline.process('a.dat', invoices);
  const { file } = await pipeline.process('b.dat', invoices.replace('AMS JFK', 'AMS BOS'));
  expect(file.status).toBe('held');
  await release(pipeline.services, await findDrop(pipeline.services, file.dropId), 'operator', []);
  await pipeline.settle();
  const { events } = await pipeline.take();
  expect([events[0].data.record.destination.code, events[0].data.file.replaces[0].fileId]).toEqual([
    'BOS',
    first.file.file.id,
  ]);
});
