/** One disk: what it is, what can be done with it, and its three parts. */
import { useSignal } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import type { Volume } from '../../model';
import { showVerdict } from '../machine/verdict';
import { Button, Select, TypeOptions } from '../parts/controls';
import { Message } from '../parts/message';
import { kilobytes } from '../parts/words';
import { closeDisk, isUnsaved, readAs, undo, type Disk } from '../state/disks';
import { boot, setupOf } from '../state/machine';
import { attempt, dialog, tables } from '../state/shell';
import { CloseDialog, LabelDialog } from './dialogs';
import { DownloadDialog } from './download';
import { Files } from './files';
import { Health, healthOf } from './health';
import { SectorMap } from './map';

const CHARSETS = { ascii: 'ASCII', se: 'Swedish', no: 'Norwegian', de: 'German' };

function Fact({ name, children }: { name: string; children: ComponentChildren }): VNode {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

function VolumeFacts({ disk, volume }: { disk: Disk; volume: Volume }): VNode {
  const relabel = (): unknown => (dialog.value = <LabelDialog disk={disk} label={volume.label} />);
  return (
    <>
      <Fact name="Type">{volume.type}</Fact>
      <Fact name="File system">{volume.system}</Fact>
      {(volume.label !== '' || ['flex', 'abc'].includes(volume.filesystem)) && (
        <Fact name="Label">
          {volume.label || 'none'}
          <Button label="Change the label" icon="rename" look="icon" run={relabel} />
        </Fact>
      )}
      <Fact name="Free">
        {kilobytes(volume.free_bytes)} of {kilobytes(volume.total_bytes)}
      </Fact>
      <Fact name="Bootable">{volume.bootable ? 'looks so' : 'no'}</Fact>
      <Fact name="Letters">
        <select
          aria-label="Letters"
          value={volume.charset}
          onChange={({ currentTarget }) =>
            attempt(() => readAs(disk, { charset: currentTarget.value }))
          }
        >
          {Object.entries(CHARSETS).map(([name, title]) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
      </Fact>
    </>
  );
}

function Heading({ disk }: { disk: Disk }): VNode {
  const { tone, word } = healthOf(disk.description);
  const close = (): void => {
    if (isUnsaved(disk)) dialog.value = <CloseDialog disk={disk} />;
    else closeDisk(disk);
  };
  return (
    <header>
      <div class="row">
        <h2>{disk.image.name}</h2>
        <span class={`badge ${tone}`}>{word}</span>
        {isUnsaved(disk) && <span class="badge">unsaved</span>}
      </div>
      <div class="row jobs">
        <Button label="Boot" icon="play" look="primary" run={() => boot(disk)} />
        <Button label="Test" icon="check" run={() => showVerdict(setupOf('', [disk.id], false))} />
        <Button
          label="Download disk"
          icon="download"
          run={() => (dialog.value = <DownloadDialog disk={disk} />)}
        />
      </div>
      <div>
        <Button
          label="Undo"
          icon="undo"
          look="icon"
          disabled={disk.earlier.length === 0}
          run={() => undo(disk)}
        />
        <Button label="Close the disk" icon="close" look="icon" run={close} />
      </div>
    </header>
  );
}

/** Where the content does not tell the type, the user may. */
function Doubt({ disk }: { disk: Disk }): VNode | null {
  const { problem, volume } = disk.description;
  const named = disk.image.type;
  const text = problem ?? (named ? `read as the type ${named}` : (volume?.doubt ?? ''));
  if (text === '') return null;
  // A type that was worked out for this disk must be named before it is written to.
  const isListed = tables.value.types.some(({ name }) => name === volume?.type);
  return (
    <Message tone={problem === null ? 'warning' : 'bad'} text={text}>
      <Select label="Read as" value={named} set={(type) => readAs(disk, { type })}>
        <option value="">Automatic</option>
        {volume && !isListed && <option>{volume.type}</option>}
        <TypeOptions />
      </Select>
    </Message>
  );
}

export function DiskPanel({ disk }: { disk: Disk }): VNode {
  const { container, geometry, volume, findings } = disk.description;
  const parts = new Map<string, VNode>();
  if (volume) parts.set('Files', <Files disk={disk} files={volume.files} />);
  if (geometry) parts.set('Sector map', <SectorMap image={disk.image} />);
  if (volume ?? geometry) parts.set('Health', <Health disk={disk} />);
  const wanted = useSignal('Files');
  const shown = parts.has(wanted.value) ? wanted.value : [...parts.keys()][0];

  return (
    <section class="disk" aria-label={disk.image.name}>
      <Heading disk={disk} />
      <dl class="facts">
        {volume && <VolumeFacts disk={disk} volume={volume} />}
        <Fact name="Container">{container}</Fact>
        {geometry && <Fact name="Geometry">{geometry}</Fact>}
      </dl>
      <Doubt disk={disk} />
      {shown !== undefined && (
        <div class="card">
          <nav class="tabs" aria-label="Parts of the disk">
            {[...parts.keys()].map((name) => (
              <button
                key={name}
                aria-current={name === shown}
                onClick={() => (wanted.value = name)}
              >
                {name}
                {name === 'Health' && findings.length > 0 && (
                  <span class="badge">{findings.length}</span>
                )}
              </button>
            ))}
          </nav>
          {parts.get(shown)}
        </div>
      )}
    </section>
  );
}
