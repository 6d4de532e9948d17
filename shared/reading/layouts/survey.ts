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

const FIRST_LOOK = 64 * 1024;
const LONGEST_SIGN = 32;

export async function survey(layout: Layout, fit: Fit, content: Content): Promise<Fit> {
  const { source, start, end } = content;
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

  /** False once there is nothing more to find. */
  async function readOn(from: number, to: number): Promise<boolean> {
    for await (const chunk of from < to && open.length > 0 ? source.read(from, to, { borrows: true }) : [])
      for (const text of slices(chunk)) if (!attempt(() => framing.write(text)) || open.length === 0) return false;
    return open.length > 0;
  }

  const cut = Math.min(end, start + FIRST_LOOK);
  const isWorthMore = async (): Promise<boolean> =>
    cut === end ||
    holdsAny(
      content,
      open.map(({ convention }) => convention.sign),
    );
  if ((await readOn(start, cut)) && (await isWorthMore()) && (await readOn(cut, end))) attempt(framing.end);
  return { ...fit, ...found };
}

/** Dates that begin with their year never settle anything, and a search finds that out far sooner than cutting every row. */
async function holdsAny({ source, start, end }: Content, signs: readonly RegExp[]): Promise<boolean> {
  let rest = '';
  for await (const chunk of source.read(start, end, { borrows: true })) {
    for (const text of slices(chunk)) {
      const joined = rest + text;
      if (signs.some((sign) => sign.test(joined))) return true;
      // The zeros keep a year that is cut here from passing for a day.
      rest = `00${joined.slice(-LONGEST_SIGN)}`;
    }
  }
  return false;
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
