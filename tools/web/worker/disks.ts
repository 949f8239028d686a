/** The jobs on disks and their files. */
import {
  imageOf,
  type Change,
  type Finding,
  type Image,
  type Made,
  type NamedBlob,
  type Sector,
} from '../model';
import { acquire, call, cutUp, textOf, using } from './core';
import { changed, describe, handleOf, imageOfBytes, load } from './images';

function packed(positions: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(positions).buffer);
}

export async function survey(image: Image): Promise<Sector[]> {
  return call<{ sectors: Sector[] }>('survey', await handleOf(image)).sectors;
}

export async function show(
  image: Image,
  position: number,
): Promise<{ text: string; findings: Finding[] }> {
  const reply = call('show', await handleOf(image), position, image.charset !== '');
  return { text: textOf(reply), findings: reply.findings };
}

export async function extract(
  image: Image,
  positions: number[],
): Promise<{ files: (NamedBlob & { date: string })[]; findings: Finding[] }> {
  const { files, bytes, findings } = call<{
    files: { path: string; date: string; size: number }[];
  }>('extract', await handleOf(image), packed(positions));
  return { files: cutUp(files, bytes), findings };
}

async function apply(handle: number, change: Change, force: boolean): Promise<Finding[]> {
  switch (change.verb) {
    case 'put':
      return call('put', handle, await load(change.files), change.form, force).findings;
    case 'rename':
      return call('rename', handle, change.position, change.name, force).findings;
    case 'remove':
      return call('remove', handle, packed(change.positions), force).findings;
    case 'label':
      return call('set_label', handle, change.label).findings;
    case 'repair':
      return call('repair', handle).findings;
  }
}

export async function edit(image: Image, change: Change, force: boolean): Promise<Made> {
  const access = change.verb === 'repair' ? 'repair' : 'write';
  return changed(image, access, (handle) => apply(handle, change, force));
}

export async function format(
  name: string,
  type: string,
  label: string,
  system: Image | null,
): Promise<Made> {
  return using(acquire('format', name, type), 'close', async (handle) => {
    const findings = system ? call('copy_system', handle, await handleOf(system)).findings : [];
    if (label !== '') call('set_label', handle, label);
    const image = imageOfBytes(name, call('store', handle).bytes);
    // A blank disk may not tell its type, and must then carry it along.
    const detected = await describe(image);
    const { volume } = detected.description;
    const tells = volume?.type === type && volume.doubt === null;
    return {
      version: tells ? detected : await describe(imageOf(name, image.parts, { type })),
      findings,
    };
  });
}

export async function convert(
  image: Image,
  name: string,
): Promise<{ blob: Blob; findings: Finding[] }> {
  const { bytes, findings } = call('convert', await handleOf(image), name);
  return { blob: new Blob([bytes]), findings };
}
