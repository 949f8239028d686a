/** The dialogs that make and change disks. */
import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { stem, type Entry, type Form, type NamedBlob } from '../../model';
import { bound, Select, TextField, TypeOptions } from '../parts/controls';
import { Dialog } from '../parts/dialog';
import { count } from '../parts/words';
import { addDisk, chosenId, closeDisk, disks, editDisk, findDisk, type Disk } from '../state/disks';
import { library } from '../state/helper';
import { dialog, report, tables } from '../state/shell';
import { ContainerOptions } from './download';

const FORMS: Record<Form, { label: string; hint: string }> = {
  bytes: { label: 'As they are', hint: 'Byte for byte.' },
  text: { label: 'As text', hint: 'With the system’s line ends and national letters.' },
  program: { label: 'As programs', hint: 'Intel HEX or S-records become the system’s executable.' },
};

export function NewDiskDialog(): VNode {
  const { types } = tables.value;
  const type = useSignal(types[0]?.name ?? '');
  const name = useSignal('new');
  const extension = useSignal('dsk');
  const label = useSignal('');
  const system = useSignal('');
  const systems = disks.value.filter(({ description }) => description.volume?.bootable);

  const run = async (): Promise<void> => {
    const path = `${name.value}.${extension.value}`;
    const from = findDisk(Number(system.value))?.image ?? null;
    const { version, findings } = await library.ask('format', path, type.value, label.value, from);
    chosenId.value = addDisk(version, false).id;
    report(`Made ${path}.`, findings);
  };
  return (
    <Dialog title="New disk" submit={{ label: 'Make the disk', run }}>
      <Select
        label="Type"
        hint={types.find((known) => known.name === type.value)?.description}
        {...bound(type)}
      >
        <TypeOptions />
      </Select>
      <TextField label="Name" required {...bound(name)} />
      <Select label="Container" {...bound(extension)}>
        <ContainerOptions />
      </Select>
      <TextField label="Label" hint="Optional. CP/M 2.2 disks have none." {...bound(label)} />
      {systems.length > 0 && (
        <Select label="System" {...bound(system)}>
          <option value="">None: a data disk</option>
          {systems.map(({ id, image }) => (
            <option key={id} value={id}>
              Bootable, from {image.name}
            </option>
          ))}
        </Select>
      )}
    </Dialog>
  );
}

function AddDialog({ disk, files }: { disk: Disk; files: NamedBlob[] }): VNode {
  const form = useSignal<Form>('bytes');
  const typed = useSignal<Record<number, string>>({});
  // A program gets the system's own extension.
  const named = files.map(({ path, blob }, at) => ({
    path: typed.value[at] ?? (form.value === 'program' ? stem(path) : path),
    blob,
  }));
  const what = count(files.length, 'file');
  const run = (): Promise<void> =>
    editDisk(disk, { verb: 'put', files: named, form: form.value }, `Added ${what}.`);
  return (
    <Dialog title={`Add ${what} to ${disk.image.name}`} submit={{ label: 'Add', run }}>
      <Select
        label="Store them"
        hint={FORMS[form.value].hint}
        value={form.value}
        set={(value) => (form.value = value as Form)}
      >
        {Object.entries(FORMS).map(([value, { label }]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </Select>
      <div class="stack scrolls">
        {files.map(({ path }, at) => (
          <TextField
            key={at}
            label={`Name for ${path}`}
            required
            value={named[at]?.path ?? ''}
            set={(name) => (typed.value = { ...typed.value, [at]: name })}
          />
        ))}
      </div>
    </Dialog>
  );
}

export function askToAdd(disk: Disk, files: NamedBlob[]): void {
  if (files.length > 0) dialog.value = <AddDialog disk={disk} files={files} />;
}

export function RenameDialog({ disk, entry }: { disk: Disk; entry: Entry }): VNode {
  const name = useSignal(entry.name);
  const run = (): Promise<void> =>
    editDisk(disk, { verb: 'rename', position: entry.position, name: name.value }, 'Renamed.');
  return (
    <Dialog title={`Rename ${entry.path}`} submit={{ label: 'Rename', run }}>
      <TextField label="New name" required {...bound(name)} />
    </Dialog>
  );
}

export function LabelDialog({ disk, label }: { disk: Disk; label: string }): VNode {
  const typed = useSignal(label);
  const run = (): Promise<void> =>
    editDisk(disk, { verb: 'label', label: typed.value }, 'Labelled.');
  return (
    <Dialog title={`Label ${disk.image.name}`} submit={{ label: 'Change', run }}>
      <TextField label="Label" {...bound(typed)} />
    </Dialog>
  );
}

export function CloseDialog({ disk }: { disk: Disk }): VNode {
  const submit = { label: 'Close and lose them', run: () => closeDisk(disk) };
  return (
    <Dialog title={`Close ${disk.image.name}?`} submit={submit}>
      <p>It has changes that you have not downloaded.</p>
    </Dialog>
  );
}
