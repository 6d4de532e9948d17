import { type RetTransaction, retOf } from './ret-writer.ts';

/** A card sale with a conjunction, an exchange, an EMD, a void and a refund. */
export const AGENT_REPORT: RetTransaction[] = [
  {
    number: '9992400000501',
    passenger: 'KOWALCZYK/EWA MS',
    total: 124_000,
    taxes: [
      ['YQ', 20_000],
      ['RN', 4000],
    ],
    legs: [
      ['AMS', 'WAW'],
      ['WAW', 'TBS', '11MAR26'],
      ['TBS', 'IST', '18MAR26'],
      ['IST', 'WAW', '20MAR26'],
      ['WAW', 'AMS', '21MAR26'],
    ],
    payments: [
      { FPTP: 'CCVI4111', FPAC: '4111111111111111', FPAM: 100_000, EXDA: '1228', APLC: '204417', AUTA: 'EUR100000' },
      { FPTP: 'CA', FPAM: 24_000 },
    ],
    values: { PNRR: 'H4RT9K/1A', CORT: 100, COAM: 1000 },
    records: [['IT09', { ENRS: 'NONREF', FPIN: 'CCVI4111111111111111+CASH' }]],
  },
  {
    number: '9992400000503',
    passenger: 'DUBOIS/REMI MR',
    total: 6500,
    legs: [['AMS', 'NCE']],
    payments: [
      { FPTP: 'EX', FPAC: '999240000009041' },
      { FPTP: 'CA', FPAM: 6500 },
    ],
  },
  {
    number: '9998200000051',
    code: 'EMDA',
    passenger: 'KOWALCZYK/EWA MS',
    total: 4500,
    legs: [['AMS', 'WAW']],
    records: [
      ['IT0G', { EMCP: 1, EMCV: 4500, EMRT: '9992400000501', EMRC: 1, EMSC: '0CC', EMRM: 'FIRST CHECKED BAG' }],
    ],
  },
  { number: '9992400000504', code: 'CANX' },
  {
    number: '9992400000461',
    code: 'RFND',
    total: 28_000,
    taxes: [
      ['YQ', 3000],
      ['CP', 5000],
    ],
    values: { COAM: 300 },
    records: [['IT03', { RCPN: '1200', RTDN: '9992400000461', DIRD: '251220' }]],
  },
];

export const FILES = { 'agent-report.ret': retOf(AGENT_REPORT) };
