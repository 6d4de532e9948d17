import type { SourceRecord } from '../../../events/event.ts';
import type { ResponseRecord } from '../../../events/records/response.ts';
import { flatMap } from '../kit/lists.ts';
import { listOf, lookUp, nonEmpty, present } from '../kit/text.ts';
import { fault } from './edits.ts';
import {
  allValues,
  type Element,
  firstValue,
  positional,
  type Site,
  toElement,
  tokensOf,
  toSource,
  withoutSecrets,
} from './elements.ts';
import { sharedPositions } from './inquiries.ts';
import { COMMAND_NUMBERS, ERROR_TYPES } from './names.ts';

/** Builds the record of an answer that has been checked. */
export type Answer = () => { record: ResponseRecord; fields: SourceRecord[] };

const ACCEPTED_REFERENCES = Object.entries({ CHG: 'change-code', MFR: 'manufacturer' });
const REJECTION_PARTIES = Object.entries({ customer: 'customer', SPL: 'supplier', ONR: 'owner' });

function keyOf(elements: readonly Element[]): string | undefined {
  const value = (tei: string): string | undefined => firstValue(elements, tei);
  return value('PNR') ?? value('OPN') ?? value('SPN') ?? (value('PCC') && `${value('PCC')}/${value('CCC') ?? ''}`);
}

/** The central agency has taken an update. It repeats the key, and is no update itself. */
export function toAccepted(
  command: string,
  supplier: string | undefined,
  elements: readonly Element[],
): ResponseRecord {
  const references = flatMap(ACCEPTED_REFERENCES, ([qualifier, type]) =>
    allValues(elements, qualifier).map((value) => ({ type, qualifier, value })),
  );
  return {
    outcome: 'accepted',
    answers: { type: command, reference: keyOf(elements) },
    references: nonEmpty(references),
    parties: supplier ? [{ role: 'supplier', id: supplier }] : undefined,
    remarks: nonEmpty(allValues(elements, 'REM')),
  };
}

export function readCommandAck(tokens: readonly string[], site: Site): Answer {
  const [number, reference] = tokens;
  if (!reference) fault(site, 3, 'missing-field', 'Expected an acknowledgement number, found nothing', 'ACK');
  return () => ({
    record: { outcome: 'received', answers: { type: lookUp(COMMAND_NUMBERS, number), reference: present(reference) } },
    fields: [
      toSource('S1CMDACK', [...positional(['commandNumber', 'ACK'], tokens), ...tokens.slice(2).map(toElement)]),
    ],
  });
}

/** S1REJECT, and under it the command that it rejects, which may be as broken as the rejection says. */
export function readRejection(texts: readonly string[], site: Site): Answer {
  const tokens = tokensOf([withoutSecrets(texts[0] ?? '')]).slice(1);
  // The surplus commands are rejected with one party in place of two.
  const codeAt = [2, 1].find((i) => /^\d{4}$/.test(tokens[i] ?? ''));
  if (codeAt === undefined)
    fault(site, 5, 'missing-field', 'Expected an error code of four digits, found none', 'errorCode');
  return () => toRejection(tokens, codeAt, texts.slice(1).map(withoutSecrets));
}

function toRejection(tokens: readonly string[], codeAt: number | undefined, echo: string[]): ReturnType<Answer> {
  const names = codeAt === 1 ? ['ONR', 'errorCode'] : ['customer', 'SPL', ...(codeAt ? ['errorCode'] : [])];
  const elements = [...positional(names, tokens), { tei: 'errorText', value: tokens.slice(names.length).join('/') }];
  const code = firstValue(elements, 'errorCode');

  const [command = '', ...echoed] = tokensOf(echo.filter((text) => !/^[SA]1FRADDR/.test(text)));
  const shared = sharedPositions(command, echoed);
  const parties = flatMap(REJECTION_PARTIES, ([tei, role]) => allValues(elements, tei).map((id) => ({ role, id })));
  return {
    record: {
      outcome: 'rejected',
      status: code ? { code, text: lookUp(ERROR_TYPES, code.slice(2)) } : undefined,
      answers: {
        type: /^[A-Z0-9]{7,9}$/.test(command) ? command : lookUp(COMMAND_NUMBERS, code?.slice(0, 2)),
        reference: shared ? echoed[shared.length] : keyOf(echoed.map(toElement)),
      },
      errors: listOf({ code, text: firstValue(elements, 'errorText') }),
      parties: nonEmpty(parties),
    },
    fields: [toSource('S1REJECT', elements), ...echo.map((values) => ({ tag: 'echo', values }))],
  };
}
