// The published JSON Schemas. A consumer's check must accept all that this release and later ones may send.
import { z } from 'zod';
import { FileEvent, transactionEventSchema } from '../events/event.ts';
import { eventType, FILE_EVENT_TYPE, RECORD_TYPES } from '../events/names.ts';
import { PartnerSettings } from '../events/partner.ts';
import { layoutSchema } from './layout-reference.ts';

const identified = (name: string, title: string, { $schema, ...schema }: Record<string, unknown>): [string, object] => [
  name,
  { $schema, $id: `urn:hotdrop:schema:${name}`, title, ...schema },
];

function eventSchema(type: string, title: string, event: z.ZodType): [string, object] {
  // As input, a schema allows fields that it does not name.
  const { required = [], ...schema } = z.toJSONSchema(event, {
    io: 'input',
    // Lists of codes, formats and statuses grow, so today's values are only examples.
    override({ jsonSchema }) {
      if (!jsonSchema.enum) return;
      jsonSchema.examples = jsonSchema.enum;
      delete jsonSchema.enum;
    },
  });
  return identified(type, title, {
    ...schema,
    required: required.filter((name) => name !== 'data'),
    // A large event travels as a reference, without its data.
    anyOf: ['data', 'dataref'].map((name) => ({ properties: { [name]: true }, required: [name] })),
  });
}

/** By their name in events/schemas/. */
export const schemas = (): Map<string, object> =>
  new Map([
    identified('partner', "A hotdrop partner's settings", z.toJSONSchema(PartnerSettings, { io: 'input' })),
    identified('layout', 'A hotdrop layout', layoutSchema()),
    eventSchema(FILE_EVENT_TYPE, 'A hotdrop file event', FileEvent),
    ...RECORD_TYPES.map((type) =>
      eventSchema(eventType(type), `A hotdrop ${type} event`, transactionEventSchema(type)),
    ),
  ]);
