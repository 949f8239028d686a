/** The machine: what is in it, and the loop that runs it by the host's clock. */
import { batch, signal } from '@preact/signals';
import { Failure, FRAMES_A_SECOND, type MachineType, type Setup } from '../../model';
import type { Moment, Write } from '../../worker/machine';
import { epromSet, hru2 } from './chips';
import { addDisk, disks, findDisk, succeed, type Disk } from './disks';
import { Helper } from './helper';
import { roms, usesRoms } from './roms';
import { attempt, notify, tables, view } from './shell';
import { play } from './speaker';

const MOST_DRIVES = 4;
const FRAME_MILLISECONDS = 1000 / FRAMES_A_SECOND;
/** More than this, as in a hidden tab, is not caught up with. */
const MOST_FRAMES_AT_ONCE = 12;
const METER_MILLISECONDS = 1000;

export interface Running {
  type: MachineType;
  firmware: string;
}

/** A machine's name, or '' for whichever suits. */
export const choice = signal('');
/** The id of the disk in each drive. */
export const drives = signal<(number | null)[]>(Array<null>(MOST_DRIVES).fill(null));
export const usesEproms = signal(false);

export const running = signal<Running | null>(null);
export const picture = signal<ImageData | null>(null);
export const trouble = signal<string | null>(null);
export const advice = signal<string | null>(null);
export const isPaused = signal(false);
export const isFast = signal(false);
export const isPasting = signal(false);
export const isDriveBusy = signal(false);
export const hasPendingWrites = signal(false);
/** As a multiple of the true one. */
export const speed = signal(1);

export const helper = new Helper();

/** The keys of the images that the worker's drives hold. */
let heldKeys: (string | undefined)[] = [];
/** Switching on, switching off and the loop's turns must not interleave. */
let queue = Promise.resolve();

function inTurn(work: () => Promise<void>): Promise<void> {
  const turn = queue.then(work);
  queue = turn.catch(() => undefined);
  return turn;
}

export function findType(name: string): MachineType | undefined {
  return tables.value.machines.find((type) => type.name === name);
}

export function setupOf(machine: string, ids: (number | null)[], withEproms: boolean): Setup {
  return {
    machine,
    drives: ids.slice(0, findType(machine)?.drives).map((id) => findDisk(id)?.image ?? null),
    roms: usesRoms.value ? roms.value : [],
    eproms: withEproms ? epromSet.value.chips : [],
    hru2: hru2.value?.bytes ?? null,
  };
}

export function currentSetup(): Setup {
  return setupOf(choice.value, drives.value, usesEproms.value);
}

/** A disk is in one drive at a time. */
export function insert(unit: number, id: number | null): void {
  drives.value = drives.value.map((held, at) => (at === unit ? id : held === id ? null : held));
}

/** Writes that cannot become the disk's next version become a disk of their own. */
function keepWrite({ unit, from, version }: Write): void {
  heldKeys[unit] = version.image.key;
  const disk = disks.value.find(({ image }) => image.key === from);
  if (disk?.image.name === version.image.name) {
    succeed(from, version);
    return;
  }
  const copy = addDisk(version, false);
  if (disk !== undefined && drives.value[unit] === disk.id) insert(unit, copy.id);
  notify({ tone: 'warning', text: `What the machine wrote is in a copy, ${copy.image.name}.` });
}

async function collectWrites(): Promise<void> {
  try {
    (await helper.ask('takeWrites')).forEach(keepWrite);
  } catch (thrown) {
    const text = `What the machine wrote could not be kept: ${Failure.of(thrown).message}`;
    notify({ tone: 'bad', text });
  }
  hasPendingWrites.value = false;
}

