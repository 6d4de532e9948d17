import { lookUp } from '../../kit/text.ts';
import type { Check } from '../common/dialect.ts';
import { checkContainer, checkImo, checkNumber, checkPlace, countryCheck, equipmentNumber } from '../common/values.ts';
import { checkDate } from './dates.ts';
import { hasFittingUnit, imoOf, locodeOf, measuredBy, TOTALS, terminalOf, VALUES } from './segments.ts';

export const COMMON_CHECKS: Record<string, Check> = {
  DTM: checkDate,
  NAD: countryCheck(9),
  LOC(loc, reporter) {
    if (!reporter.places || loc.at(1) === '147') return;
    const { code, isSmdg } = terminalOf(loc);
    checkPlace(reporter, locodeOf(loc), isSmdg ? code : undefined, loc, 2);
  },
  TDT: (tdt, reporter) => checkImo(reporter, imoOf(tdt), tdt, 8),
  EQD: (eqd, reporter) => checkContainer(reporter, equipmentNumber(eqd.at(2)), eqd, 2),
};

/** For the messages whose records hold quantities. */
export const FREIGHT_CHECKS: Record<string, Check> = {
  ...COMMON_CHECKS,
  MEA(mea, reporter) {
    const kind = measuredBy(mea);
    if (!kind) return;
    if (!hasFittingUnit(mea, kind)) {
      const [wanted, found] = kind === 'volume' ? ['volume', 'weight'] : ['weight', 'volume'];
      reporter.warn(
        'invalid-field',
        `Expected a unit of ${wanted}, found one of ${found}, so the record leaves it out`,
        mea,
        3,
        1,
      );
    }
    checkNumber(reporter, mea, 3, 2);
  },
  CNT: (cnt, reporter) => lookUp(TOTALS, cnt.at(1)) && checkNumber(reporter, cnt, 1, 2),
  MOA: (moa, reporter) => lookUp(VALUES, moa.at(1)) && checkNumber(reporter, moa, 1, 2),
  GID: (gid, reporter) => checkNumber(reporter, gid, 2, 1),
  PAC: (pac, reporter) => checkNumber(reporter, pac, 1, 1),
  TMP: (tmp, reporter) => checkNumber(reporter, tmp, 2, 1),
};
