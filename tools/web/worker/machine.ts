/** The one machine that a worker runs. The page keeps its time, by asking for frames. */
import { Failure, type Bytes, type Image, type Setup, type Version } from '../model';
import { acquire, call, textOf, using } from './core';
import { changed, load, writableCopy } from './images';

/** For how much of the guest's time its drives must rest before its writes are whole. */
const REST_SECONDS = 1;
const FULL_SPEED_MILLISECONDS = 30;
const FULL_SPEED_STEP = 10;

interface Status {
  trouble: string | null;
  advice: string | null;
  seconds: number;
  accesses: number;
  untyped: number;
  written: number[];
}

export interface Write {
  unit: number;
  /** The key of the image that the guest wrote on. */
  from: string;
  version: Version;
}

export interface Moment extends Status {
  sound: Bytes;
  /** Empty if the picture has not changed. */
  pixels: Bytes;
  areDrivesAtRest: boolean;
}

export interface Verdict {
  ok: boolean;
  verdict: string;
  advice: string | null;
  output: string;
}

interface Running {
  desk: number;
  drives: (Image | null)[];
  accesses: number;
  lastAccess: number;
}

let running: Running | null = null;

export function forgetMachine(): void {
  running = null;
}

function current(): Running {
  if (running === null) throw new Failure('the machine is switched off');
  return running;
}

async function putIn(desk: number, unit: number, image: Image | null): Promise<void> {
  call('desk_insert', desk, unit, await load(image?.parts ?? []), image?.type ?? '');
}

async function beginDesk({ roms, eproms, hru2 }: Setup): Promise<number> {
  return acquire('desk_begin', roms, await load(eproms), hru2 ?? new Uint8Array());
}

async function fillDrives(desk: number, { drives }: Setup): Promise<void> {
  for (const [unit, image] of drives.entries()) await putIn(desk, unit, image);
}

export async function test(setup: Setup): Promise<Verdict> {
  return using(await beginDesk(setup), 'desk_free', async (desk) => {
    await fillDrives(desk, setup);
    return call<Verdict>('desk_test', desk, setup.machine);
  });
}

export function switchOff(): void {
  if (running !== null) call('desk_free', running.desk);
  running = null;
}

export async function switchOn(setup: Setup): Promise<{ machine: string; firmware: string }> {
  switchOff();
  const desk = await beginDesk(setup);
  running = { desk, drives: setup.drives, accesses: 0, lastAccess: 0 };
  try {
    await fillDrives(desk, setup);
    return call<{ machine: string; firmware: string }>('desk_start', desk, setup.machine);
  } catch (thrown) {
    switchOff();
    throw thrown;
  }
}

/** At full speed it runs for as many frames as fit in a short while, in silence. */
export function advance(frames: number | 'full speed'): Moment {
  const machine = current();
  const isFast = frames === 'full speed';
  const until = performance.now() + FULL_SPEED_MILLISECONDS;
  let status;
  do {
    status = call<Status>('desk_run', machine.desk, isFast ? FULL_SPEED_STEP : frames);
  } while (isFast && performance.now() < until);
  if (status.accesses !== machine.accesses) {
    machine.accesses = status.accesses;
    machine.lastAccess = status.seconds;
  }
  const { bytes, ...rest } = status;
  return {
    ...rest,
    sound: isFast || bytes.every((byte) => byte === 0) ? new Uint8Array() : bytes,
    pixels: call('desk_draw', machine.desk).bytes,
    areDrivesAtRest: status.seconds - machine.lastAccess >= REST_SECONDS,
  };
}

/** An image that cannot be written to gives a copy that can. */
async function withWrites(desk: number, unit: number, image: Image): Promise<Version> {
  const keep = (handle: number): [] => {
    call('desk_keep', desk, unit, handle);
    return [];
  };
  try {
    return (await changed(image, 'sectors', keep)).version;
  } catch (thrown) {
    if (!(thrown instanceof Failure)) throw thrown;
    const copy = await writableCopy(image);
    return (await changed(copy.version.image, 'sectors', keep)).version;
  }
}

export async function takeWrites(): Promise<Write[]> {
  if (running === null) return [];
  const { desk, drives } = running;
  const writes: Write[] = [];
  for (const unit of call<Status>('desk_run', desk, 0).written) {
    const image = drives[unit];
    if (!image) continue;
    const version = await withWrites(desk, unit, image);
    drives[unit] = version.image;
    writes.push({ unit, from: image.key, version });
  }
  return writes;
}

export async function changeDisk(unit: number, image: Image | null): Promise<void> {
  const { desk, drives } = current();
  drives[unit] = null;
  await putIn(desk, unit, image);
  drives[unit] = image;
}

export function moveKey(key: number, isDown: boolean): void {
  if (running !== null) call('desk_move_key', running.desk, key, isDown);
}

export function paste(text: string): void {
  call('desk_paste', current().desk, text);
}

export function reset(): void {
  call('desk_reset', current().desk);
}

export function readScreen(): string {
  return textOf(call('desk_read', current().desk)).replace(/ +$/gm, '').trimEnd();
}
