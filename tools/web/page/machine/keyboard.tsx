/** The two ways of typing on the machine: the host's keyboard, and buttons. */
import { signal } from '@preact/signals';
import type { TargetedEvent, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { MachineType } from '../../model';
import { helper, moveKey, strike, type Running } from '../state/machine';
import { attempt } from '../state/shell';
import { capsOf, keyOfCharacter, keyOfEvent } from './keys';

/** The Ctrl button holds for one key. It also gives those that a browser keeps, such as Ctrl-W. */
const isControlLatched = signal(false);

/** By where they are on the host's keyboard, as Shift may have moved before they come up. */
const held = new Map<string, number>();

function release(code: string): void {
  const key = held.get(code);
  if (key !== undefined) moveKey(key, false);
  held.delete(code);
}

function releaseAll(): void {
  [...held.keys()].forEach(release);
}

/** A text field lies unseen over the screen: it brings up a phone's keyboard, and takes dead keys. */
export function KeyCatcher({ machine }: { machine: Running }): VNode {
  const { type } = machine;
  const element = useRef<HTMLTextAreaElement>(null);
  useEffect(() => {
    if (!matchMedia('(pointer: coarse)').matches) element.current?.focus({ preventScroll: true });
    return releaseAll;
  }, [machine]);

  const press = (event: KeyboardEvent): void => {
    const key = keyOfEvent(event, type, isControlLatched.value);
    if (key === undefined) return;
    event.preventDefault();
    isControlLatched.value = false;
    if (held.get(event.code) !== key) release(event.code);
    held.set(event.code, key);
    moveKey(key, true);
  };
  const takeText = (event: TargetedEvent<HTMLTextAreaElement>): void => {
    if (event instanceof InputEvent && event.isComposing) return;
    for (const character of event.currentTarget.value) {
      strike(keyOfCharacter(character, type, isControlLatched.value));
      isControlLatched.value = false;
    }
    event.currentTarget.value = '';
  };
  const paste = (event: ClipboardEvent): void => {
    event.preventDefault();
    const text = event.clipboardData?.getData('text/plain') ?? '';
    attempt(() => helper.ask('paste', text));
  };

  return (
    <textarea
      ref={element}
      aria-label="The machine’s keyboard. Shift and Tab leaves it."
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      onKeyDown={press}
      onKeyUp={({ code }) => release(code)}
      onBlur={releaseAll}
      onInput={takeText}
      onCompositionEnd={takeText}
      onPaste={paste}
    />
  );
}

/** It is down for as long as it is held, and leaves the focus with the screen. */
function KeyButton({ cap, code }: { cap: string; code: number }): VNode {
  return (
    <button
      class="key"
      onPointerDown={({ currentTarget, pointerId }) => {
        currentTarget.setPointerCapture(pointerId);
        moveKey(code, true);
      }}
      onLostPointerCapture={() => moveKey(code, false)}
      onClick={({ detail }) => {
        if (detail === 0) strike(code);
      }}
    >
      {cap}
    </button>
  );
}

export function keepFocus(event: MouseEvent): void {
  event.preventDefault();
}

export function KeyButtons({ type }: { type: MachineType }): VNode {
  return (
    <div class="keys" role="group" aria-label="Special keys" onMouseDown={keepFocus}>
      {capsOf(type).map((group, at) => (
        <div key={at}>
          {at === 0 && (
            <button
              class="key"
              aria-pressed={isControlLatched.value}
              onClick={() => (isControlLatched.value = !isControlLatched.value)}
            >
              Ctrl
            </button>
          )}
          {group.map(({ cap, key }) => (
            <KeyButton key={cap} cap={cap} code={key} />
          ))}
        </div>
      ))}
    </div>
  );
}
