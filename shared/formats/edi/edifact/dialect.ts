import type { Dialect } from '../common/dialect.ts';
import { characterFault } from './character-sets.ts';
import { CHIEF } from './chief.ts';
import { CUSCAR, GSMCAR, IFCSUM, IFTMBC, IFTMCS, IFTMIN } from './consignments.ts';
import { BAPLIE, COARRI, CODECO, COPARN, COPRAR, MOVINS, VERMAS } from './containers.ts';
import { CUSRES } from './customs-response.ts';
import { headerOf } from './header.ts';
import { IFTSTA } from './movements.ts';
import { PAXLST } from './paxlst.ts';
import { PNRGOV } from './pnrgov.ts';
import { CBSA_AIR, CBSA_HIGHWAY } from './profiles/canada.ts';
import { HMRC_CHIEF } from './profiles/chief.ts';
import { DAKOSY_IFTSAI, DAKOSY_IFTSTA } from './profiles/dakosy.ts';
import { SPAIN_APIS } from './profiles/spain.ts';
import { APERAK, CONTRL } from './responses.ts';
import { FORMS, releaseOf, USUAL_GROUPS } from './structures/common.ts';
import { openEdifact, spellEdifact } from './syntax.ts';
import { CUSREP, IFTSAI } from './voyages.ts';

export const EDIFACT: Dialect = {
  interchange: ['UNB', 'UNZ'],
  group: ['UNG', 'UNE'],
  message: ['UNH', 'UNT'],
  needsGroups: false,
  envelopeExtras: /^(?:TXT|US[A-Z])$/,
  // Before version 4, a tag may carry indicators of nesting.
  wellFormedTag: /^[A-Z][A-Z0-9]{2}(?:[:\x1f]\d{0,3}){0,9}$/,
  forms: FORMS,
  hasComponents: true,
  usualGroups: USUAL_GROUPS,
  hasUniqueReferences: false,

  landmark: /U[\r\n]{0,2}N[\r\n]{0,2}[ABGHTEZ]/g,
  openers: ['UNA', 'UNB'],
  lookahead: 160,
  open: openEdifact,
  cutOffHeader: /U(?:N(?:[ABGH][^\w\s]?)?)?\s*$/,
  spell: spellEdifact,
  characterFault,

  readInterchange: (unb) => ({
    sender: unb.at(2),
    receiver: unb.at(3),
    reference: unb.text(5),
    date: unb.at(4),
    test: unb.at(11) === '1',
  }),
  groupReference: (ung) => ung.text(5),
  typeOf: (unh) => unh.at(2),
  versionOf: (unh) => (unh.at(2, 2) === 'D' ? (unh.at(2, 3) ?? '') : ''),
  releaseOf,
  messageReference: (unh) => unh.text(1),
  isAcknowledgement: (type) => type === 'CONTRL',
  headerOf,
  mappings: {
    PAXLST,
    PNRGOV,
    CUSCAR,
    IFCSUM,
    GSMCAR,
    UKCIRM: CHIEF,
    UKCIUM: CHIEF,
    UKCINV: CHIEF,
    IFTSTA,
    CODECO,
    COARRI,
    COPRAR,
    VERMAS,
    BAPLIE,
    IFTSAI,
    CUSREP,
    CUSRES,
    APERAK,
    CONTRL,
  },
  optionalMappings: { IFTMIN, IFTMCS, IFTMBC, COPARN, MOVINS },
  profiles: {
    'spain-apis-paxlst': SPAIN_APIS,
    'cbsa-aci-highway': CBSA_HIGHWAY,
    'cbsa-aci-air-supplementary': CBSA_AIR,
    'hmrc-chief-inventory': HMRC_CHIEF,
    'dakosy-iftsta': DAKOSY_IFTSTA,
    'dakosy-iftsai': DAKOSY_IFTSAI,
  },
};
