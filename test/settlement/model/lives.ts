// Invents the lives of some tickets, the files that report them, and the cut-offs in which those files come.
import { cardsOf, csi, hot, MASTERCARD, memo, OTHER_VISA, refund, sale, VISA, voiding } from '../files.ts';

export const LIVES_A_STORY = 20;
const [FIRST_DAY, PERIOD_END] = [10, 25];

export function diceOf(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  function next() {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  }
  const below = (n) => Math.floor(next() * n);
  return {
    below,
    chance: (share) => next() < share,
    pick: (list) => list[below(list.length)],
    shuffle: (list) =>
      list
        .map((item) => [next(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
}

const total = (pays) => Object.values(pays).reduce((a, b) => a + b, 0);

/** A passenger's name carries the id of the fact, so that a call shows what it was made for. */
const nameOf = (id) => `FACT/${[...String(id)].map((digit) => 'ABCDEFGHIJ'[digit]).join('')}`;

function lifeOf({ below, chance, pick }, life, relative) {
  const serial = 100 + life * 10;
  const facts = [];
  function add(role, transaction, more) {
    const id = life * 10 + facts.length;
    facts.push({ ...transaction, passenger: nameOf(id), id, life, role, ...more });
    return facts.at(-1);
  }
  const price = () => (1 + below(6)) * 5000;
  let day = relative?.day ?? FIRST_DAY + below(2);
  const card = (relative && cardsOf(relative)[0]?.[0]) ?? pick([VISA, OTHER_VISA, MASTERCARD]);
  const second = card === MASTERCARD ? VISA : MASTERCARD;
  const approval = relative?.approval ?? String(500_000 + life);
  const pays = pick([
    { cash: price() },
    { [card]: price() },
    { [card]: price() },
    { cash: price(), [card]: price() },
    { [card]: price(), [second]: price() },
  ]);
  // Some tickets were sold before our time, and no file tells of their sale.
  const first = add('sale', sale(serial, day, pays, { approval }), { isUnreported: chance(0.08) });
  if (chance(0.1)) add('memo', memo(serial + 9, day + 1, pick([2500, -1200])));
  if (chance(0.15)) {
    add('void', voiding(serial, day + below(2)), { ends: first });
    if (chance(0.4)) add('refund', refund(serial, day + 2, pays, { code: 'RFNC' }), { isOdd: true });
    return facts;
  }

  const left = { ...pays };
  let current = serial;
  while (chance(0.3) && current < serial + 2) {
    const more = pick([{}, { cash: 2000 }, { [card]: 3000 }]);
    add('sale', sale(current + 1, ++day, more, { exchanges: current++, approval: String(600_000 + current) }));
    for (const [means, cents] of Object.entries(more)) left[means] = (left[means] ?? 0) + cents;
  }
  for (let coupon = 1; coupon <= 3 && chance(coupon === 1 ? 0.55 : 0.4); coupon++) {
    const means = pick(Object.keys(left));
    const part = Math.min(left[means], pick([left[means], 1100 * coupon, 2500]));
    const odd =
      part === 0 || chance(0.2)
        ? pick([
            [current, { [second]: 1300 }],
            [current, { [means]: total(left) + 100 }],
            [serial, pays],
            [current, { cash: 1700 }],
          ])
        : undefined;
    const [of, back] = odd ?? [current, { [means]: part }];
    const number = chance(0.2) ? serial + 4 + coupon : of;
    const fact = add('refund', refund(number, ++day, back, { of, coupons: String(coupon) }), { isOdd: Boolean(odd) });
    if (chance(0.12)) add('void', voiding(number, day, 'CANR'), { ends: fact });
    else if (!odd) left[means] -= part;
  }
  return facts;
}

function correctionOf({ pick }, fact) {
  const sum = total(fact.pays);
  const pays = pick([
    { cash: sum },
    { [OTHER_VISA]: sum },
    { ...fact.pays, cash: (fact.pays.cash ?? 0) + 700 },
    undefined,
  ]);
  return pays ? [{ ...fact, pays }] : [];
}

export function storyOf(seed) {
  const dice = diceOf(seed);
  const { below, chance, pick } = dice;
  const lives = [];
  // Now and then a ticket is bought together with the one before, on one authorization.
  for (let life = 0; life < LIVES_A_STORY; life++)
    lives.push(lifeOf(dice, life, chance(0.15) ? lives.at(-1)?.[0] : undefined));
  const facts = lives.flat().filter(({ isUnreported }) => !isUnreported);
  const hasCorrections = chance(0.5);

  const files = [];
  function publish(format, made, listed, more) {
    const said = format === 'csi' ? listed.filter((fact) => cardsOf(fact).length > 0) : listed;
    if (said.length === 0) return undefined;
    const id = `${format}${files.length}x${dice.below(1e6)}`;
    files.push({ id, format, facts: said, content: (format === 'csi' ? csi : hot)(made, said), ...more });
    return files.at(-1);
  }
  const final = [];
  for (const [day, ofDay] of Map.groupBy(facts, (fact) => fact.day)) {
    let standing = ofDay;
    const daily = publish('hot', day, ofDay);
    publish('csi', day, ofDay);
    const from = below(ofDay.length);
    const to = Math.min(from + below(6), ofDay.length - 1);
    const range = ofDay.slice(from, to + 1);
    const changed = range.flatMap((fact) =>
      fact.role === 'sale' && total(fact.pays) > 0 && chance(0.6) ? correctionOf(dice, fact) : [fact],
    );
    if (hasCorrections && changed.length > 0 && chance(0.6)) {
      const corrected = [...ofDay.slice(0, from), ...changed, ...ofDay.slice(to + 1)];
      const isWhole = chance(0.5);
      const correction = isWhole
        ? publish('hot', day, corrected, { corrects: { supersedes: [daily.id] } })
        : publish('hot', day, changed, { corrects: { replaces: [{ fileId: daily.id, from, to }] } });
      for (const fact of range) if (!changed.includes(fact)) lives[fact.life].isCorrected = true;
      // An operator may undo the correction.
      if (chance(0.25)) publish('hot', day, isWhole ? ofDay : range, { corrects: { supersedes: [correction.id] } });
      else standing = corrected;
    }
    final.push(...standing);
  }
  if (chance(0.4)) publish('hot', PERIOD_END, final);
  if (chance(0.25)) publish('csi', PERIOD_END, facts);

  // A correction is published after what it corrects, though the two may be taken in in either order.
  const count = 1 + below(4);
  const isRoughlyInOrder = chance(0.5);
  const rounds = Array.from({ length: count }, () => []);
  for (const file of files) {
    const target = files.find(({ id }) => id === (file.corrects?.supersedes?.[0] ?? file.corrects?.replaces[0].fileId));
    const byDay = Math.min(count - 1, Math.floor(((file.facts.at(-1).day - FIRST_DAY) * count) / 6));
    file.round = target ? target.round + below(count - target.round) : isRoughlyInOrder ? byDay : below(count);
    rounds[file.round].push(file);
  }
  for (const life of lives)
    life.trouble = chance(0.2) ? pick(['declined', 'declined-once', 'silent', 'lost']) : undefined;
  return { seed, cards: pick(['hot', 'csi']), lives, files, rounds, hasCorrections };
}
