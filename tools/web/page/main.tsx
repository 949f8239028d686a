/** The page: its frame, and its start. */
import { effect, signal } from '@preact/signals';
import { render, type VNode } from 'preact';
import { ColoursView, openHru2 } from './chips/colours';
import { EpromsView } from './chips/eproms';
import { askToAdd } from './disks/dialogs';
import { DisksView } from './disks/view';
import { MachineView } from './machine/view';
import { Button } from './parts/controls';
import { Drop, type DropZone } from './parts/drop';
import { Icon, type IconName } from './parts/icon';
import { Notices } from './parts/message';
import { isHru2Unsaved } from './state/chips';
import { chosenDisk, disks, isUnsaved, openFiles } from './state/disks';
import { library } from './state/helper';
import { hasPendingWrites, running } from './state/machine';
import { attempt, dialog, tables, view, type View } from './state/shell';
import { recall, remember } from './state/storage';

const VIEWS: Record<View, { label: string; icon: IconName; Body: () => VNode | null }> = {
  disks: { label: 'Disks', icon: 'disk', Body: DisksView },
  machine: { label: 'Machine', icon: 'screen', Body: MachineView },
  eproms: { label: 'EPROMs', icon: 'chip', Body: EpromsView },
  colours: { label: 'HRU II', icon: 'colours', Body: ColoursView },
};

/** '' follows the system. */
const theme = signal(recall('theme') ?? '');

function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const other = (theme.value || system) === 'dark' ? 'light' : 'dark';
  theme.value = other === system ? '' : other;
  remember('theme', theme.value);
}

function Header(): VNode {
  return (
    <header class="top">
      <h1 title={`Version ${VERSION}`}>nordisk</h1>
      <nav aria-label="Views">
        {Object.entries(VIEWS).map(([name, { label, icon }]) => (
          <button
            key={name}
            aria-current={view.value === name && 'page'}
            onClick={() => (view.value = name as View)}
          >
            <Icon name={icon} />
            {label}
            {name === 'machine' && running.value && <span class="lamp on" />}
          </button>
        ))}
      </nav>
      <Button label="Light or dark" icon="theme" look="icon" run={switchTheme} />
    </header>
  );
}

function Drops(): VNode {
  const disk = chosenDisk.value;
  const zones: DropZone[] = [{ label: 'Open disks, captures or ROM dumps', take: openFiles }];
  if (view.value === 'disks' && disk?.description.volume) {
    zones.push({
      label: `Add files to ${disk.image.name}`,
      take: (files) => askToAdd(disk, files),
    });
  } else if (view.value === 'colours') {
    zones.push({ label: 'Open a colour table or an HRU II dump', take: openHru2 });
  }
  return <Drop zones={zones} />;
}

function Page(): VNode {
  const { Body } = VIEWS[view.value];
  return (
    <>
      <Header />
      <main>
        <Body />
      </main>
      {dialog.value}
      <Notices />
      <Drops />
    </>
  );
}

effect(() => {
  document.documentElement.dataset.theme = theme.value;
});

addEventListener('beforeunload', (event) => {
  if (disks.value.some(isUnsaved) || hasPendingWrites.value || isHru2Unsaved.value) {
    event.preventDefault();
  }
});

attempt(async () => {
  tables.value = await library.ask('tables');
  performance.mark('ready');
});
render(<Page />, document.body);
