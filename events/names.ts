// The closed lists of the contract. No schema library here: the parsers load this file.

export const FORMAT_IDS = [
  'iata-hot',
  'iata-ret',
  'iata-csi',
  'galileo-mir',
  'amadeus-air',
  'sabre-iur',
  'gds-screen',
  'edifact',
  'x12',
  'cargo-imp',
  'type-b-pnl',
  'dakosy',
  'spec2000',
  'layout',
] as const;
export type FormatId = (typeof FORMAT_IDS)[number];

export const RECORD_TYPES = [
  'document',
  'traveller',
  'consignment',
  'movement',
  'voyage',
  'response',
  'part',
  'message',
] as const;
export type RecordType = (typeof RECORD_TYPES)[number];

export const FILE_EVENT_TYPE = 'hotdrop.file.v1';
export const eventType = <T extends RecordType>(type: T): `hotdrop.${T}.v1` => `hotdrop.${type}.v1`;

/** A drop passes through these, and sends no file event for them. */
export const WORKING_STATUSES = ['received', 'publishing'] as const;

/** A drop comes to rest in one of these. */
export const FINAL_STATUSES = [
  'completed',
  'partial',
  'quarantined',
  'duplicate',
  'held',
  'unpacked',
  'vanished',
  'failed',
  'overdue',
  'missing',
] as const;
export type FinalStatus = (typeof FINAL_STATUSES)[number];
export type Status = (typeof WORKING_STATUSES)[number] | FinalStatus;

/** The implementation guides whose business rules a partner can be held to. */
export const GUIDES = [
  'spain-apis-paxlst',
  'cbsa-aci-highway',
  'cbsa-aci-air-supplementary',
  'hmrc-chief-inventory',
  'dakosy-iftsta',
  'dakosy-iftsai',
  'hamburg-sued-322',
  'bnsf-322',
  'hapag-lloyd-824',
] as const;
export type Guide = (typeof GUIDES)[number];

/** What a route can leave out of its events. `personal` includes `fields`. */
export const OMISSIONS = ['fields', 'personal'] as const;
export type Omission = (typeof OMISSIONS)[number];
