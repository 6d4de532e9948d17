import type { SourceRecord } from '../../../../events/event.ts';
import type { Body } from '../../kit/format.ts';
import type { Mapping, Message, Normalized, Unit } from './dialect.ts';
import type { Segment } from './segment.ts';

/** What follows a message's last unit. */
export interface Closing {
  /** Belongs to the whole message, so every event has it. */
  tail: SourceRecord[];
  /** Groups that held no unit. Only the event of the unit with this index has them. */
  leftOver?: { index: number; fields: SourceRecord[] };
}

export const toField = (segment: Segment): SourceRecord => segment.toField();
const NO_FIELDS: readonly SourceRecord[] = [];

/** Quicker than `concat` and `map`, which a file of small messages calls for every event. */
function withFields(envelope: readonly SourceRecord[], segments: readonly Segment[]): SourceRecord[] {
  const fields = new Array<SourceRecord>(envelope.length + segments.length);
  for (let i = 0; i < envelope.length; i++) fields[i] = envelope[i] as SourceRecord;
  for (let i = 0; i < segments.length; i++) fields[envelope.length + i] = (segments[i] as Segment).toField();
  return fields;
}

/** Makes the events of one message. */
export class Builder {
  private readonly type: string;
  private readonly normalize: (unit: Unit) => Normalized;
  private readonly envelope: readonly SourceRecord[];
  private readonly shared: readonly SourceRecord[];

  constructor(mapping: Mapping, message: Message, envelope: readonly SourceRecord[]) {
    this.type = message.type;
    this.normalize = mapping.prepare(message);
    this.envelope = envelope;
    this.shared = withFields(envelope, message.head);
  }

  /** `spare` are the groups before the unit that held none. */
  build(unit: Unit, spare: readonly Segment[], { tail, leftOver }: Closing): Body {
    const { type, subject, record, head, own = unit.own } = this.normalize(unit);
    const shared = head ? withFields(this.envelope, head) : this.shared;
    const rest =
      spare.length + unit.context.length === 0
        ? own
        : [...spare, ...unit.context, ...own].sort((a, b) => a.number - b.number);
    const after = leftOver?.index === unit.index ? leftOver.fields : NO_FIELDS;
    const fields = new Array<SourceRecord>(shared.length + rest.length + after.length + tail.length);
    let count = 0;
    for (let i = 0; i < shared.length; i++) fields[count++] = shared[i] as SourceRecord;
    for (let i = 0; i < rest.length; i++) fields[count++] = (rest[i] as Segment).toField();
    for (let i = 0; i < after.length; i++) fields[count++] = after[i] as SourceRecord;
    for (let i = 0; i < tail.length; i++) fields[count++] = tail[i] as SourceRecord;
    return { type, messageType: this.type, subject, record, fields } as Body;
  }
}
