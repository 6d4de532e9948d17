import type { Format } from '../../kit/format.ts';
import { lookUp } from '../../kit/text.ts';
import { describeHeading, firstText } from '../common/envelope.ts';
import { openTypeB, type TypeBState } from '../common/reader.ts';
import { FLIGHT_LINE, isList, type ListContext, listGrammar } from './grammar.ts';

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
  id: 'type-b-pnl',
  title: 'a PNL or ADL passenger list',
  revision: 2,
  sniff(head) {
    const [identifier, next] = firstText(head);
    return isList(identifier) && FLIGHT_LINE.test(next);
  },
  open: (sink, offset, state, checks) => openTypeB(sink, listGrammar(), offset, state, checks),
  describe: (tag, field) =>
    tag === 'envelope' ? describeHeading(field) : field === undefined ? lookUp(TAGS, tag) : undefined,
};
