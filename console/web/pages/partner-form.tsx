import type { ComponentChildren, JSX } from 'preact';
import { useContext, useRef, useState } from 'preact/hooks';
import { TOLERABLE_CODES } from '../../../events/issue-codes.ts';
import { GUIDES } from '../../../events/names.ts';
import type { PartnerDetailsView } from '../../views.ts';
import { post, Stack } from '../api.ts';
import { Fault, useWork } from '../parts/action.tsx';
import { Card } from '../parts/layout.tsx';
import { navigate } from '../router.ts';
import { inWords } from '../words.ts';
import { othersOf, patchOf, settingsIn } from './partner-settings.ts';

type Settings = PartnerDetailsView['settings'];
type Option = [value: string, words: string];

const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];

const plain = (values: readonly string[]): Option[] => values.map((value) => [value, value]);

const Field = ({
  label,
  hint,
  children,
}: {
  label: string;
  hint?: string;
  children: ComponentChildren;
}): JSX.Element => (
  // biome-ignore lint/a11y/noLabelWithoutControl: the control is among the children
  <label class="field">
    {label}
    {children}
    {hint && <small>{hint}</small>}
  </label>
);

const Pick = ({ name, options, chosen }: { name: string; options: Option[]; chosen?: string }): JSX.Element => (
  <select name={name}>
    {options.map(([value, words]) => (
      <option key={value} value={value} selected={value === chosen}>
        {words}
      </option>
    ))}
  </select>
);

const Ticks = (props: {
  name: string;
  legend: string;
  options: Option[];
  chosen?: readonly (string | false | undefined)[];
}): JSX.Element => (
  <fieldset class="ticks">
    <legend>{props.legend}</legend>
    {props.options.map(([value, words]) => (
      <label key={value}>
        <input type="checkbox" name={props.name} value={value} defaultChecked={props.chosen?.includes(value)} /> {words}
      </label>
    ))}
  </fieldset>
);

const kindOf = ({ format, layout }: { format: string; layout?: string }): string =>
  layout ? `${format}:${layout}` : format;

/** What a deadline can be for, beside the built-in formats. */
function layoutOptions({ layouts = [], expected = [] }: Partial<Settings> = {}): Option[] {
  const kinds = [...layouts.map((layout) => ({ format: 'layout', layout })), ...expected].filter(
    ({ format }) => format === 'layout',
  );
  return [...new Map(kinds.map((kind) => [kindOf(kind), kind.layout ? `Layout ${kind.layout}` : 'Any layout']))];
}

function Deadlines({ initial, formats }: { initial: Settings['expected']; formats: Option[] }): JSX.Element {
  const [rows, setRows] = useState<[number, Settings['expected'][number]?][]>([...initial.entries()]);
  const next = useRef(initial.length);
  return (
    <div class="form">
      {rows.map(([key, row]) => (
        <div key={key} class="deadline">
          <input type="hidden" name="deadline" value={key} />
          <Field label="Format">
            <Pick name={`format ${key}`} options={formats} chosen={row && kindOf(row)} />
          </Field>
          <Field label="Counts from">
            <input type="time" name={`from ${key}`} defaultValue={row?.from ?? '00:00'} required />
          </Field>
          <Field label="Due by">
            <input type="time" name={`by ${key}`} defaultValue={row?.by ?? '06:00'} required />
          </Field>
          <Field label="Time zone">
            <input name={`zone ${key}`} defaultValue={row?.timeZone ?? 'UTC'} required />
          </Field>
          <Ticks
            name={`days ${key}`}
            legend="Days"
            options={WEEKDAYS.map((day) => [day, inWords(day)])}
            chosen={row?.weekdays ?? WEEKDAYS}
          />
          <button type="button" onClick={() => setRows(rows.filter(([other]) => other !== key))}>
            Remove this deadline
          </button>
        </div>
      ))}
      <button type="button" onClick={() => setRows([...rows, [next.current++]])}>
        Add a deadline
      </button>
    </div>
  );
}

