/** The ways out of the page, for files and for disks. */
import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { baseName, Failure, isDamage, stem, type Entry } from '../../model';
import { bound, Select, TextField } from '../parts/controls';
import { Dialog } from '../parts/dialog';
import { capitalised, count } from '../parts/words';
import { markSaved, type Disk } from '../state/disks';
import { library } from '../state/helper';
import { download, Refusal, report, tables, wordsOf } from '../state/shell';

/** One file as itself, and several as a zip. A folder brings what is in it. */
export async function downloadFiles(disk: Disk, chosen: Entry[]): Promise<void> {
  const folders = chosen.filter(({ kind }) => kind === 'folder');
  const positions = (disk.description.volume?.files ?? [])
    .filter(
      ({ position, path }) =>
        chosen.some((entry) => entry.position === position) ||
        folders.some((folder) => path.startsWith(`${folder.path}/`)),
    )
    .map(({ position }) => position);
  const { files, findings } = await library.ask('extract', disk.image, positions);
  const [first] = files;
  if (first && positions.length === 1) download(baseName(first.path), first.blob);
  else if (first) download(`${stem(disk.image.name)}.zip`, await library.ask('zip', files));
  if (findings.length > 0 || !first) report(`Downloaded ${count(files.length, 'file')}.`, findings);
}

/** For a Select whose value is an extension. */
export function ContainerOptions(): VNode {
  return (
    <>
      {tables.value.containers.flatMap(({ extensions, description }) =>
        extensions.split(' ').map((extension) => (
          <option key={extension} value={extension}>
            .{extension} – {capitalised(description)}
          </option>
        )),
      )}
    </>
  );
}

export function DownloadDialog({ disk }: { disk: Disk }): VNode {
  const { image } = disk;
  const [whole] = image.parts.length === 1 ? image.parts : [];
  const name = useSignal(stem(image.name));
  const extension = useSignal(whole ? '' : 'imd');
  const ownEnding = image.name.slice(stem(image.name).length);

  const save = async (): Promise<void> => {
    if (whole && extension.value === '') {
      download(name.value + ownEnding, whole.blob);
      markSaved(disk);
      return;
    }
    const path = `${name.value}.${extension.value}`;
    const { blob, findings } = await library.ask('convert', image, path);
    const run = (): void => {
      download(path, blob);
      if (findings.length > 0) report(`Downloaded ${path}.`, findings);
    };
    const losses = findings.filter(isDamage);
    if (losses[0]) {
      const more = losses.length > 1 ? `, and ${losses.length - 1} more` : '';
      const failure = new Failure(`${path} cannot hold it all: ${wordsOf(losses[0])}${more}`);
      throw new Refusal(failure, { label: 'Download all the same', run });
    }
    run();
    markSaved(disk);
  };

  return (
    <Dialog title={`Download ${image.name}`} submit={{ label: 'Download', run: save }}>
      <TextField label="Name" required {...bound(name)} />
      <Select label="Container" {...bound(extension)}>
        {whole && <option value="">{ownEnding} – As it is</option>}
        <ContainerOptions />
      </Select>
    </Dialog>
  );
}
