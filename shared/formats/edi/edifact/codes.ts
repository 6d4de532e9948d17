import type { Action } from '../../../../events/records/values.ts';
import type { Words } from '../common/values.ts';

// The codes that records give in words, by data element. Any other is passed on as sent.

/** 1225 */
export const ACTIONS: Readonly<Record<string, Action>> = {
  1: 'cancel',
  2: 'add',
  3: 'cancel',
  4: 'change',
  5: 'replace',
  6: 'confirmation',
  7: 'duplicate',
  9: 'original',
  11: 'response',
  13: 'request',
  17: 'cancel',
  22: 'original',
  31: 'duplicate',
  33: 'change',
  36: 'change',
  52: 'change',
};

/** 1001, with the functions of CHIEF. */
export const DOCUMENTS: Words = {
  23: 'Status information',
  85: 'Customs manifest',
  250: 'Crew list',
  266: 'Flight status update',
  404: 'Schedule',
  610: 'Forwarding instructions',
  745: 'Passenger list',
  785: 'Cargo manifest',
  833: 'Cargo declaration on departure',
  933: 'Cargo declaration on arrival',
  962: 'Response of customs',
  963: 'Error response of customs',
  IRM: 'Inventory return',
  IUM: 'Inventory update',
  EAC: 'Associate consignment',
  CST: 'Shut master',
  EAA: 'Anticipated arrival',
  EAL: 'Arrival at location',
  EDL: 'Departure from location',
  ERS: 'Route or status change',
  EMR: 'Master route and status',
};

/** 2005 */
export const DATE_TYPES: Words = {
  2: 'requested-delivery',
  7: 'effective',
  9: 'processing',
  11: 'despatch',
  17: 'estimated-delivery',
  78: 'event',
  96: 'discharge',
  132: 'estimated-arrival',
  133: 'estimated-departure',
  136: 'actual-departure',
  137: 'document',
  171: 'reference',
  178: 'actual-arrival',
  180: 'closing',
  186: 'actual-departure',
  189: 'scheduled-departure',
  203: 'execution',
  232: 'scheduled-arrival',
  262: 'closing-break-bulk',
  334: 'status-change',
  351: 'inspection',
  413: 'discharge-completed',
  756: 'customs-closing',
  798: 'weighing',
  WAT: 'weighing',
};

/** 3227 */
export const PLACE_ROLES: Words = {
  5: 'departure',
  7: 'delivery',
  8: 'destination',
  9: 'loading',
  10: 'acceptance',
  11: 'discharge',
  12: 'discharge',
  13: 'transshipment',
  14: 'goods-location',
  20: 'final-destination',
  22: 'clearance',
  27: 'country-of-origin',
  28: 'country-of-destination',
  60: 'arrival',
  61: 'next-call',
  65: 'final-discharge',
  76: 'origin',
  83: 'delivery',
  87: 'arrival',
  88: 'receipt',
  92: 'routing',
  94: 'previous-call',
  125: 'departure',
  130: 'final-destination',
  153: 'call',
  165: 'activity',
  170: 'final-discharge',
  172: 'activity',
  174: 'residence',
  175: 'activity',
  180: 'birth',
};

/** 3035 */
export const PARTY_ROLES: Words = {
  AM: 'authorized-official',
  BY: 'buyer',
  CA: 'carrier',
  CF: 'container-operator',
  CG: 'carrier-agent',
  CN: 'consignee',
  CS: 'consolidator',
  CZ: 'shipper',
  DC: 'deconsolidator',
  DP: 'delivery',
  EX: 'exporter',
  FW: 'forwarder',
  IM: 'importer',
  MR: 'receiver',
  MS: 'sender',
  N1: 'notify',
  N2: 'notify',
  NI: 'notify',
  OS: 'shipper',
  SF: 'ship-from',
  SPC: 'weight-responsible',
  ST: 'ship-to',
  SU: 'supplier',
  TR: 'terminal-operator',
  WPA: 'weighing',
};

