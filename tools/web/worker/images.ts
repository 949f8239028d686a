/** Images in the module: opening them, keeping the latest open, and making new ones. */
import {
  imageOf,
  stem,
  type Bytes,
  type Description,
  type Image,
  type Made,
  type NamedBlob,
  type Reading,
  type Version,
} from '../model';
import { acquire, call, using, type NamedBytes } from './core';

const MOST_OPEN = 8;

/** Handles by key, the least recently used first. They are only read. */
const open = new Map<string, number>();

export function forgetImages(): void {
  open.clear();
}

export async function load(files: NamedBlob[]): Promise<NamedBytes[]> {
  return Promise.all(
    files.map(async ({ path, blob }) => ({
      path,
      bytes: new Uint8Array(await blob.arrayBuffer()),
    })),
  );
}

async function openAnew({ parts, type, charset }: Image, access: string): Promise<number> {
  return acquire('open', await load(parts), type, charset, access);
}

/** The handle is good until several other images have been asked for. */
export async function handleOf(image: Image): Promise<number> {
  const handle = open.get(image.key) ?? (await openAnew(image, 'read'));
  open.delete(image.key);
  open.set(image.key, handle);
  for (const [key, old] of [...open].slice(0, -MOST_OPEN)) {
    open.delete(key);
    call('close', old);
  }
  return handle;
}

export async function describe(image: Image): Promise<Version> {
  return { image, description: call<Description>('describe', await handleOf(image)) };
}

export function imageOfBytes(name: string, bytes: Bytes, reading?: Reading): Image {
  return imageOf(name, [{ path: name, blob: new Blob([bytes]) }], reading);
}

/** The image with one change. It is opened anew, and so passes every guard that the programs' do. */
export async function changed(
  image: Image,
  access: 'write' | 'repair' | 'sectors',
  change: (handle: number) => Made['findings'] | Promise<Made['findings']>,
): Promise<Made> {
  return using(await openAnew(image, access), 'close', async (handle) => {
    const findings = await change(handle);
    const { bytes } = call('store', handle);
    return { version: await describe(imageOfBytes(image.name, bytes, image)), findings };
  });
}

/** A copy that can be changed, in the container that loses least. */
export async function writableCopy(image: Image): Promise<Made> {
  const name = `${stem(image.name)}${image.name.endsWith('.imd') ? '-copy' : ''}.imd`;
  const { bytes, findings } = call('convert', await handleOf(image), name);
  return { version: await describe(imageOfBytes(name, bytes, image)), findings };
}
