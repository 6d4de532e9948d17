// What a side can be expected to hold. A document outside that is not missing from it, but not yet due.
import { addDays } from '../../formats/kit/dates.ts';
import type { Entry } from './entries.ts';

export type Reason = 'period' | 'agent' | 'airline';

/** A part that is absent is not limited. */
export interface Scope {
  from?: string;
  to?: string;
  agents?: string[];
  airlines?: string[];
}

export interface Coverage {
  /** `periodEnd` is the last day of the document's billing period. */
  see(entry: Entry, periodEnd: string | undefined): void;
  /** Why the side cannot be expected to hold a document, if there is a reason. */
  excuse(entry: Entry): Reason | undefined;
  scope(): Scope;
}

/** An agent's HOT and its GDS records are for every airline, so an airline that they lack is no excuse. */
const isOfOneAirline = ({ format, series = '' }: Entry): boolean =>
  format === 'iata-csi' || (format === 'iata-hot' && /^[^/]*\/\d{3}\//.test(series));

/** The final HOT of a billing period is made after that has ended. */
const closesPeriod = ({ series = '', produced = '' }: Entry, periodEnd: string): boolean =>
  series.endsWith('/F') && produced.slice(0, 6) >= periodEnd.replaceAll('-', '').slice(2);

export function createCoverage(): Coverage {
  const [agents, airlines, periods] = [new Set<string>(), new Set<string>(), new Set<string>()];
  let [hasAllAgents, hasAllAirlines] = [false, false];
  let [from, to]: (string | undefined)[] = [];
  function include(day: string): void {
    if (!from || day < from) from = day;
    if (!to || day > to) to = day;
  }
  const lacks = (known: Set<string>, value: string | undefined): boolean =>
    value !== undefined && known.size > 0 && !known.has(value);

  return {
    see(entry, periodEnd) {
      const { day, agent, airline } = entry;
      if (day?.length === 10) include(day);
      if (periodEnd && !periods.has(periodEnd) && closesPeriod(entry, periodEnd)) {
        periods.add(periodEnd);
        // The file does not say when the period began. Most are a week.
        include(addDays(periodEnd, -6));
        include(periodEnd);
      }
      if (agent) agents.add(agent);
      else hasAllAgents = true;
      if (airline && isOfOneAirline(entry)) airlines.add(airline);
      else hasAllAirlines ||= !isOfOneAirline(entry);
    },
    excuse({ issueDate, agent, airline }) {
      if (!hasAllAirlines && lacks(airlines, airline)) return 'airline';
      if (!hasAllAgents && lacks(agents, agent)) return 'agent';
      return issueDate && from && to && (issueDate < from || issueDate > to) ? 'period' : undefined;
    },
    scope: () => ({
      from,
      to,
      agents: hasAllAgents || agents.size === 0 ? undefined : [...agents].sort(),
      airlines: hasAllAirlines || airlines.size === 0 ? undefined : [...airlines].sort(),
    }),
  };
}