/** It sends only what was changed, so other settings stay, and so do a colleague's changes to other fields. */
export function PartnerForm({ settings }: { settings?: Settings }): JSX.Element {
  const stack = useContext(Stack);
  const [formats] = useState(Object.entries(stack.formats));
  const opened = useRef<Record<string, unknown>>(undefined);
  const { start, isBusy, error } = useWork(async (form: HTMLFormElement) => {
    const patch = patchOf((settings && opened.current) ?? {}, settingsIn(new FormData(form)));
    const saved = await post<PartnerDetailsView>(
      settings ? `/partners/${settings.id}` : '/partners',
      JSON.stringify(patch),
    );
    stack.reload?.();
    navigate(`/partners/${saved.settings.id}`);
  });
  return (
    <form
      class="stack"
      ref={(form) => {
        if (form) opened.current ??= settingsIn(new FormData(form));
      }}
      onSubmit={(event) => {
        event.preventDefault();
        start(event.currentTarget);
      }}
    >
      <Card title="Account">
        <div class="form">
          {!settings && (
            <Field
              label="Id"
              hint="The SFTP user name: three or more lower-case letters, digits, _ and -. It cannot be changed later."
            >
              <input name="id" required autocapitalize="off" spellcheck={false} />
            </Field>
          )}
          <Field label="Name">
            <input name="name" defaultValue={settings?.name} />
          </Field>
          <Field label="Public SSH keys" hint="Paste up to ten, as OpenSSH or PuTTY writes them.">
            <textarea name="sshKeys" rows={3} spellcheck={false} defaultValue={settings?.sshKeys.join('\n')} />
          </Field>
          <Field label="Allowed addresses" hint="Ranges such as 192.0.2.0/24. Leave this empty to allow all.">
            <input name="allowedAddresses" defaultValue={settings?.allowedAddresses.join(', ')} />
          </Field>
          <Field label="Public PGP keys" hint="The partner’s armoured keys, if it signs its files.">
            <textarea name="signers" rows={2} spellcheck={false} defaultValue={settings?.pgp.signers.join('\n')} />
          </Field>
        </div>
      </Card>
      <Card title="Files">
        <div class="form">
          <Ticks
            name="formats"
            legend="Formats (with none ticked, all are allowed)"
            options={formats}
            chosen={settings?.formats}
          />
          <Field label="Layouts" hint="The ids of formats of your own, which hotdrop layout add has put on the stack.">
            <input name="layouts" spellcheck={false} defaultValue={settings?.layouts?.join(', ')} />
          </Field>
          <Ticks
            name="options"
            legend="Checks"
            options={[
              ['requireSignature', 'Require a PGP signature'],
              ['validate', 'Reject broken EDI structure'],
              ['map', 'Map all EDI message types'],
              ['clockChecks', 'Check SPEC2000 dates'],
            ]}
            chosen={[
              settings?.pgp.requireSignature && 'requireSignature',
              settings?.validate && 'validate',
              settings?.map && 'map',
              settings?.clockChecks && 'clockChecks',
            ]}
          />
          <div class="deadline">
            <Field label="Guide">
              <Pick name="guide" options={[['', 'None'], ...plain(GUIDES)]} chosen={settings?.guide} />
            </Field>
            <Field label="Code page">
              <input name="encoding" placeholder="Detected" defaultValue={settings?.encoding} />
            </Field>
            <Field label="Acknowledge">
              <Pick
                name="when"
                options={[
                  ['requested', 'When requested'],
                  ['always', 'Always'],
                  ['never', 'Never'],
                ]}
                chosen={settings?.acknowledgements.when}
              />
            </Field>
            <Field label="Answer X12 with">
              <Pick
                name="x12"
                options={[['auto', 'What the group asks for'], ...plain(['997', '999'])]}
                chosen={settings?.acknowledgements.x12}
              />
            </Field>
          </div>
          <Ticks
            name="tolerate"
            legend="Errors that are only warnings"
            options={plain(TOLERABLE_CODES)}
            chosen={settings?.tolerate}
          />
        </div>
      </Card>
      <Card title="Deadlines" note="A file that misses one goes on the work list.">
        <Deadlines initial={settings?.expected ?? []} formats={[...formats, ...layoutOptions(settings)]} />
      </Card>
      <Card title="Advanced">
        <div class="form">
          <Field label="PGP secret" hint="The name of the secret that holds our private key.">
            <input name="secret" placeholder="pgp" defaultValue={settings?.pgp.secret} />
          </Field>
          <Field
            label="Other settings"
            hint="Settlement, sources and ignored names, as the JSON that hotdrop partner apply takes."
          >
            <textarea name="others" rows={8} spellcheck={false} defaultValue={othersOf(settings)} />
          </Field>
        </div>
      </Card>
      <Fault error={error} />
      <div class="row">
        <button type="submit" class="primary" disabled={isBusy}>
          Save
        </button>
        <a class="button" href={settings ? `/partners/${settings.id}` : '/partners'}>
          Cancel
        </a>
      </div>
    </form>
  );
}
