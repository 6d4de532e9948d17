import type { Format } from '../kit/format.ts';
import { type CheckState, openReader, type State } from './reader.ts';

/** Every format that a user has defined. Which of them a file has is in the options, as its `fit`. */
export const layoutFormat: Format<State> = {
  id: 'layout',
  title: 'Layout',
  revision: 1,
  // Layouts are tried only when no built-in format claims a file.
  sniff: () => false,
  open(sink, offset, state, checks) {
    const { layouts, fit } = sink.options;
    const layout = layouts?.find(({ id }) => id === fit?.layout);
    if (!layout || !fit) throw new Error(`The layout ${fit?.layout} is not among the file's settings`);
    return openReader(layout, fit, sink, offset, state, checks as CheckState | undefined);
  },
};
