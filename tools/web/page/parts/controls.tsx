/** Buttons and fields, as all views have them. */
import type { Signal } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { NamedBlob } from '../../model';
import { attempt, tables } from '../state/shell';
import { Icon, type IconName } from './icon';

interface ButtonProps {
  label: string;
  icon?: IconName;
  /** An "icon" button shows its label only as a tip. */
  look?: 'primary' | 'quiet' | 'icon';
  disabled?: boolean;
  pressed?: boolean;
  /** May fail; the user is then told. */
  run: () => unknown;
}

export function Button({ label, icon, look, disabled, pressed, run }: ButtonProps): VNode {
  const isBare = look === 'icon';
  return (
    <button
      type="button"
      class={`button ${isBare ? 'quiet bare' : (look ?? '')}`}
      title={isBare ? label : undefined}
      aria-label={isBare ? label : undefined}
      aria-pressed={pressed}
      disabled={disabled}
      onClick={() => attempt(run)}
    >
      {icon && <Icon name={icon} />}
      {!isBare && label}
    </button>
  );
}

/** Lets the user choose files; none, if the user thinks better of it. */
export function pickFiles(multiple = true): Promise<NamedBlob[]> {
  const input = Object.assign(document.createElement('input'), { type: 'file', multiple });
  input.click();
  return new Promise((resolve) => {
    input.onchange = input.oncancel = () =>
      resolve([...(input.files ?? [])].map((blob) => ({ path: blob.name, blob })));
  });
}

interface FieldProps {
  label: string;
  value: string;
  set: (value: string) => unknown;
  hint?: string | null | undefined;
}

function Field(props: FieldProps & { control: (id: string) => VNode }): VNode {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{props.label}</label>
      {props.control(id)}
      {props.hint && <small>{props.hint}</small>}
    </div>
  );
}

export function TextField(props: FieldProps & { required?: boolean }): VNode {
  const control = (id: string): VNode => (
    <input
      id={id}
      value={props.value}
      required={props.required}
      autocomplete="off"
      autocapitalize="off"
      spellcheck={false}
      onInput={(event) => props.set(event.currentTarget.value)}
    />
  );
  return <Field {...props} control={control} />;
}

export function Select(props: FieldProps & { children: ComponentChildren }): VNode {
  const control = (id: string): VNode => (
    <select
      id={id}
      value={props.value}
      onChange={({ currentTarget: { value } }) => attempt(() => props.set(value))}
    >
      {props.children}
    </select>
  );
  return <Field {...props} control={control} />;
}

/** For a field that edits a signal. */
export function bound(signal: Signal<string>): Pick<FieldProps, 'value' | 'set'> {
  return { value: signal.value, set: (value) => (signal.value = value) };
}

export function Check({ label, signal }: { label: string; signal: Signal<boolean> }): VNode {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={signal.value}
        onChange={() => (signal.value = !signal.value)}
      />
      {label}
    </label>
  );
}

/** The built-in types of disk, for a Select. */
export function TypeOptions(): VNode {
  const { types } = tables.value;
  return (
    <>
      {[...new Set(types.map(({ family }) => family))].map((family) => (
        <optgroup key={family} label={family}>
          {types
            .filter((type) => type.family === family)
            .map(({ name }) => (
              <option key={name}>{name}</option>
            ))}
        </optgroup>
      ))}
    </>
  );
}
