import type { Equipment } from '../../../../events/records/transport.ts';
import type { Coded } from '../../../../events/records/values.ts';
import { isZero } from '../../kit/money.ts';
import { filled, lookUp } from '../../kit/text.ts';
import type { Segment } from '../common/segment.ts';
import { append, equipmentNumber, named, type Words } from '../common/values.ts';
import { EQUIPMENT_KINDS } from './codes.ts';
import { measureAt } from './segments.ts';

/** 8249 */
const STATUSES: Words = {
  1: 'continental',
  2: 'export',
  3: 'import',
  4: 'remain-on-board',
  5: 'shifter',
  6: 'transshipment',
  9: 'domestic',
};

export function equipmentOf(eqd: Segment): Equipment {
  const fullness = eqd.at(6);
  return {
    number: equipmentNumber(eqd.at(2)),
    kind: named(EQUIPMENT_KINDS, eqd.at(1)),
    sizeType: eqd.at(3) ?? eqd.at(3, 4),
    full: fullness === '4' ? false : ['5', '7', '8', '13'].includes(fullness ?? '') ? true : undefined,
    status: named(STATUSES, eqd.at(5)),
  };
}

const [LENGTH, WIDTH, HEIGHT] = [2, 3, 4];

/** 6145, with the component that holds the value. Bay plans of version 2 give the height under 9. */
const SIDES: Readonly<Record<string, [keyof NonNullable<Equipment['overGauge']>, number]>> = {
  5: ['front', LENGTH],
  6: ['back', LENGTH],
  7: ['right', WIDTH],
  8: ['left', WIDTH],
  9: ['height', HEIGHT],
  13: ['height', HEIGHT],
};

export function addOverGauge(dim: Segment, equipment: Equipment): void {
  const [side, component] = lookUp(SIDES, dim.at(1)) ?? [];
  if (!side || !component) return;
  // The qualifier names the side, so a single value is that side's even where separators before it are missing.
  const sent = [LENGTH, WIDTH, HEIGHT].filter((at) => dim.at(2, at));
  const measure = measureAt(dim, 2, sent.length === 1 && dim.at(1) !== '9' ? (sent[0] ?? component) : component, 1);
  if (measure && !isZero(measure.value)) equipment.overGauge = { ...equipment.overGauge, [side]: measure };
}

/** A code with its text, of which a sender may give either. */
export function codedAt(segment: Segment | undefined, element: number): Coded | undefined {
  const [code, text] = [segment?.at(element), segment?.at(element, 4)];
  return code === undefined && text === undefined ? undefined : { code: code ?? '', text };
}

export function addDamage(dam: Segment, equipment: Equipment): void {
  equipment.damages = append(equipment.damages, filled({ kind: codedAt(dam, 2), area: codedAt(dam, 3) }));
}
