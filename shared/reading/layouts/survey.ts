// A table's decimal mark and order of day and month are taken from its first value that can be read in only one way.
// The reader then refuses the file if a later value contradicts that, or if a value needs what no value showed.
import { Unreadable } from '../../formats/kit/issues.ts';
import { choiceShownBy, conventionOf } from '../../formats/layout/conventions.ts';
import { cutterOf, TYPED } from '../../formats/layout/fields.ts';
import { openFraming } from '../../formats/layout/framing/index.ts';
import { openTable } from '../../formats/layout/table.ts';
import type { Fit, Layout } from '../../formats/layout/types.ts';
import type { Content } from '../scan.ts';
import { slices } from '../source.ts';

export async function survey(layout: Layout, fit: Fit, { source, start, end }: Content): Promise<Fit> {
  const found: Record<string, string> = {};
  let open = (layout.records[0]?.fields ?? []).flatMap((field) => {
    const convention = field.mask === 'drop' ? undefined : conventionOf(field);
    return convention && !layout[convention.key] ? { convention, cut: cutterOf(field.at, fit) } : [];
  });
  const table = openTable(layout, fit, { width: 0, named: 0 }, { fileIssue() {} });
  const framing = openFraming(layout, fit, start, 0, (row) => {
    if (open.length === 0 || table.sort(row, () => ({ offset: row.offset })) === 'other') return;
    for (const { convention, cut } of open) {
      const text = cut(row).trim();
      // Neither a whole number nor a date that begins with its year shows anything.
      const choice =
        text.startsWith(TYPED) || /^-?\d*$|^\d{4}-/.test(text) ? undefined : choiceShownBy(text, convention);
      if (!choice) continue;
      found[convention.key] ??= choice;
      open = open.filter((other) => other.convention !== convention);
    }
  });
  for await (const chunk of open.length > 0 ? source.read(start, end, { borrows: true }) : []) {
    if (
      !attempt(() => {
        for (const text of slices(chunk)) if (open.length > 0) framing.write(text);
      }) ||
      open.length === 0
    )
      return { ...fit, ...found };
  }
  attempt(framing.end);
  return { ...fit, ...found };
}

/** The first pass will report what stops the survey. */
function attempt(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (fault) {
    if (fault instanceof Unreadable) return false;
    throw fault;
  }
}
