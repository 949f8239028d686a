/** Two disks of our own, for a visitor who has none. demo/ has their source. */
import commands from 'built/commands.dsk.gz';
import demo from 'built/demo.dsk.gz';
import type { Bytes } from '../../model';
import { commandsOf, tick } from './chips';
import { findDisk, openFiles, type Disk } from './disks';
import { boot } from './machine';

const ids = new Map<string, number | undefined>();

async function open(path: string, bytes: Bytes): Promise<Disk | undefined> {
  const disk = findDisk(ids.get(path)) ?? (await openFiles([{ path, blob: new Blob([bytes]) }]))[0];
  ids.set(path, disk?.id);
  return disk;
}

export async function bootDemo(): Promise<void> {
  await boot(await open('demo.dsk.gz', demo));
}

export async function openDemoCommands(): Promise<void> {
  const disk = await open('commands.dsk.gz', commands);
  if (disk)
    tick(
      commandsOf(disk).map(({ id }) => id),
      true,
    );
}
