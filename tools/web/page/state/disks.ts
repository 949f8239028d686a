/** The open disks. Each is a row of versions, so any change can be undone. */
import { computed, signal } from '@preact/signals';
import {
  Failure,
  imageOf,
  type Change,
  type NamedBlob,
  type Reading,
  type Version,
} from '../../model';
import { count } from '../parts/words';
import { library } from './helper';
import { addRoms } from './roms';
import { notify, Refusal, report, view, type Action } from './shell';

const MOST_UNDOS = 30;

export interface Disk extends Version {
  id: number;
  earlier: Version[];
  /** The file that the user has a copy of, if any. */
  saved: Blob | null;
}

export const disks = signal<Disk[]>([]);
export const chosenId = signal<number | null>(null);
export const chosenDisk = computed(() => findDisk(chosenId.value) ?? disks.value[0]);

let lastId = 0;

export function findDisk(id: number | null | undefined): Disk | undefined {
  return disks.value.find((disk) => disk.id === id);
}

function fileOf({ image }: Version): Blob | null {
  return image.parts[0]?.blob ?? null;
}

export function isUnsaved(disk: Disk): boolean {
  return disk.saved !== fileOf(disk);
}

function update(id: number, change: (disk: Disk) => Partial<Disk>): void {
  disks.value = disks.value.map((disk) => (disk.id === id ? { ...disk, ...change(disk) } : disk));
}

export function addDisk(version: Version, isSaved: boolean): Disk {
  const disk = { ...version, id: ++lastId, earlier: [], saved: isSaved ? fileOf(version) : null };
  disks.value = [...disks.value, disk];
  return disk;
}

export function closeDisk({ id }: Disk): void {
  disks.value = disks.value.filter((disk) => disk.id !== id);
}

export function markSaved(disk: Disk): void {
  update(disk.id, () => ({ saved: fileOf(disk) }));
}

/** Makes a version the next of the disk that it was made from. False if that has moved on. */
export function succeed(fromKey: string, version: Version): boolean {
  const disk = disks.value.find(({ image }) => image.key === fromKey);
  if (disk === undefined) return false;
  update(disk.id, ({ image, description, earlier }) => ({
    ...version,
    earlier: [...earlier, { image, description }].slice(-MOST_UNDOS),
  }));
  return true;
}

export function undo({ id }: Disk): void {
  update(id, ({ earlier }) => ({ ...earlier.at(-1), earlier: earlier.slice(0, -1) }));
}

/** Reads the same bytes in another way. */
export async function readAs(disk: Disk, reading: Partial<Reading>): Promise<void> {
  const image = imageOf(disk.image.name, disk.image.parts, { ...disk.image, ...reading });
  const { description } = await library.ask('describe', image);
  update(disk.id, (now) => (now.image.key === disk.image.key ? { image, description } : {}));
}

export async function openFiles(files: NamedBlob[]): Promise<Disk[]> {
  const { versions, roms, failures, others } = await library.ask('takeIn', files);
  const opened = versions.map((version) => addDisk(version, true));
  if (opened[0] !== undefined) chosenId.value = opened[0].id;
  if (opened.length > 0 && view.value === 'colours') view.value = 'disks';
  if (roms.length > 0) {
    addRoms(roms);
    notify({ tone: 'good', text: `Added ${count(roms.length, 'ROM dump')} to the machines.` });
  }
  if (others.length > 0) {
    const text = `Passed over ${count(others.length, 'file')}: neither disk nor known ROM dump.`;
    notify({ tone: 'warning', text, details: others });
  }
  const [first, ...more] = failures;
  if (first !== undefined) notify({ tone: 'bad', text: first, details: more });
  return opened;
}

async function editCopy(disk: Disk, change: Change, done: string): Promise<void> {
  const { version, findings } = await library.ask('writableCopy', disk.image);
  const copy = addDisk(version, false);
  chosenId.value = copy.id;
  if (findings.length > 0) report(`Copied to ${copy.image.name}.`, findings);
  await editDisk(copy, change, done);
}

function remedyFor(failure: Failure, disk: Disk, change: Change, done: string): Action | null {
  const insist = (): Promise<void> => editDisk(disk, change, done, true);
  switch (failure.wayOut) {
    case 'replace':
      return { label: 'Replace', run: insist };
    case 'insist':
      return { label: 'Go ahead all the same', run: insist };
    case 'convert':
      return { label: 'Change a copy', run: () => editCopy(disk, change, done) };
    case 'repair':
      return { label: 'Repair it', run: () => editDisk(disk, { verb: 'repair' }, 'Repaired.') };
    default:
      return null;
  }
}

/** All or nothing. `done` is what to tell the user afterwards. */
export async function editDisk(
  disk: Disk,
  change: Change,
  done: string,
  force = false,
): Promise<void> {
  const { version, findings } = await library
    .ask('edit', disk.image, change, force)
    .catch((thrown: unknown) => {
      const failure = Failure.of(thrown);
      throw new Refusal(failure, force ? null : remedyFor(failure, disk, change, done));
    });
  if (!succeed(disk.image.key, version)) {
    throw new Failure(`${disk.image.name}: the disk has changed meanwhile; try again`);
  }
  report(done, findings);
}
