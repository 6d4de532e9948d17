import { Unreadable } from '../formats/kit/issues.ts';
import type { Source } from '../reading/source.ts';

/** How much of a function's life is spent. */
export interface Deadline {
  /** A step that cannot be resumed may begin: it has nearly all the time that it could ever have. */
  isFresh(): boolean;
  /** A step that can be resumed should stop. */
  isNear(): boolean;
  /** Throws `limit-exceeded` once there is only time left to say so. `work` names what takes too long. */
  guard<T>(chunks: AsyncIterable<T>, work: string): AsyncIterable<T>;
}

const SPENT = { fresh: 0.1, near: 0.75, over: 0.9 };

export function deadlineOf(remainingMs: () => number): Deadline {
  const allMs = remainingMs();
  const spent = (): number => 1 - remainingMs() / allMs;
  return {
    isFresh: () => spent() < SPENT.fresh,
    isNear: () => spent() >= SPENT.near,
    async *guard(chunks, work) {
      for await (const chunk of chunks) {
        if (spent() >= SPENT.over)
          throw new Unreadable(
            'limit-exceeded',
            `${work} takes longer than the limit of ${Math.round((SPENT.over * allMs) / 1000)} seconds`,
          );
        yield chunk;
      }
    },
  };
}

export const guarded = <S extends Source>(source: S, deadline: Deadline, work: string): S => ({
  ...source,
  read: (start, end, options) => deadline.guard(source.read(start, end, options), work),
});
