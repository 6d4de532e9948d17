import type { Format, Reader, Sink } from '../kit/format.ts';
import { lookUp } from '../kit/text.ts';
import { describeHeading } from '../type-b/common/envelope.ts';
import { openTypeB, type TypeBState } from '../type-b/common/reader.ts';
import { type BatchState, openBatch } from './batch.ts';
import { type MessageContext, messageGrammar } from './messages.ts';
import { ELEMENT_NAMES, RECORD_NAMES } from './names.ts';
import type { Watched } from './secrets.ts';
import { kindOf, signature } from './signature.ts';
import { openSpec200, SPEC200_NAMES, type Spec200State } from './spec200.ts';

type State =
  | { kind: 'batch'; inner?: BatchState }
  | { kind: 'spec200'; inner?: Spec200State }
  | { kind: 'messages'; inner?: TypeBState<MessageContext> };

/** Enough of a file to tell the three kinds apart. */
const PEEK = 32;

interface Checks {
  watched?: Watched;
  inner?: unknown;
}

function openKind(outer: Sink<State, string>, offset: number, state: State, checks: Checks = {}): Reader {
  const sink: Sink<unknown, string> = {
    ...outer,
    boundary: (at, snapshot) => outer.boundary(at, () => ({ kind: state.kind, inner: snapshot() }) as State),
  };
  const watched = outer.building ? undefined : (checks.watched ?? {});
  const reader =
    state.kind === 'batch'
      ? openBatch(sink, offset, watched, state.inner)
      : state.kind === 'spec200'
        ? openSpec200(sink, offset, state.inner, checks.inner)
        : openTypeB(sink, messageGrammar(sink, watched), offset, state.inner, checks.inner);
  return { ...reader, checkState: (): Checks => ({ watched, inner: reader.checkState?.() }) };
}

function open(sink: Sink<State, string>, offset: number, state?: State, checks?: unknown): Reader {
  if (state) return openKind(sink, offset, state, checks as Checks | undefined);
  let [head, reader]: [string, Reader | undefined] = ['', undefined];
  function begin(): Reader {
    reader = openKind(sink, offset, { kind: kindOf(head) });
    reader.write(head);
    return reader;
  }
  return {
    write(text) {
      if (reader) return reader.write(text);
      head += text;
      if (head.length >= PEEK) begin();
    },
    checkState: () => reader?.checkState?.(),
    end: () => (reader ?? begin()).end(),
  };
}

/** Prices, stock and quotations of aircraft spares: batch files, teletype messages, and the older Spec 200 file. */
export const spec2000: Format<State, string> = {
  ...signature,
  revision: 2,
  open,
  describe(tag, field) {
    if (tag === 'envelope') return describeHeading(field);
    const names = field === undefined ? RECORD_NAMES : ELEMENT_NAMES;
    const key = String(field ?? tag).replace(/-$/, '');
    return lookUp<string>(names, key) ?? lookUp(SPEC200_NAMES, key);
  },
};
