import type { Issue, SourceRecord } from '../../../events/event.ts';
import type { ConsignmentRecord } from '../../../events/records/freight.ts';
import { detach } from '../kit/detach.ts';
import { cell, type Row } from '../kit/fixed-width.ts';
import { stands } from '../kit/issues.ts';
import { once } from '../kit/once.ts';
import type { Field } from './fields.ts';

/** An AC01 order's head, for the container positions that follow it. */
export interface OrderHead {
  key: string;
  record: ConsignmentRecord;
  fields: SourceRecord[];
}

export const HEAD_POSITION = '00';
/** Positions follow their head closely, and a part's state must stay small. */
const HEADS_KEPT = 8;
const MOST_HEAD_FIELDS = 97;

const keyOf = (header: Row): string => `${cell(header, 'participant')}/${cell(header, 'reference')}`;

const isHead = (header: Row): boolean => cell(header, 'position') === HEAD_POSITION;

/** The latest heads of a session. No check needs one, so each is built only when an event or a snapshot asks. */
export function createHeads(earlier: readonly OrderHead[]) {
  let kept = earlier.map((head) => ({ key: head.key, get: (): OrderHead => head }));

  return {
    above(header: Row): (() => OrderHead) | undefined {
      const key = keyOf(header);
      return isHead(header) ? undefined : kept.find((head) => head.key === key)?.get;
    },
    note(
      { header, fields, issues }: { header: Row; fields: Field[]; issues: Issue[] },
      build: () => Omit<OrderHead, 'key'>,
    ): void {
      if (!isHead(header)) return;
      const key = keyOf(header);
      kept = kept.filter((other) => other.key !== key).slice(1 - HEADS_KEPT);
      // What is tolerated plays no part, or releasing a head would change positions that have been published.
      const isReadable = !issues.some((issue) => stands(issue, [issue.code]));
      if (!isReadable || cell(header, 'processingType') === 'L' || fields.length > MOST_HEAD_FIELDS) return;
      const get = once((): OrderHead => {
        const body = build();
        // As a snapshot would give it, so that a position reads the same in whichever part its head was.
        return { key, record: detach({ ...body.record, references: undefined }), fields: body.fields.slice(1) };
      });
      kept.push({ key, get });
    },
    snapshot: (): OrderHead[] => kept.map(({ get }) => get()),
  };
}

export type Heads = ReturnType<typeof createHeads>;
