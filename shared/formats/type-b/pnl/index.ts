import type { Format } from '../../kit/format.ts';
import { lookUp } from '../../kit/text.ts';
import { describeHeading } from '../common/envelope.ts';
import { openTypeB, type TypeBState } from '../common/reader.ts';
import { type ListContext, listGrammar } from './grammar.ts';
import { signature } from './signature.ts';

const TAGS = {
  PNL: 'Passenger name list: flight, day, airport and part',
  ADL: 'Additions and deletions list: flight, day, airport and part',
  header: 'Configuration, classes or available seats',
  group: 'Destination, seats and class',
  section: 'Deletions, additions or changes',
  name: 'Seats and names',
  end: 'End mark',
  '.C': 'Group or corporate name',
  '.F': 'Frequent flyer number',
  '.I': 'Inbound flight',
  '.L': 'Booking locator',
  '.M': 'Marketing flight',
  '.O': 'Onward flight',
  '.R': 'Remark or service request',
  '.RN': 'Remark, continued',
};

/** The passenger lists that a reservation system sends to check-in. */
export const pnl: Format<TypeBState<ListContext>, string> = {
  ...signature,
  revision: 2,
  open: (sink, offset, state, checks) => openTypeB(sink, listGrammar(), offset, state, checks),
  describe: (tag, field) =>
    tag === 'envelope' ? describeHeading(field) : field === undefined ? lookUp(TAGS, tag) : undefined,
};
