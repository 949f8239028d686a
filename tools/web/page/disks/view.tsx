/** The view of disks: a welcome, or the list of those that are open beside the chosen one. */
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { Button, pickFiles } from '../parts/controls';
import { Icon } from '../parts/icon';
import { count } from '../parts/words';
import { bootDemo } from '../state/demo';
import { chosenDisk, chosenId, disks, isUnsaved, openFiles, type Disk } from '../state/disks';
import { dialog } from '../state/shell';
import { NewDiskDialog } from './dialogs';
import { DiskPanel } from './disk';
import { healthOf } from './health';

export async function chooseAndOpen(): Promise<void> {
  await openFiles(await pickFiles());
}

function askForNewDisk(): void {
  dialog.value = <NewDiskDialog />;
}

function Welcome(): VNode {
  return (
    <section class="welcome">
      <h2>Open, mend and boot your old disks</h2>
      <p class="lead">
        For the Luxor ABC, the EPCUF and other FLEX machines, the Kontiki-100 and the NDR computer.
      </p>
      <div class="target">
        <Icon name="disk" />
        <p>Drop disk images, flux captures, ROM dumps, or zip and gzip files of them</p>
        <div class="row">
          <Button label="Open files" icon="open" look="primary" run={chooseAndOpen} />
          <Button label="New disk" icon="add" run={askForNewDisk} />
          <Button label="Boot the demo" icon="play" run={bootDemo} />
        </div>
      </div>
      <dl class="promises">
        <div>
          <dt>Nothing leaves this computer</dt>
          <dd>The page is one file and makes no request. Save it, and it works offline.</dd>
        </div>
        <div>
          <dt>Your originals stay as they are</dt>
          <dd>You work on a copy, can undo each change, and download the result.</dd>
        </div>
        <div>
          <dt>No settings to guess</dt>
          <dd>nordisk works out the container, the file system and the machine.</dd>
        </div>
      </dl>
    </section>
  );
}

function ListedDisk({ disk }: { disk: Disk }): VNode {
  const { volume } = disk.description;
  const { tone, word } = healthOf(disk.description);
  const isChosen = disk === chosenDisk.value;
  const element = useRef<HTMLLIElement>(null);
  useEffect(() => {
    if (isChosen) element.current?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [isChosen]);
  return (
    <li ref={element}>
      <button aria-current={isChosen} onClick={() => (chosenId.value = disk.id)}>
        <span class={`lamp ${tone}`} role="img" aria-label={word} title={word} />
        <strong>{disk.image.name}</strong>
        <small>
          {volume ? `${volume.type} · ${count(volume.files.length, 'file')}` : word}
          {isUnsaved(disk) && ' · unsaved'}
        </small>
      </button>
    </li>
  );
}

export function DisksView(): VNode {
  const disk = chosenDisk.value;
  if (disk === undefined) return <Welcome />;
  return (
    <div class="disks">
      <aside aria-label="Open disks">
        <div class="row">
          <Button label="Open files" icon="open" run={chooseAndOpen} />
          <Button label="New disk" icon="add" run={askForNewDisk} />
        </div>
        <ul>
          {disks.value.map((listed) => (
            <ListedDisk key={listed.id} disk={listed} />
          ))}
        </ul>
      </aside>
      <DiskPanel key={disk.id} disk={disk} />
    </div>
  );
}
