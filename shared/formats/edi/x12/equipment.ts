import type { Equipment, Transport } from '../../../../events/records/transport.ts';
import type { Measure, Reference } from '../../../../events/records/values.ts';
import { iso6346 } from '../../kit/check-digits.ts';
import type { Check } from '../common/dialect.ts';
import type { Segment } from '../common/segment.ts';
import {
  append,
  checkContainer,
  checkImo,
  checkNumber,
  equipmentNumber,
  imoDigit,
  integer,
  named,
} from '../common/values.ts';
import * as codes from './codes.ts';
import { measureOf, numbers } from './common.ts';

/**
 * Prefix, serial and check digit as one number. Railways drop a serial's leading zeros, so a container's is padded
 * to six digits again. The check digit is added unless the serial already ends in it.
 */
export function numberOf(
  prefix: string | undefined,
  serial: string | undefined,
  checkDigit?: string,
): string | undefined {
  if (!prefix || !serial || !/^[A-Z]{3}[UJZ]$/.test(prefix) || !/^\d{1,6}$/.test(serial))
    return equipmentNumber((prefix ?? '') + (serial ?? ''));
  return prefix + serial.padStart(6, '0') + (checkDigit?.length === 1 ? checkDigit : '');
}

export const isFull = (code: string | undefined): boolean | undefined =>
  code === 'L' ? true : code === 'E' ? false : undefined;

/** Feet and inches run together: 4006 is 40 ft 6 in. A length with inches is given in inches, to stay exact. */
export function lengthOf(text: string | undefined): Measure | undefined {
  const length = integer(text);
  if (!length || length < 100 || length % 100 > 11) return undefined;
  const feet = Math.floor(length / 100);
  const inches = length % 100;
  return inches === 0 ? { value: String(feet), unit: 'ft' } : { value: String(feet * 12 + inches), unit: 'in' };
}

/** A vessel code is an IMO number when it has seven digits and is Lloyd's, or of no named list. */
export const imoOf = (code: string | undefined, qualifier: string | undefined): string | undefined =>
  (qualifier ?? 'L') === 'L' && /^\d{7}$/.test(code ?? '') ? code : undefined;

export function vesselOf(
  code: string | undefined,
  qualifier: string | undefined,
): Pick<Transport, 'id' | 'imo' | 'callSign'> {
  const imo = imoOf(code, qualifier);
  return { id: imo || qualifier === 'C' ? undefined : code, imo, callSign: qualifier === 'C' ? code : undefined };
}

export function voyageOf(v1: Segment): Transport {
  const { id, imo, callSign } = vesselOf(v1.text(1), v1.text(8));
  const mode = named(codes.MODES, v1.text(9)) ?? 'sea';
  return { mode, carrier: v1.text(5), number: v1.text(4), name: v1.text(2), flag: v1.text(3), id, imo, callSign };
}

export function equipmentOf(n7: Segment, w2: Segment | undefined): Equipment {
  const weight = measureOf(n7, 3, 17, codes.WEIGHT_UNITS);
  const qualifier = n7.text(4);
  // Estimated and certified weights are of the cargo.
  const isNet = qualifier === 'N' || qualifier === 'E' || qualifier === 'CE';
  const isVerified = qualifier === 'A6';
  const isTare = qualifier === 'T';
  const serial = w2?.text(2);
  const checkDigit =
    n7.text(18) ?? (serial?.length === 7 && serial.slice(0, 6) === n7.text(2) ? serial[6] : w2?.text(13));
  const hasChassis = w2?.text(11) !== undefined || w2?.text(12) !== undefined;
  return {
    number: numberOf(n7.text(1), n7.text(2), checkDigit),
    kind: named(codes.EQUIPMENT_KINDS, n7.text(11) ?? w2?.text(4)),
    sizeType: n7.text(22) ?? n7.text(24),
    operator: n7.text(12),
    full: isFull(w2?.text(5)),
    length: lengthOf(n7.text(15)),
    grossWeight: isNet || isVerified || isTare ? undefined : weight,
    netWeight: isNet ? weight : undefined,
    tareWeight: measureOf(n7, 5, 17, codes.WEIGHT_UNITS) ?? (isTare ? weight : undefined),
    verifiedGrossMass: isVerified ? weight : undefined,
    temperature: undefined,
    seals: undefined,
    stowage: undefined,
    chassis: hasChassis ? numberOf(w2?.text(11), w2?.text(12)) : undefined,
    carriedOn: undefined,
  };
}

export function addToEquipment(equipment: Equipment, segment: Segment): void {
  if (segment.tag === 'M7')
    equipment.seals = append(equipment.seals, segment.text(1), segment.text(2), segment.text(3), segment.text(4));
  else if (segment.tag === 'W09') equipment.temperature = measureOf(segment, 2, 3, codes.TEMPERATURE_UNITS);
  else if (segment.tag === 'V4') equipment.stowage = segment.text(1);
  else if (segment.tag === 'NA' && segment.text(5) === 'F')
    equipment.carriedOn = numberOf(segment.text(3), segment.text(4));
}

/** B4 or N7 may lack the check digit while an N9 has the whole number, and an N9 may give a seal. */
export function completeFrom(equipment: Equipment, references: readonly Reference[] | undefined): void {
  for (const { qualifier, value } of references ?? []) {
    if (qualifier === 'SN') equipment.seals = append(equipment.seals, value);
    const whole = qualifier === 'EQ' ? equipmentNumber(value) : undefined;
    if (whole && /^[A-Z]{4}\d{7}$/.test(whole) && whole.slice(0, 10) === equipment.number) equipment.number = whole;
  }
  if (equipment.seals && equipment.seals.length > 1) equipment.seals = [...new Set(equipment.seals)];
}

const checkEquipment: Check = (n7, reporter) => {
  checkNumber(reporter, n7, 3);
  checkNumber(reporter, n7, 5);
  checkContainer(reporter, numberOf(n7.text(1), n7.text(2), n7.text(18)), n7, 18);
};
// The form of an N7 has shown that its weights are numbers.
checkEquipment.isFine = (n7) => {
  const prefix = n7.peek(1);
  if (prefix.length !== 4) return false;
  const number = prefix + n7.peek(2);
  return /^[A-Z]{4}\d{6}$/.test(number) && n7.peek(18) === String(iso6346(number));
};

const checkVessel: Check = (v1, reporter) => checkImo(reporter, imoOf(v1.text(1), v1.text(8)), v1, 1);
checkVessel.isFine = (v1) => {
  const code = v1.peek(1);
  return code.length === 7 && imoDigit(code) === code.charCodeAt(6) - 48;
};

export const EQUIPMENT_CHECKS: Record<string, Check> = { N7: checkEquipment, V1: checkVessel, W09: numbers(2) };
