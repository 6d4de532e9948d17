import type { Action } from '../../../../events/records/values.ts';
import type { Words } from '../common/values.ts';

// The codes that records give in words. Any other is passed on as sent.

/** Element 157, as the rail guides use it. */
export const RAIL_STATUSES: Words = {
  A: 'Arrived',
  AL: 'Loaded on rail',
  AR: 'Rail arrival at destination ramp',
  B: 'Bad order',
  G: 'Released from bad order',
  I: 'In gate',
  J: 'Delivered to connecting line',
  NF: 'Free time to expire',
  NT: 'Notification',
  OA: 'Out gate',
  P: 'Departed',
  R: 'Received from prior carrier',
  RL: 'Rail departure from origin ramp',
  UR: 'Unloaded from rail',
};

/** Element 157, with the codes of terminals and ocean carriers. */
export const STATUSES: Words = {
  ...RAIL_STATUSES,
  AE: 'Loaded on vessel',
  AG: 'Estimated delivery',
  AM: 'Loaded on truck',
  AV: 'Available for delivery',
  CR: 'Carrier release',
  CT: 'Customs released',
  CU: 'Carrier and customs release',
  D: 'Unloaded at delivery location',
  EE: 'Empty equipment dispatched',
  RD: 'Container returned',
  UV: 'Unloaded from vessel',
  VA: 'Vessel arrival',
  VD: 'Vessel departure',
};

/** Element 115. */
export const PLACE_ROLES: Words = {
  1: 'final-discharge',
  5: 'activity',
  6: 'origin',
  7: 'destination',
  D: 'discharge',
  E: 'delivery',
  L: 'loading',
  M: 'destination',
  O: 'origin',
  R: 'receipt',
  T: 'transshipment',
};

/** Element 309. */
export const PLACE_SCHEMES: Words = { UN: 'unlocode', SL: 'splc', IA: 'iata' };

/** Element 98. */
export const PARTY_ROLES: Words = {
  40: 'receiver',
  41: 'sender',
  AE: 'delivery',
  BT: 'bill-to',
  CA: 'carrier',
  CB: 'customs-broker',
  CN: 'consignee',
  D1: 'driver',
  FW: 'forwarder',
  IM: 'importer',
  MC: 'motor-carrier',
  N1: 'notify',
  N2: 'notify',
  NP: 'notify',
  RR: 'railroad',
  SF: 'ship-from',
  SH: 'shipper',
  ST: 'ship-to',
  UC: 'ultimate-consignee',
};

/** Element 128. */
export const REFERENCE_TYPES: Words = {
  '6A': 'supplementary-report',
  '7U': 'related-transaction',
  AW: 'air-waybill',
  BI: 'carrier-code',
  BM: 'bill-of-lading',
  BN: 'booking',
  CR: 'customer',
  EQ: 'equipment',
  MB: 'master-bill-of-lading',
  OB: 'bill-of-lading',
  OC: 'container',
  P8: 'pickup',
  PO: 'order',
  RE: 'pickup',
  SCA: 'carrier-code',
  SI: 'shipper',
  SN: 'seal',
  TN: 'transaction',
  UT: 'unit-train',
  WY: 'waybill',
  XC: 'cargo-control',
};

/** Element 374. */
export const DATE_TYPES: Words = {
  '017': 'estimated-delivery',
  '069': 'promised-delivery',
  139: 'estimated',
  140: 'actual',
  152: 'effective',
  369: 'estimated-departure',
  370: 'actual-departure',
  371: 'estimated-arrival',
  372: 'actual-arrival',
  830: 'scheduled-arrival',
};

/** Element 40. */
export const EQUIPMENT_KINDS: Words = {
  CC: 'container-on-chassis',
  CH: 'chassis',
  CN: 'container',
  CZ: 'container',
  RR: 'railcar',
  TL: 'trailer',
};

/** Element 152. */
export const HANDLING: Words = { HM: 'Hazardous material', HW: 'High or wide load', IP: 'Import', XP: 'Export' };

/** Element 91. */
export const MODES: Words = { A: 'air', J: 'road', M: 'road', O: 'sea', R: 'rail', S: 'sea', VE: 'sea' };

/** Elements 188, 184 and 355. */
export const WEIGHT_UNITS: Words = { K: 'kg', L: 'lb', E: 't' };
export const VOLUME_UNITS: Words = { X: 'm3', E: 'ft3' };
export const TEMPERATURE_UNITS: Words = { CE: 'C', FA: 'F' };

/** Element 365. */
export const CONTACT_TYPES: Words = { TE: 'phone', EM: 'email', FX: 'fax' };

/** Element 353. */
export const ACTIONS: Readonly<Record<string, Action>> = {
  '00': 'original',
  '01': 'cancel',
  '02': 'add',
  '03': 'cancel',
  '04': 'change',
  '05': 'replace',
  '06': 'confirmation',
  '07': 'duplicate',
  11: 'response',
  13: 'request',
  CO: 'change',
};

/** Element 623: zones with summer time, and fixed offsets. */
export const TIME_ZONES: Words = {
  AT: 'America/Anchorage',
  CT: 'America/Chicago',
  ET: 'America/New_York',
  HT: 'Pacific/Honolulu',
  MT: 'America/Denver',
  NT: 'America/St_Johns',
  PT: 'America/Los_Angeles',
  TT: 'America/Halifax',
};

export const TIME_OFFSETS: Words = {
  AD: '-08:00',
  AS: '-09:00',
  CD: '-05:00',
  CS: '-06:00',
  ED: '-04:00',
  ES: '-05:00',
  GM: 'Z',
  HD: '-09:00',
  HS: '-10:00',
  MD: '-06:00',
  MS: '-07:00',
  ND: '-02:30',
  NS: '-03:30',
  PD: '-07:00',
  PS: '-08:00',
  TD: '-03:00',
  TS: '-04:00',
  UT: 'Z',
};
