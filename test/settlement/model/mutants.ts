// node test/settlement/model/mutants.ts
// Breaks each invariant in the product's source, as it is loaded, and fails unless the model test notices.
import { spawnSync } from 'node:child_process';
import { registerHooks } from 'node:module';

const NO_LAST_CHECK = ['settlement/payments.ts', 'breachOf(due, payment)', 'undefined'];
const NO_HOLD_ON_CHANGES = [
  ['settlement/holds.ts', '    changeOf(due, all),', ''],
  ['settlement/review.ts', 'due.isBlocked =', 'due.ignored ='],
];

const MUTANTS = {
  '1: a second set of payments is sent': [NO_LAST_CHECK, ...NO_HOLD_ON_CHANGES],
  '1: a repeat is paid again': [
    NO_LAST_CHECK,
    ...NO_HOLD_ON_CHANGES,
    ['settlement/dues.ts', 'fits(payment, one)', 'payment.for === one'],
  ],
  '2: a void is ignored': [['tickets/voids.ts', 'sale.voids.push(report);', '']],
  '2: a cancellation is ignored': [['tickets/voids.ts', 'cancelRefund(report, near);', ';']],
  '3: a refund has no limit': [NO_LAST_CHECK, ['settlement/holds.ts', '    refundLimitOf(due),', '']],
  '3: a refund draws on any card': [
    NO_LAST_CHECK,
    ['settlement/refunds.ts', ' && one.for.card?.number === line.card?.number', ''],
  ],
  '3: an exchange starts a new ticket': [['tickets/accounts.ts', "relatedOf(report, 'exchanged', 'original')", '[]']],
  '4: reports count in their order of arrival': [
    ['settlement/collect.ts', 'round: batch,', 'round: batch + process.hrtime.bigint(),'],
  ],
  '5: repeats are left out of the balance': [
    ['settlement/fates.ts', 'if (!isZero(amount))', "if (name !== 'repeats' && !isZero(amount))"],
  ],
  '5: a payment waits without an exception': [['settlement/review.ts', '!isPatient(one)', 'false']],
};
const MOST_STORIES = 200;

async function run(name) {
  const unused = new Set(MUTANTS[name]);
  registerHooks({
    load(url, context, next) {
      const loaded = next(url, context);
      let source = loaded.source;
      for (const edit of unused) {
        const [file, before, after] = edit;
        if (url.endsWith(`/shared/${file}`) && String(source).includes(before) && unused.delete(edit))
          source = String(source).replace(before, after);
      }
      return { ...loaded, source };
    },
  });
  const { checkStory } = await import('./play.ts');
  if (unused.size > 0) throw new Error(`The source does not hold ${JSON.stringify([...unused])}`);
  for (let seed = 0; seed < MOST_STORIES; seed++) {
    const fault = await checkStory(seed).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (fault?.code === 'ERR_ASSERTION') return console.log(`${name}\n    ${fault.message.split('\n')[0]}`);
    if (fault) throw fault;
  }
  throw new Error(`${name}: the model did not notice`);
}

if (process.argv[2]) await run(process.argv[2]);
else
  for (const name of Object.keys(MUTANTS))
    if (spawnSync(process.execPath, [import.meta.filename, name], { stdio: 'inherit' }).status !== 0)
      process.exitCode = 1;
