// From the partner form to settings, and from two versions of those to a patch.
type Tree = Record<string, unknown>;

const PGP_KEY = /-----BEGIN PGP PUBLIC KEY BLOCK-----.*?-----END PGP PUBLIC KEY BLOCK-----/gs;

const isTree = (value: unknown): value is Tree => typeof value === 'object' && value !== null && !Array.isArray(value);

/** The settings that have fields of their own. One that is undefined takes its default. */
function fieldsIn(form: FormData): Tree {
  const text = (name: string): string => String(form.get(name) ?? '').trim();
  const has = (option: string): boolean => form.getAll('options').includes(option);
  return {
    id: text('id') || undefined,
    name: text('name') || undefined,
    sshKeys: text('sshKeys').split('\n'),
    allowedAddresses: text('allowedAddresses')
      .split(/[\s,]+/)
      .filter(Boolean),
    formats: form.getAll('formats'),
    layouts: text('layouts').match(/[^\s,]+/g) ?? undefined,
    guide: text('guide') || undefined,
    encoding: text('encoding') || undefined,
    validate: has('validate') || undefined,
    map: has('map') ? 'all' : undefined,
    clockChecks: has('clockChecks'),
    tolerate: form.getAll('tolerate'),
    acknowledgements: { when: text('when'), x12: text('x12') },
    pgp: {
      secret: text('secret') || undefined,
      signers: text('signers').match(PGP_KEY) ?? [text('signers')].filter(Boolean),
      requireSignature: has('requireSignature'),
    },
    expected: form.getAll('deadline').map((key) => ({
      format: text(`format ${key}`).split(':')[0],
      layout: text(`format ${key}`).split(':')[1],
      from: text(`from ${key}`),
      by: text(`by ${key}`),
      timeZone: text(`zone ${key}`),
      weekdays: form.getAll(`days ${key}`),
    })),
  };
}

/** The settings that have no field, as JSON. */
export function othersOf(settings: object = {}): string {
  const shown = [...Object.keys(fieldsIn(new FormData())), 'expectedSince'];
  return JSON.stringify(
    Object.fromEntries(Object.entries(settings).filter(([name]) => !shown.includes(name))),
    null,
    2,
  );
}

export function settingsIn(form: FormData): Tree {
  let others: unknown;
  try {
    others = JSON.parse(String(form.get('others')).trim() || '{}');
  } catch (fault) {
    throw new Error(`The other settings are not JSON: ${(fault as Error).message}`);
  }
  if (!isTree(others)) throw new Error('The other settings must be one JSON object');
  return { ...fieldsIn(form), ...others };
}

/** A JSON merge patch with just what differs. */
export function patchOf(before: Tree, after: Tree): Tree {
  const patch: [string, unknown][] = [];
  for (const name of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [was, is] = [before[name], after[name]];
    if (JSON.stringify(was) !== JSON.stringify(is))
      patch.push([name, isTree(was) && isTree(is) ? patchOf(was, is) : (is ?? null)]);
  }
  return Object.fromEntries(patch);
}
