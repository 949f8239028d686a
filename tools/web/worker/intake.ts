/** Sorting what the user has dropped into disks, ROM dumps and the rest. */
import { baseName, Failure, imageOf, type NamedBlob, type Rom, type Version } from '../model';
import { call, tell } from './core';
import { describe } from './images';
import { Unpacker } from './packing';

const LARGEST_ROM_FILE = 256 * 1024;

export interface Intake {
  versions: Version[];
  roms: Rom[];
  failures: string[];
  /** Members of archives that are neither. */
  others: string[];
}

type Group<File> = [File, ...File[]];

/** The tracks of a capture go together, and every other file by itself. */
function group<File extends NamedBlob>(files: File[]): Group<File>[] {
  const isSameSet = (left: File, right: File): boolean =>
    call<{ same: boolean }>('same_set', left.path, right.path).same;
  const groups: Group<File>[] = [];
  for (const file of files.toSorted((left, right) => (left.path < right.path ? -1 : 1))) {
    const set = isSameSet(file, file) && groups.find(([first]) => isSameSet(first, file));
    if (set) set.push(file);
    else groups.push([file]);
  }
  return groups;
}

async function asRom({ path, blob }: NamedBlob): Promise<Rom | null> {
  if (blob.size > LARGEST_ROM_FILE) return null;
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const { dumps } = call<Pick<Rom, 'dumps'>>('identify', bytes);
  return dumps.length > 0 ? { path: baseName(path), bytes, dumps } : null;
}

async function sort(files: Group<Unpacker['files'][0]>, intake: Intake): Promise<void> {
  const [first] = files;
  if (first.isMember && first.blob.size === 0) return;
  const parts = files.map(({ path, blob }) => ({ path: baseName(path), blob }));
  const rom = await asRom(first);
  const version = await describe(imageOf(baseName(first.path), parts));
  const { volume, geometry, ambiguous } = version.description;
  // A disk may hold a copy of a ROM.
  const isDisk = volume !== null || geometry !== null || ambiguous;
  if (rom !== null && !isDisk) intake.roms.push(rom);
  else if (isDisk || !first.isMember) intake.versions.push(version);
  else intake.others.push(first.path);
}

export async function takeIn(dropped: NamedBlob[]): Promise<Intake> {
  const unpacker = new Unpacker();
  for (const file of dropped) await unpacker.take(file);
  const intake: Intake = { versions: [], roms: [], failures: unpacker.failures, others: [] };
  const groups = group(unpacker.files);
  for (const [done, files] of groups.entries()) {
    tell({ what: `opening ${baseName(files[0].path)}`, done, total: groups.length });
    await sort(files, intake).catch((thrown: unknown) => {
      intake.failures.push(Failure.of(thrown).message);
    });
  }
  return intake;
}
