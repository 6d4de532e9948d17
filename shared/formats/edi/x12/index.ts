import type { Format } from '../../kit/format.ts';
import type { Closing } from '../common/builder.ts';
import type { EnvelopesState, InterchangeReceipt } from '../common/envelopes.ts';
import { type EdiState, openEdi } from '../common/reader.ts';
import { acknowledgeX12 } from './acknowledge.ts';
import { X12 } from './dialect.ts';
import { describeX12 } from './names.ts';
import { signature } from './signature.ts';

export const x12: Format<EdiState, Closing, InterchangeReceipt> = {
  ...signature,
  revision: 2,
  open: (sink, offset, state, checks) => openEdi(X12, sink, offset, state, checks as EnvelopesState | undefined),
  describe: describeX12,
  acknowledge: acknowledgeX12,
};
