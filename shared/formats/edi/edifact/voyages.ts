import type { VoyageRecord } from '../../../../events/records/freight.ts';
import { nonEmpty } from '../../kit/text.ts';
import type { Mapping } from '../common/dialect.ts';
import { find, type Segment } from '../common/segment.ts';
import { COMMON_CHECKS } from './checks.ts';
import { factsOf } from './facts.ts';
import { sharedOf } from './movements.ts';
import { CUSREP as CONVEYANCE_REPORT } from './structures/customs.ts';
import { IFTSAI as SCHEDULE } from './structures/forwarding.ts';

/** The parties and goods after the last voyage belong to the whole schedule. */
export const IFTSAI: Mapping = {
  structure: SCHEDULE,
  turns: { TDT: 'unit', NAD: 'tail', GID: 'tail' },
  checks: COMMON_CHECKS,
  prepare(message) {
    const [common, closing] = [factsOf(message.head, message), factsOf(message.tail, message)];
    return ({ own }) => {
      const facts = factsOf(own, message);
      // A schedule has many ports of loading and discharge, so the voyage has no one departure or arrival.
      const transport = facts.transport?.[0] && {
        ...facts.transport[0],
        from: undefined,
        to: undefined,
        departure: undefined,
        arrival: undefined,
      };
      const record: VoyageRecord = {
        number: transport?.number,
        transport,
        calls: facts.places ?? common.places,
        equipment: facts.equipment,
        ...sharedOf(message, common, facts, closing),
      };
      return { type: 'voyage', subject: record.number ?? transport?.imo, record };
    };
  },
};

const CARGO_REFERENCES = ['XC', 'AAM', 'BM', 'AWB', 'MB', 'HWB', 'CN'];

/** The consignments on a conveyance, each with the segment that names it. */
export const consignmentsOf = (head: readonly Segment[]): [Segment, string][] =>
  head.flatMap((segment): [Segment, string][] => {
    const isReference = segment.tag === 'RFF' && CARGO_REFERENCES.includes(segment.at(1) ?? '');
    const number = segment.tag === 'DOC' ? segment.at(2) : isReference ? segment.at(1, 2) : undefined;
    return number ? [[segment, number]] : [];
  });

export const conveyanceNumberOf = (head: readonly Segment[]): string | undefined =>
  find(head, 'RFF', 'CRN')?.at(1, 2) ?? find(head, 'TDT')?.at(2) ?? find(head, 'BGM')?.at(2);

export const CUSREP: Mapping = {
  structure: CONVEYANCE_REPORT,
  checks: COMMON_CHECKS,
  prepare: (message) => () => {
    const facts = factsOf(message.head, message);
    const record: VoyageRecord = {
      number: conveyanceNumberOf(message.head),
      transport: facts.transport?.[0],
      calls: facts.places,
      equipment: facts.equipment,
      consignments: nonEmpty([...new Set(consignmentsOf(message.head).map(([, number]) => number))]),
      indicators: facts.indicators,
      ...sharedOf(message, facts),
    };
    return { type: 'voyage', subject: record.number, record };
  },
};
