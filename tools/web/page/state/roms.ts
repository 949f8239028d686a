/** The user's ROM dumps. */
import { signal } from '@preact/signals';
import type { Rom } from '../../model';
import { notify } from './shell';
import { recall, remember } from './storage';

type Stored = Omit<Rom, 'bytes'> & { base64: string };

function toStored({ path, dumps, bytes }: Rom): Stored {
  return { path, dumps, base64: btoa(Array.from(bytes, (b) => String.fromCharCode(b)).join('')) };
}

function fromStored({ path, dumps, base64 }: Stored): Rom {
  return { path, dumps: [...dumps], bytes: Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)) };
}

function recallRoms(): Rom[] {
  try {
    return (JSON.parse(recall('roms') ?? '[]') as Stored[]).map(fromStored);
  } catch {
    return [];
  }
}

export const roms = signal(recallRoms());
/** If not, built-in firmware runs, as it does for a machine that has no dumps. */
export const usesRoms = signal(true);

function keep(kept: Rom[]): void {
  roms.value = kept;
  if (!remember('roms', JSON.stringify(kept.map(toStored)))) {
    notify({ tone: 'warning', text: 'This browser will forget the ROM dumps with the page.' });
  }
}

export function addRoms(added: Rom[]): void {
  const byContent = new Map(
    [...roms.value, ...added].map((rom) => [JSON.stringify(rom.dumps), rom]),
  );
  keep([...byContent.values()]);
}

export function removeRom(rom: Rom): void {
  keep(roms.value.filter((other) => other !== rom));
}