/** 1153 */
export const REFERENCE_TYPES: Words = {
  AAM: 'waybill',
  AAQ: 'equipment',
  ABE: 'declarant',
  ABO: 'originator',
  ABT: 'customs-declaration',
  ACW: 'previous-message',
  AFB: 'manifest',
  AVF: 'locator',
  AWB: 'air-waybill',
  BH: 'house-bill-of-lading',
  BM: 'bill-of-lading',
  BN: 'booking',
  CN: 'carrier',
  CR: 'customer',
  CRN: 'conveyance',
  CU: 'shipper',
  EQ: 'equipment',
  FF: 'forwarder',
  HWB: 'house-waybill',
  IMP: 'import',
  MB: 'master-bill-of-lading',
  MWB: 'master-air-waybill',
  ON: 'order',
  SEA: 'seat',
  TN: 'transaction',
  UCN: 'unique-consignment',
  VM: 'vessel',
  VON: 'voyage',
  XC: 'cargo-control',
};

/** 8051 */
export const STAGES: Words = { 1: 'inland', 10: 'pre-carriage', 20: 'main', 30: 'on-carriage' };

/** 8067, in one digit or two. */
export const MODES: Words = { 1: 'sea', 2: 'rail', 3: 'road', 4: 'air', 8: 'inland-water' };

/** 8053 */
export const EQUIPMENT_KINDS: Words = { CH: 'chassis', CN: 'container', RR: 'railcar', TE: 'trailer', UL: 'uld' };

/** 6411 */
export const UNITS: Words = {
  KGM: 'kg',
  K: 'kg',
  LBR: 'lb',
  L: 'lb',
  TNE: 't',
  MTQ: 'm3',
  FTQ: 'ft3',
  CMT: 'cm',
  INH: 'in',
  FOT: 'ft',
  CEL: 'C',
  FAH: 'F',
};

/** 3155 */
export const CONTACT_TYPES: Words = { TE: 'phone', AL: 'phone', EM: 'email', FX: 'fax' };

/** 4343 */
export const RESPONSE_TYPES: Words = { AP: 'Accepted', CA: 'Conditionally accepted', RE: 'Rejected' };

/** 7365 */
export const PROCESSING: Words = {
  1: 'Content accepted',
  2: 'Content rejected, with comment',
  3: 'Content rejected',
  4: 'Goods released',
  5: 'Goods required for examination',
  6: 'Documents to be produced',
  7: 'Goods detained',
  8: 'Goods may move under customs transfer',
  9: 'Declaration accepted, awaiting the goods',
  12: 'The sender may not use this message type',
  13: 'Message type not supported',
  14: 'Error',
  15: 'Correction approved',
  16: 'Correction not approved',
  17: 'Message received',
  22: 'Export',
  23: 'Import',
  24: 'Transit',
  28: 'Transshipment',
  32: 'Transaction accepted',
  33: 'Transaction rejected',
  34: 'Transaction awaits processing',
  66: 'Content accepted, with comments',
};

/** The status codes of the port of Hamburg's import platform: list IMP01 of the agency DAK. */
export const DAKOSY_STATUSES: Words = {
  900: 'Matched to a manifest',
  911: 'Vessel delayed',
  912: 'Vessel arrives early',
  913: 'Discharged from the vessel',
  921: 'Import banned by an authority',
  922: 'Inspection ordered by an authority',
  923: 'Released by an authority',
  930: 'Provisional summary declaration registered',
  931: 'Inspection ordered by customs',
  932: 'Import prohibited by customs',
  933: 'Released by customs',
  934: 'Summary declaration confirmed',
  935: 'B or S number for re-export created',
  936: 'Customs stop on the B or S number',
  937: 'B number released',
  938: 'S number released',
  940: 'Next customs procedure declared in advance',
  941: 'Summary declaration discharged',
  942: 'Summary declaration overdue',
  943: 'Container in no manifest',
  950: 'Release is at the terminal',
  951: 'Release is not at the terminal',
  952: 'Stopped by the terminal',
  953: 'Ready for collection at the terminal',
  954: 'Gate out at the terminal',
  955: 'Container unknown to the terminal',
  956: 'Container in stock or already delivered',
  957: 'Undertaking required',
  958: 'Undertaking present or no longer required',
  960: 'Gate in at the packing station',
  961: 'Loaded for on-carriage',
  962: 'On-carriage departed',
  963: 'On-carriage delayed',
  964: 'On-carriage arrived',
  965: 'Delivered',
};
