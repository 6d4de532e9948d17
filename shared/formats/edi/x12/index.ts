import type { SourceRecord } from '../../../../events/event.ts';
import type { Format } from '../../kit/format.ts';
import type { InterchangeReceipt } from '../common/envelopes.ts';
import { type EdiState, openEdi } from '../common/reader.ts';
import { acknowledgeX12 } from './acknowledge.ts';
import { X12 } from './dialect.ts';
import { describeX12 } from './names.ts';
import { sniffX12 } from './syntax.ts';

export const x12: Format<EdiState, SourceRecord[], InterchangeReceipt> = {
  id: 'x12',
  title: 'ASC X12',
  revision: 1,
  ebcdic: '037',
  sniff: sniffX12,
  open: (sink, offset, state) => openEdi(X12, sink, offset, state),
  describe: describeX12,
  acknowledge: acknowledgeX12,
};
