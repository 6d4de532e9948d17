import type { ComponentChildren, JSX } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Stack } from '../api.ts';

export function useWork<Args extends unknown[]>(
  work: (...args: Args) => Promise<unknown>,
): { start(...args: Args): void; isBusy: boolean; error?: string } {
  const [state, setState] = useState<{ isBusy: boolean; error?: string }>({ isBusy: false });
  function start(...args: Args): void {
    setState({ isBusy: true });
    work(...args).then(
      () => setState({ isBusy: false }),
      (fault) => setState({ isBusy: false, error: fault.message }),
    );
  }
  return { ...state, start };
}

export const Fault = ({ error }: { error?: string }): JSX.Element | null =>
  error ? (
    <p class="bad" role="alert">
      {error}
    </p>
  ) : null;

interface ActionProps {
  label: string;
  question: string;
  isPrimary?: boolean;
  /** What it would do is not known yet. */
  isWaiting?: boolean;
  /** Asks for a note, which goes on record with the operator's name. */
  note?: 'optional' | 'required';
  work(note: string | undefined): Promise<unknown>;
  children: ComponentChildren;
}

function Confirmation({ onClose, ...props }: ActionProps & { onClose(): void }): JSX.Element {
  const { operator } = useContext(Stack);
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const { start, isBusy, error } = useWork(async (note: string) => {
    await props.work(note || undefined);
    dialog.current?.close();
    // The button that opened the dialog may be about to go, and the keyboard must not lose its place.
    document.querySelector('main')?.focus({ preventScroll: true });
  });
  return (
    <dialog ref={dialog} aria-label={props.question} onClose={onClose}>
      <form
        // The Enter that opened the dialog must not confirm it by being held down.
        onKeyDown={(event) => event.key === 'Enter' && event.repeat && event.preventDefault()}
        onSubmit={(event) => {
          event.preventDefault();
          start(String(new FormData(event.currentTarget).get('note') ?? '').trim());
        }}
      >
        <h2>{props.question}</h2>
        <div class="prose">{props.children}</div>
        {props.note && (
          <label class="field">
            Note{props.note === 'optional' && ' (optional)'}
            <input name="note" required={props.note === 'required'} maxLength={1000} autocomplete="off" />
            <small>This is recorded under the name {operator}.</small>
          </label>
        )}
        <Fault error={error} />
        <footer class="row">
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button type="submit" class="primary" disabled={isBusy || props.isWaiting}>
            {props.label}
          </button>
        </footer>
      </form>
    </dialog>
  );
}

/** A button that says what it will do, and asks first. */
export function Action(props: ActionProps): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" class={props.isPrimary ? 'primary' : ''} onClick={() => setOpen(true)}>
        {props.label}
      </button>
      {isOpen && <Confirmation {...props} onClose={() => setOpen(false)} />}
    </>
  );
}
