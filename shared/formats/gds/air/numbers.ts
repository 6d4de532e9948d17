import type { RelatedDocument } from '../../../../events/records/document.ts';
import { fromDDMMMYY } from '../../kit/dates.ts';
import { flatMap } from '../../kit/lists.ts';
import { nonEmpty } from '../../kit/text.ts';
import { conjunctionsTo, related } from '../common/tickets.ts';
import { type AirLine, field } from './lines.ts';

const NUMBER = /^[A-Z ]?(\d{3})-?(\d{10})\d?(?:-(\d{2,3}))?(?!\d)/;

/** A document number and its conjunctions, from text such as `K125-1791338811-12`. */
export function numbersOf(line: AirLine): readonly string[] {
  if (line.numbers) return line.numbers;
  const match = NUMBER.exec(line.fields[0] ?? '');
  const number = match && `${match[1]}${match[2]}`;
  line.numbers = !number ? [] : match[3] ? [number, ...conjunctionsTo(number, match[3])] : [number];
  return line.numbers;
}

/** FO names the first ticket, its city and date, the agent, and then the ticket that is given up now. */
export function exchanged(lines: readonly AirLine[]): RelatedDocument[] {
  return flatMap(lines, (line) => {
    const [first = '', ...later] =
      (field(line) ?? '')
        .replace(/^(?:PAX|INF) /, '')
        .split('*')[0]
        ?.split('/') ?? [];
    const [, airline, serial, date = ''] = /^(\d{3})-?(\d{10}).{0,12}?[A-Z]{3}(\d\d[A-Z]{3}\d\d)/.exec(first) ?? [];
    const given = flatMap(later, (text) => {
      const [, prefix, number, coupons, last, more] =
        /^(\d{3})-?(\d{10})\d?[A-Z]?([1-4]*)(?:-(\d\d)\d?[A-Z]([1-4]*))?/.exec(text) ?? [];
      if (!number) return [];
      return [
        related('exchanged', prefix + number, coupons),
        ...conjunctionsTo(prefix + number, last)
          .slice(-1)
          .map((next) => related('exchanged', next, more)),
      ];
    });
    if (!serial) return given;
    return [
      ...(nonEmpty(given) ?? [related('exchanged', airline + serial)]),
      related('original', airline + serial, '', fromDDMMMYY(date)),
    ];
  });
}
