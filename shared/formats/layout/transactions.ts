// Judges a transaction once its records are there, and builds its event.
import type { Issue, Location, SourceRecord } from '../../../events/event.ts';
import type { DocumentRecord } from '../../../events/records/document.ts';
import { knownCardsMask } from '../kit/cards.ts';
import { withKey } from '../kit/document-key.ts';
import { proveDocument } from '../kit/document-proof.ts';
import type { Body, Sink } from '../kit/format.ts';
import { NamedValues } from '../kit/named-values.ts';
import { interned } from '../kit/text.ts';
import { transactionChecks } from './checks.ts';
import { fill, mayFail, type Scope, shapeMapper } from './mapping.ts';
import type { Entry, Layout, RecordLayout, Shape, TransactionRule } from './types.ts';

export interface Pending {
  entries: Entry[];
  context: readonly Entry[];
  issues: Issue[];
  location: Location;
  end: number;
  longest: number;
  /** Unmasked, from its card fields. */
  cards?: string[];
}

/** What the proof of a document reads. */
const FIGURES =
  'kind number conjunctions documentType total fare publishedFare taxes penalty fees payments coupons'.split(' ');

/** The part of a mapping that can bear on the verdict, which is all that the first pass fills in. */
export const judgedPartOf = ({ type, mapping }: TransactionRule): Shape => ({
  ...mapping,
  members: mapping.members.filter(
    ([name, node]) =>
      mapping.required.includes(name) || mayFail(node) || (type === 'document' && FIGURES.includes(name)),
  ),
});

type FieldsOf = (pending: Pending) => SourceRecord[];

function fieldsWriter({ records }: Layout, isForJson: boolean | undefined): FieldsOf {
  const names = records.map(({ fields }) => fields.map(({ name }) => interned(name)));

  function sourceOf({ record, values }: Entry): SourceRecord {
    const named = new NamedValues(names[record] as string[], values);
    return { tag: (records[record] as RecordLayout).name, values: isForJson ? (named as never) : named.toJSON() };
  }

  // Events share their headers, which spares writing them again.
  let [lastContext, headers]: [readonly Entry[] | undefined, SourceRecord[]] = [undefined, []];
  return ({ context, entries }) => {
    if (context !== lastContext) [lastContext, headers] = [context, context.map(sourceOf)];
    const fields = new Array<SourceRecord>(headers.length + entries.length);
    for (let i = 0; i < headers.length; i++) fields[i] = headers[i] as SourceRecord;
    for (let i = 0; i < entries.length; i++) fields[headers.length + i] = sourceOf(entries[i] as Entry);
    return fields;
  };
}

/** People write a ticket's number with a hyphen or a blank after the airline. */
function tidy(document: DocumentRecord): DocumentRecord {
  if (document.number?.length === 14) document.number = document.number.replace(/^(\d{3})[- ](?=\d{10}$)/, '$1');
  return document;
}

/** One record may repeat the card of another, which need not look like one. */
function hideCards({ records }: Layout, { entries, cards = [] }: Pending): void {
  const mask = knownCardsMask(cards);
  for (const entry of entries)
    entry.values = entry.values.map((value, i) =>
      value && records[entry.record]?.fields[i]?.type === 'text' ? mask(value) : value,
    );
}

export function transactionWriter(layout: Layout, index: number, sink: Sink): (pending: Pending) => void {
  const { name, transaction } = layout.records[index] as RecordLayout;
  const rule = transaction as TransactionRule;
  const { type } = rule;
  const map = shapeMapper(sink.building ? rule.mapping : judgedPartOf(rule), true);
  // The record of a message holds the values too, and is read by those who write tables.
  const fieldsOf = fieldsWriter(layout, sink.options.isForJson && type !== 'message');
  const checks = transactionChecks(layout, index, sink.building ? undefined : sink.options.trace);

  return (pending) => {
    const { entries, context, issues, location } = pending;
    if (pending.cards && entries.length > 1) hideCards(layout, pending);
    const scope: Scope = {
      entries,
      context,
      report: (severity, code, message) => void issues.push({ code, severity, message, location }),
    };
    const record = map(scope) as Record<string, unknown>;
    const document = type === 'document' ? tidy(record as DocumentRecord) : undefined;
    if (sink.needsCheck()) {
      for (const check of checks) issues.push(...[check(entries, location) ?? []].flat());
      if (document?.kind) proveDocument(document, location, issues);
    }
    sink.transaction({
      offset: location.offset,
      length: pending.end - location.offset,
      issues,
      total: document?.total,
      build() {
        const fields = fieldsOf(pending);
        const subject = rule.subject
          ? fill(rule.subject, scope)
          : (record.number ?? record.consignment ?? record.partNumber);
        const built = document
          ? withKey(document)
          : type === 'message'
            ? { type: name, ...record, values: fields[context.length]?.values }
            : record;
        return { type, messageType: name, subject: subject ?? undefined, record: built, fields } as Body;
      },
    });
  };
}
