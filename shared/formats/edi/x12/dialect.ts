import type { Dialect } from '../common/dialect.ts';
import { find } from '../common/segment.ts';
import { momentOf } from './common.ts';
import { CARGO_REPORT, CONVEYANCE, MANIFEST } from './customs.ts';
import { OCEAN_STATUS, TERMINAL_ACTIVITY } from './movements.ts';
import { X12_PROFILES } from './profiles.ts';
import {
  APPLICATION_ADVICE,
  CUSTOMS_STATUS,
  FUNCTIONAL_ACKNOWLEDGEMENT,
  INTERCHANGE_ACKNOWLEDGEMENT,
} from './responses.ts';
import { SHIPMENT_STATUS } from './road.ts';
import { BOOKING_CONFIRMATION, FREIGHT_INVOICE } from './shipments.ts';
import { FORMS, IMPLEMENTATION_ACKNOWLEDGEMENT, releaseOf, USUAL_GROUPS } from './structures.ts';
import { openX12, spellX12 } from './syntax.ts';

export const X12: Dialect = {
  interchange: ['ISA', 'IEA'],
  group: ['GS', 'GE'],
  message: ['ST', 'SE'],
  needsGroups: true,
  envelopeExtras: /^(?:IS[BEX]|TA3|S[13][SEA])$/,
  loneMessage: 'TA1',
  wellFormedTag: /^[A-Z][A-Z0-9]{1,2}$/,
  forms: FORMS,
  hasComponents: false,
  usualGroups: USUAL_GROUPS,
  hasUniqueReferences: true,

  landmark: /I[\r\n]{0,2}S[\r\n]{0,2}A|(?:G[SE]|S[TE]|IEA)[^\w\s]/g,
  openers: ['ISA'],
  lookahead: 400,
  open: openX12,
  cutOffHeader: /(?:I(?:S(?:A[^\w\s]?)?)?|ST?|GS?)\s*$/,
  spell: spellX12,
  binary: { BIN: 1, BDS: 2 },

  readInterchange: (isa) => ({
    sender: isa.text(6),
    receiver: isa.text(8),
    reference: isa.text(13),
    date: isa.text(9),
    test: isa.text(15) === 'T',
  }),
  groupReference: (gs) => gs.text(6),
  typeOf: (header) => (header.tag === 'TA1' ? 'TA1' : header.text(1)),
  versionOf: (_, envelope) => find(envelope, 'GS')?.text(8) ?? '',
  releaseOf,
  messageReference: (st) => st.text(2),
  isAcknowledgement: (type) => type === '997' || type === '999',
  headerOf(envelope, head) {
    const isa = find(envelope, 'ISA');
    const gs = find(envelope, 'GS');
    const st = find(head, 'ST');
    const bgn = head[1]?.tag === 'BGN' ? head[1] : undefined;
    return {
      sender: isa?.text(6) ?? gs?.text(2),
      receiver: isa?.text(8) ?? gs?.text(3),
      reference: st?.text(2),
      number: bgn?.text(2),
      version: st?.text(3) ?? gs?.text(8),
      createdAt: momentOf(bgn, 3, 4, 5) ?? momentOf(gs, 4, 5) ?? momentOf(isa, 9, 10),
    };
  },
  mappings: {
    309: MANIFEST,
    311: CARGO_REPORT,
    315: OCEAN_STATUS,
    322: TERMINAL_ACTIVITY,
    350: CUSTOMS_STATUS,
    358: CONVEYANCE,
    824: APPLICATION_ADVICE,
    997: FUNCTIONAL_ACKNOWLEDGEMENT,
    999: { ...FUNCTIONAL_ACKNOWLEDGEMENT, structure: IMPLEMENTATION_ACKNOWLEDGEMENT },
    TA1: INTERCHANGE_ACKNOWLEDGEMENT,
  },
  optionalMappings: { 214: SHIPMENT_STATUS, 301: BOOKING_CONFIRMATION, 310: FREIGHT_INVOICE },
  profiles: X12_PROFILES,
};
