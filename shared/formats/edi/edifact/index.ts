import type { Format } from '../../kit/format.ts';
import type { Closing } from '../common/builder.ts';
import type { EnvelopesState, InterchangeReceipt } from '../common/envelopes.ts';
import { type EdiState, openEdi } from '../common/reader.ts';
import { acknowledgeEdifact } from './acknowledge.ts';
import { EDIFACT } from './dialect.ts';
import { describeEdifact } from './names.ts';
import { signature } from './signature.ts';

export const edifact: Format<EdiState, Closing, InterchangeReceipt> = {
  ...signature,
  revision: 2,
  declaresEncoding: true,
  open: (sink, offset, state, checks) => openEdi(EDIFACT, sink, offset, state, checks as EnvelopesState | undefined),
  describe: describeEdifact,
  acknowledge: acknowledgeEdifact,
};