/** Follows the user's choice of disks, and the user's changes to them. */
async function changeDisks(type: MachineType): Promise<void> {
  for (let unit = 0; unit < type.drives; unit++) {
    if (findDisk(drives.value[unit])?.image.key === heldKeys[unit]) continue;
    await collectWrites();
    const image = findDisk(drives.value[unit])?.image;
    heldKeys[unit] = image?.key;
    await helper.ask('changeDisk', unit, image ?? null).catch((thrown: unknown) => {
      insert(unit, null);
      notify({ tone: 'bad', text: Failure.of(thrown).message });
    });
  }
}

function show(moment: Moment, { width, height }: MachineType): void {
  play(moment.sound);
  batch(() => {
    if (moment.pixels.length > 0) {
      picture.value = new ImageData(new Uint8ClampedArray(moment.pixels.buffer), width, height);
    }
    trouble.value = moment.trouble;
    advice.value = moment.advice;
    isPasting.value = moment.untyped > 0;
    isDriveBusy.value = !moment.areDrivesAtRest && moment.accesses > 0;
    hasPendingWrites.value = moment.written.length > 0;
  });
}

async function keepTime(machine: Running): Promise<void> {
  let clock = performance.now();
  let meter = { clock, seconds: 0 };
  const turn = async (): Promise<void> => {
    if (running.value !== machine) return;
    await changeDisks(machine.type);
    const due = Math.floor((performance.now() - clock) / FRAME_MILLISECONDS);
    clock += due * FRAME_MILLISECONDS;
    if (isPaused.value) return;
    const frames = isFast.value ? 'full speed' : Math.min(due, MOST_FRAMES_AT_ONCE);
    const moment = await helper.ask('advance', frames);
    show(moment, machine.type);
    if (moment.written.length > 0 && moment.areDrivesAtRest) await collectWrites();
    if (clock - meter.clock >= METER_MILLISECONDS) {
      speed.value = ((moment.seconds - meter.seconds) * 1000) / (clock - meter.clock);
      meter = { clock, seconds: moment.seconds };
    }
  };
  while (running.value === machine) {
    await inTurn(turn);
    if (isPaused.value || !isFast.value) {
      const wait = Math.ceil(clock + FRAME_MILLISECONDS - performance.now());
      await new Promise((resolve) => setTimeout(resolve, wait));
    }
  }
}

function goDark(failure: Failure | null): void {
  batch(() => {
    running.value = picture.value = null;
    isPaused.value = isFast.value = isPasting.value = isDriveBusy.value = false;
    trouble.value = failure?.message ?? null;
    advice.value = failure?.wayOut === 'machine' ? 'choose a machine to try' : null;
    if (failure?.wayOut === 'roms') advice.value = 'add your dumps of its ROMs';
  });
}

async function powerDown(): Promise<void> {
  await collectWrites();
  await helper.ask('switchOff');
  goDark(null);
}

export function switchOff(): Promise<void> {
  return inTurn(powerDown);
}

async function powerUp(): Promise<void> {
  await powerDown();
  const setup = currentSetup();
  heldKeys = setup.drives.map((image) => image?.key);
  const { machine, firmware } = await helper.ask('switchOn', setup);
  const type = findType(machine);
  if (type === undefined) throw new Failure(`no machine '${machine}'`);
  running.value = { type, firmware };
  keepTime(running.value).catch((thrown: unknown) => goDark(Failure.of(thrown)));
}

export async function switchOn(): Promise<void> {
  view.value = 'machine';
  await inTurn(powerUp).catch((thrown: unknown) => goDark(Failure.of(thrown)));
}

/** One click: with nothing else in the machine, and on whichever suits. */
export async function boot(disk: Disk | undefined, withEproms = false): Promise<void> {
  await switchOff();
  choice.value = '';
  drives.value = drives.value.map((_, unit) => (unit === 0 && disk ? disk.id : null));
  usesEproms.value = withEproms;
  await switchOn();
}

export function moveKey(key: number, isDown: boolean): void {
  attempt(() => helper.ask('moveKey', key, isDown));
}

export function strike(key: number): void {
  moveKey(key, true);
  moveKey(key, false);
}
