/** From the host's keys to those of emu/system.h: a character, a control code or a special key. */
import type { MachineType } from '../../model';

const FIRST_SPECIAL_KEY = 0x110000;
const SPECIAL_KEYS = [
  { name: 'ArrowUp', cap: '↑' },
  { name: 'ArrowDown', cap: '↓' },
  { name: 'ArrowLeft', cap: '←' },
  { name: 'ArrowRight', cap: '→' },
  { name: 'Home', cap: 'Home' },
  { name: 'Backspace', cap: 'Rub out' },
  ...['F1', 'F2', 'F3', 'F4', 'F5', 'F6', 'F7', 'F8'].map((name) => ({ name, cap: name })),
].map((special, at) => ({ ...special, key: FIRST_SPECIAL_KEY + at }));

const RETURN = 0x0d;
const ESCAPE = 0x1b;
const CONTROL_BITS = 0x1f;
const NAMED_KEYS: Record<string, number> = {
  Enter: RETURN,
  Tab: 0x09,
  Escape: ESCAPE,
  Delete: 0x7f,
};

/** By a keyboard's character set: its own letters, and what a neighbour's keys stand for. */
const LETTERS: Record<string, { own: string; kin: Record<string, string> }> = {
  se: { own: 'åäöéüÅÄÖÉÜ', kin: { æ: 'ä', ø: 'ö', Æ: 'Ä', Ø: 'Ö' } },
  no: { own: 'æøåÆØÅ', kin: { ä: 'æ', ö: 'ø', Ä: 'Æ', Ö: 'Ø' } },
  de: { own: 'äöüßÄÖÜ', kin: { æ: 'ä', ø: 'ö', Æ: 'Ä', Ø: 'Ö' } },
};

/** Keys with a name of their own, by the letter whose control code they give. */
const OWN_CAPS: Record<string, Record<string, string>> = {
  kontiki: { BRYT: 'C', ANGRE: 'Z', HJELP: 'J', UTVID: 'E' },
};

interface Cap {
  cap: string;
  key: number;
}

export function keyOfCharacter(character: string, type: MachineType, withControl = false): number {
  if (withControl && /^[@-_a-z]$/.test(character)) return character.charCodeAt(0) & CONTROL_BITS;
  return (LETTERS[type.keyboard]?.kin[character] ?? character).codePointAt(0) ?? 0;
}

function keyOfName(name: string, type: MachineType): number | undefined {
  const special = SPECIAL_KEYS.find((known) => known.name === name)?.key;
  return special !== undefined && type.special_keys.includes(special) ? special : NAMED_KEYS[name];
}

/** Undefined for what is left to the browser: its shortcuts, pasting, and the way out. */
export function keyOfEvent(
  event: KeyboardEvent,
  type: MachineType,
  isControlLatched: boolean,
): number | undefined {
  const { key, altKey, shiftKey } = event;
  // AltGr, which gives brackets on Nordic keyboards, comes as Ctrl and Alt.
  const withControl = event.ctrlKey && !altKey;
  const isBrowsers =
    event.metaKey || (key === 'Tab' && shiftKey) || (withControl && !/^[@-UW-_a-uw-z]$/.test(key));
  if (isBrowsers || event.isComposing) return undefined;
  if (key.length > 1) return altKey ? undefined : keyOfName(key, type);
  return keyOfCharacter(key, type, withControl || isControlLatched);
}

/** The keys that get buttons, in groups. */
export function capsOf(type: MachineType): Cap[][] {
  const control = Object.entries(OWN_CAPS[type.name] ?? { 'Ctrl-C': 'C' }).map(([cap, letter]) => ({
    cap,
    key: keyOfCharacter(letter, type, true),
  }));
  const letters = Array.from(LETTERS[type.keyboard]?.own ?? '', (cap) => ({
    cap,
    key: keyOfCharacter(cap, type),
  }));
  return [
    [{ cap: 'Esc', key: ESCAPE }, ...control, { cap: 'Return', key: RETURN }],
    SPECIAL_KEYS.filter(({ key }) => type.special_keys.includes(key)),
    letters,
  ].filter((group) => group.length > 0);
}
