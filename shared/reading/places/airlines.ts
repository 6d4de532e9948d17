import { rowsUnder, type Table } from './tables.ts';

// Headings count without case, blanks and punctuation.
const CODES = ['code', 'iata', 'iatacode', 'designator', 'iatadesignator', 'carrier'];
const PREFIXES = ['prefix', 'accountingcode', 'numericcode', 'digitcode'];

interface Holder {
  prefixes: Set<string>;
  since: string;
}

/**
 * Prefixes by two-character code. Codes pass from one airline to another, so of several rows the one with the latest
 * `since` counts. A code that still has two prefixes is left out, since a wrong one would make wrong ticket numbers.
 */
export function readAirlines(tables: readonly Table[]): Record<string, string> {
  const holders = new Map<string, Holder>();
  const headings = CODES.flatMap((code) => PREFIXES.map((prefix) => [code, prefix] as const));
  for (const table of tables)
    for (const [codeHeading, prefixHeading] of headings)
      for (const cell of rowsUnder(table, codeHeading, prefixHeading)) {
        const code = cell(codeHeading)?.toUpperCase() ?? '';
        // A spreadsheet drops the zeros before a number.
        const prefix = cell(prefixHeading)?.padStart(3, '0') ?? '';
        if (!/^[A-Z\d]{2}$/.test(code) || !/^(?!000)\d{3}$/.test(prefix)) continue;
        const since = /^\d{4}(?:-\d\d){0,2}$/.exec(cell('since') ?? '')?.[0] ?? '';
        const known = holders.get(code);
        if (!known || since > known.since) holders.set(code, { prefixes: new Set([prefix]), since });
        else if (since === known.since) known.prefixes.add(prefix);
      }
  const airlines: Record<string, string> = {};
  for (const [code, { prefixes }] of holders) if (prefixes.size === 1) airlines[code] = [...prefixes].join();
  return airlines;
}
