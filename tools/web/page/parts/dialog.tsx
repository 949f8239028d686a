import { useSignal } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { dialog, noticeOf, notify, type Action, type Notice } from '../state/shell';
import { Button } from './controls';
import { Message } from './message';

interface Props {
  title: string;
  /** Closes the dialog if it succeeds. A failure is shown in the dialog, which stays. */
  submit?: Action;
  children: ComponentChildren;
}

export function Dialog({ title, submit, children }: Props): VNode {
  const id = useId();
  const element = useRef<HTMLDialogElement>(null);
  const failure = useSignal<Notice | null>(null);
  const isBusy = useSignal(false);
  useLayoutEffect(() => element.current?.showModal(), []);

  const close = (): void => element.current?.close();
  const perform = async (action: Action | undefined): Promise<void> => {
    isBusy.value = true;
    failure.value = null;
    try {
      await action?.run();
      close();
    } catch (thrown) {
      if (element.current?.open) failure.value = noticeOf(thrown);
      else notify(noticeOf(thrown));
    }
    isBusy.value = false;
  };
  const remedy = failure.value?.action;

  return (
    <dialog ref={element} aria-labelledby={id} onClose={() => (dialog.value = null)}>
      <form
        // A remedy is for what was asked, not for what the fields say since.
        onInput={() => (failure.value = null)}
        onSubmit={(event) => {
          event.preventDefault();
          if (!isBusy.value) void perform(submit);
        }}
      >
        <h2 id={id}>{title}</h2>
        {children}
        {failure.value && (
          <Message
            {...failure.value}
            action={remedy && { ...remedy, run: () => perform(remedy) }}
          />
        )}
        <footer>
          {isBusy.value && <progress aria-label="Working" />}
          <Button label={submit ? 'Cancel' : 'Close'} run={close} />
          {submit && <button class="button primary">{submit.label}</button>}
        </footer>
      </form>
    </dialog>
  );
}
