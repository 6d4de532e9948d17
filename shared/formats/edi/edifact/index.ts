import type { SourceRecord } from '../../../../events/event.ts';
import type { Format } from '../../kit/format.ts';
import type { InterchangeReceipt } from '../common/envelopes.ts';
import { type EdiState, openEdi } from '../common/reader.ts';
import { acknowledgeEdifact } from './acknowledge.ts';
import { EDIFACT } from './dialect.ts';
import { describeEdifact } from './names.ts';
import { sniffEdifact } from './syntax.ts';

export const edifact: Format<EdiState, SourceRecord[], InterchangeReceipt> = {
  id: 'edifact',
  title: 'UN/EDIFACT',
  revision: 1,
  ebcdic: '037',
  declaresEncoding: true,
  sniff: sniffEdifact,
  open: (sink, offset, state) => openEdi(EDIFACT, sink, offset, state),
  describe: describeEdifact,
  acknowledge: acknowledgeEdifact,
};
