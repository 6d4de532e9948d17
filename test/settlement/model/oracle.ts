// Judges a story's calls, exceptions and reports by what its files said. It uses none of the product's code.
import assert from 'node:assert/strict';

const cents = ({ amount }) => Math.round(Number(amount) * 100);
const sum = (list) => list.reduce((a, b) => a + b, 0);
const serialOf = (number) => Number(number.slice(-6));
const SIGNS = { cash: 1, capture: 1, refund: -1, credit: -1 };

export const lifeOf = (number) => Math.floor((serialOf(number) - 100) / 10);

export function openOracle({ cards, lives, hasCorrections }) {
  const byName = new Map(lives.flat().map((fact) => [fact.passenger, fact]));
  const [files, moves, authorizations, decisions] = [[], [], new Map(), []];
  let [settled, waiting] = [0, 0];
  let lastLife;
  const retried = new Set();

  const isTaken = (format, means) => format === (means === 'cash' ? 'hot' : cards);
  const isReplaced = (file, index) =>
    files.some(
      ({ corrects }) =>
        corrects?.supersedes?.includes(file.id) ||
        corrects?.replaces?.some(({ fileId, from, to }) => fileId === file.id && index >= from && index <= to),
    );
  /** Every report so far of a life's facts. */
  const reportsOf = (life) =>
    files.flatMap((file) =>
      file.facts.flatMap((fact, i) => (fact.life === life ? [{ fact, file, stands: !isReplaced(file, i) }] : [])),
    );
  const isEnded = (reports, { id }) => reports.some(({ fact, stands }) => stands && fact.ends?.id === id);
  const owedBy = ({ fact, file }) => Object.entries(fact.pays).filter(([means]) => isTaken(file.format, means));
  const decided = (action, code, test) =>
    decisions.some((one) => one.action === action && one.code === code && test(one));
  const isUndone = ({ key }) => decided('dismiss', 'withdrawn', ({ paymentKey }) => paymentKey === key);

  /** The documents that the files so far tie to one. Only a HOT shows an exchange. */
  function chainOf(reports, serial) {
    const chain = new Set([serial]);
    const exchanges = reports.filter(
      ({ fact, file, stands }) =>
        fact.exchanges &&
        file.format === 'hot' &&
        (stands || !reports.some((other) => other.stands && other.fact.id === fact.id)),
    );
    for (const member of chain)
      for (const { fact } of exchanges)
        if ([fact.serial, fact.exchanges].includes(member)) chain.add(fact.serial).add(fact.exchanges);
    return chain;
  }

  function judgeRefund(reports, call, move) {
    const { fact, means } = move;
    const chain = chainOf(reports, fact.of);
    const isSeen = reports.some(
      (one) => (one.fact.role === 'sale' || one.fact.ends?.role === 'sale') && chain.has(one.fact.serial),
    );
    if (!isSeen) return assert.notEqual(call.type, 'refund', 'Invariant 3: a capture of another ticket is refunded');
    const onChain = moves.filter((one) => one.fact.role !== 'memo' && chain.has(one.fact.of ?? one.fact.serial));
    const left = sum(onChain.filter((one) => one.cents < 0 || !isUndone(one)).map((one) => one.cents));
    assert.ok(left + move.cents >= 0, 'Invariant 3: more goes back than was collected');
    // A credit that had no answer before its sale came may have taken effect, so it is tried again as it was.
    const isRetry = retried.has(move.key) && onChain.some((one) => one.cents > 0 && one.means === means);
    if (call.type === 'credit')
      assert.ok(
        isRetry || decided('accept', 'other-card', ({ number }) => serialOf(number) === fact.serial),
        'Invariant 3: a credit without a person',
      );
    if (call.type !== 'refund') return;
    const capture = onChain.find(({ key }) => key === call.originalKey);
    assert.equal(capture?.means, means, 'Invariant 3: the refund reaches another card');
    const drawn = sum(onChain.filter(({ originalKey }) => originalKey === capture.key).map((one) => one.cents));
    assert.ok(capture.cents + drawn + move.cents >= 0, 'Invariant 3: a capture is overdrawn');
  }

  function judgeCall(call) {
    if (call.type === 'authorize') return authorizations.set(call.idempotencyKey, call.card.number);
    const fact = byName.get(call.passenger);
    const reports = reportsOf(fact.life);
    const standing = reports.filter((one) => one.stands && one.fact.id === fact.id);
    const { idempotencyKey: key, originalKey } = call;
    const means = {
      cash: 'cash',
      capture: authorizations.get(call.authorizationKey),
      credit: call.card?.number,
      refund: moves.find((one) => one.key === originalKey)?.means,
    }[call.type];
    const move = { key, originalKey, fact, means, cents: SIGNS[call.type] * cents(call.amount) };
    assert.ok(!isEnded(reports, fact), 'Invariant 2: money moves for a voided sale or a cancelled refund');
    if (fact.role === 'refund') {
      assert.ok(means in fact.pays, 'Invariant 3: the refund reaches another card');
      judgeRefund(reports, call, move);
    }

    const together = [...moves.filter((one) => one.fact === fact && !isUndone(one)), move];
    const onMeans = sum(together.filter((one) => one.means === means).map((one) => one.cents));
    const fits = ([owedMeans, owed]) =>
      owedMeans === means && (call.type === 'refund' ? onMeans >= owed : onMeans === owed && move.cents === owed);
    assert.ok(standing.flatMap(owedBy).some(fits), 'Invariant 1: no file owes this payment, or it is made twice');
    const most = Math.max(...standing.map((one) => Math.abs(sum(Object.values(one.fact.pays)))));
    assert.ok(
      Math.abs(sum(together.map((one) => one.cents))) <= most,
      'Invariant 1: two sets of payments for one sale',
    );
    moves.push(move);
  }

  function judgeBalance(taken, { balance, answered }) {
    const reported = sum(
      taken.flatMap((file) => file.facts.flatMap((fact) => owedBy({ fact, file }).map(([, owed]) => owed))),
    );
    const row = Object.fromEntries(
      Object.entries(balance?.[0] ?? {}).map(([name, amount]) => [name, cents({ amount })]),
    );
    assert.ok(balance || taken.length === 0, 'Invariant 5: files were taken in, and no report was written');
    if (balance?.length > 0) {
      assert.equal(
        row.reported - row.broughtForward,
        reported,
        'Invariant 5: the report has other figures than the files',
      );
      assert.equal(
        row.settled + row.waiting + row.dismissed + row.repeats,
        row.reported,
        'Invariant 5: the report does not add up',
      );
      // A correction can reopen what an earlier report had closed. So can a void, of a dismissed call that had no answer.
      const isInDoubt = ({ action, number, paymentKey }) =>
        action === 'dismiss' &&
        retried.has(paymentKey) &&
        !answered.has(paymentKey) &&
        reportsOf(lifeOf(number)).some(({ fact }) => fact.ends);
      if (!hasCorrections && !decisions.some(isInDoubt))
        assert.equal(row.broughtForward, waiting, 'Invariant 5: what waited is not brought forward');
      settled += row.settled;
      ({ waiting } = row);
    } else assert.equal(reported, 0, 'Invariant 5: the report has no balance');
    const known = moves.filter(({ key }) => answered.has(key));
    assert.equal(
      settled,
      sum(known.map((one) => one.cents)),
      'Invariant 5: the reports have other figures than the gateway',
    );
  }

  /** A life in which nothing went wrong, and whose files came in their order. It needs no person. */
  function isPlain(life, reports) {
    const rounds = (test) => reports.filter(test).map(({ file }) => file.round);
    const firstRound = ({ id }, format) =>
      Math.min(...rounds((one) => one.fact.id === id && one.file.format === format));
    const isInOrder = (fact) => {
      const first = Math.min(...rounds((one) => one.fact.id === (fact.ends ?? fact).id));
      if (fact.ends) return firstRound(fact, 'hot') <= first;
      const sales = fact.role === 'refund' ? life.filter(({ role }) => role === 'sale') : [];
      return sales.every((one) =>
        ['hot', 'csi'].every((format) =>
          [firstRound(one, format)].every((round) => round <= first || round === Infinity),
        ),
      );
    };
    return (
      !life.trouble && !life.isCorrected && life.every((fact) => !fact.isOdd && !fact.isUnreported && isInOrder(fact))
    );
  }

  return {
    decided: (action, exception) => decisions.push({ action, ...exception }),
    /** The life that was being judged last, for the message of a failure. */
    evidence: () =>
      [
        ...reportsOf(lastLife).map(
          ({ fact, file, stands }) =>
            `round ${file.round} ${file.id} ${fact.code} ${fact.serial} of ${fact.of ?? fact.exchanges} day ${fact.day} ${JSON.stringify(fact.pays)}${stands ? '' : ' replaced'}`,
        ),
        ...moves
          .filter(({ fact }) => fact.life === lastLife)
          .map(({ fact, means, cents }) => `moved ${fact.serial} ${means} ${cents}`),
        ...decisions
          .filter(({ number }) => lifeOf(number) === lastLife)
          .map(({ action, code, number }) => `${action} ${code} ${number}`),
      ].join('\n'),
    afterCutOff(taken, calls, outcome) {
      files.push(...taken);
      for (const call of calls) {
        lastLife = lifeOf(call.documents[0]);
        judgeCall(call);
      }
      lastLife = undefined;
      judgeBalance(taken, outcome);
      for (const key of outcome.tried) retried.add(key);
    },
    /** All that is owed has been paid or put before a person, and so has all that was paid and is not owed. */
    atTheEnd(exceptions) {
      let plain = 0;
      const troubled = (life) => life.trouble || life.isCorrected;
      for (const [number, life] of lives.entries()) {
        lastLife = number;
        const reports = reportsOf(number);
        const asked = [...exceptions, ...decisions].filter((one) => lifeOf(one.number) === number);
        const isOnList = [...exceptions, ...decisions.filter(({ action }) => action === 'dismiss')].some(
          (one) => lifeOf(one.number) === number,
        );
        // A purchase waits as a whole, and shares its authorization.
        const relatives = lives.filter((other) => other !== life && other[0].approval === life[0].approval);
        const isHeldByRelative = relatives.some((other) =>
          exceptions.some((one) => lives[lifeOf(one.number)] === other),
        );
        const paid = moves.filter(({ fact }) => fact.life === number);
        const owed = new Map(
          reports
            .filter(({ fact, stands }) => stands && !isEnded(reports, fact))
            .flatMap((report) => owedBy(report).map(([means, amount]) => [`${report.fact.id} ${means}`, amount])),
        );
        const paidOn = (name) =>
          sum(paid.filter(({ fact, means }) => `${fact.id} ${means}` === name).map((one) => one.cents));
        const isPaid = [...owed].every(([name, amount]) => paidOn(name) === amount);
        const surplus = paid.filter(({ fact, means }) => !owed.has(`${fact.id} ${means}`));
        const isGivenBack =
          surplus.every((one) => one.cents > 0 && isEnded(reports, one.fact)) &&
          paid.some((one) => one.fact.role === 'refund');
        assert.ok(
          isPaid || isOnList || isHeldByRelative,
          `Invariant 5: a payment of life ${number} is dropped in silence`,
        );
        assert.ok(
          surplus.length === 0 || isOnList || isGivenBack,
          `Invariant 5: life ${number} was paid in vain, and nobody is told`,
        );
        if (!isPlain(life, reports) || relatives.some(troubled)) continue;
        assert.deepEqual(
          [isPaid, surplus, asked],
          [true, [], []],
          `Life ${number} is plain, and did not settle by itself`,
        );
        plain++;
      }
      return { plain, calls: moves.length };
    },
  };
}
