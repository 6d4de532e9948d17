import type { Format } from '../../kit/format.ts';
import type { Closing } from '../common/builder.ts';
import type { EnvelopesState, InterchangeReceipt } from '../common/envelopes.ts';
import { type EdiState, openEdi } from '../common/reader.ts';
import { acknowledgeEdifact } from './acknowledge.ts';
import { EDIFACT } from './dialect.ts';
import { describeEdifact } from './names.ts';
import { sniffEdifact } from './syntax.ts';

export const edifact: Format<EdiState, Closing, InterchangeReceipt> = {
  id: 'edifact',
  title: 'UN/EDIFACT',
  revision: 2,
  ebcdic: '037',
  declaresEncoding: true,
  sniff: sniffEdifact,
  open: (sink, offset, state, checks) => openEdi(EDIFACT, sink, offset, state, checks as EnvelopesState | undefined),
  describe: describeEdifact,
  acknowledge: acknowledgeEdifact,
};
