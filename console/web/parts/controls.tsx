import type { ComponentChildren, JSX } from 'preact';
import { download } from '../api.ts';
import { changed, navigate, query } from '../router.ts';
import { useWork } from './action.tsx';
import { Icon } from './icon.tsx';

export interface Column<Row> {
  title: string;
  cell(row: Row): ComponentChildren;
  class?: string;
}

/** A click anywhere on a row follows its first link, which is also what the keyboard reaches. */
function followRow(event: MouseEvent): void {
  const target = event.target as Element;
  if (target.closest('a, button, dialog') || String(getSelection())) return;
  target.closest('tr')?.querySelector('a')?.click();
}

export const Table = <Row,>({ columns, rows }: { columns: Column<Row>[]; rows: Row[] }): JSX.Element => (
  <div class="scroll">
    <table>
      <thead>
        <tr>
          {columns.map((column) => (
            <th key={column.title} scope="col" class={column.class?.includes('right') ? 'right' : undefined}>
              {column.title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, i) => (
          <tr key={i} onClick={followRow}>
            {columns.map((column) => (
              <td key={column.title} class={column.class} data-title={column.title}>
                {column.cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </div>
);

export function Pager({ name = 'cursor', next }: { name?: string; next?: string | number }): JSX.Element | null {
  const isFirst = !query()[name];
  if (isFirst && !next) return null;
  return (
    <nav class="pager" aria-label="Pages">
      {!isFirst && (
        <a class="button" href={changed({ [name]: undefined })}>
          First page
        </a>
      )}
      {next && (
        <a class="button" href={changed({ [name]: next })} onClick={() => scrollTo(0, 0)}>
          Next page
        </a>
      )}
    </nav>
  );
}

/** Links that set one parameter of the address. The first is the default. */
export function Choice({
  name,
  label,
  options,
}: {
  name: string;
  label: string;
  options: [value: string, words: string][];
}): JSX.Element {
  const chosen = query()[name] ?? options[0]?.[0];
  return (
    <nav class="choice" aria-label={label}>
      {options.map(([value, words]) => (
        <a key={value} href={changed({ [name]: value })} aria-current={value === chosen}>
          {words}
        </a>
      ))}
    </nav>
  );
}

export function Select(props: { name: string; label: string; options: [value: string, words: string][] }): JSX.Element {
  return (
    <select
      aria-label={props.label}
      value={query()[props.name] ?? props.options[0]?.[0]}
      onChange={(event) =>
        navigate(changed({ [props.name]: event.currentTarget.value, cursor: undefined, exceptions: undefined }))
      }
    >
      {props.options.map(([value, words]) => (
        <option key={value} value={value}>
          {words}
        </option>
      ))}
    </select>
  );
}

export function Export({ path }: { path: string }): JSX.Element {
  const { start, isBusy, error } = useWork(() => download(path));
  return (
    <>
      {error && (
        <span class="bad" role="alert">
          {error}
        </span>
      )}
      <button type="button" onClick={() => start()} disabled={isBusy}>
        <Icon name="download" />
        Export {/^[^?]*\.xlsx/.test(path) ? 'XLSX' : 'CSV'}
      </button>
    </>
  );
}
