import type { Format } from '../../kit/format.ts';
import { lookUp } from '../../kit/text.ts';

/** `segments` has each segment's name and, after a colon, those of its elements in order. */
export const describeFrom =
  (segments: Readonly<Record<string, string>>): NonNullable<Format['describe']> =>
  (tag, field) => {
    const [name, elements] = lookUp(segments, tag)?.split(': ') ?? [];
    return field === undefined ? name : elements?.split(', ')[Number(field)];
  };
