import type { Columns } from '../../../shared/formats/gds/common/columns.ts';

/** A line of fixed columns. A value in a list stands to the right, as amounts do. */
export const columnLine = ({ layout }: Columns, values: Record<string, string | [string] | undefined>): string =>
  layout.fields
    .map(({ name, length }) => {
      const value = values[name] ?? '';
      return typeof value === 'string' ? value.padEnd(length) : value[0].padStart(length);
    })
    .join('');

export const padded = (number: number, length: number): string => String(number).padStart(length, '0');
