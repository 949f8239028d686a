/** The view of EPROMs: commands to tick, beside the chips that they fill. */
import type { VNode } from 'preact';
import type { Chip } from '../../model';
import { chooseAndOpen } from '../disks/view';
import { showVerdict } from '../machine/verdict';
import { Button, Check, Select } from '../parts/controls';
import { Icon } from '../parts/icon';
import { Findings, Message } from '../parts/message';
import { count, kilobytes } from '../parts/words';
import {
  chipSize,
  commandsOf,
  epromSet,
  flexDisks,
  flexSource,
  tick,
  ticked,
  wantsEpcat,
} from '../state/chips';
import { openDemoCommands } from '../state/demo';
import { findDisk, type Disk } from '../state/disks';
import { library } from '../state/helper';
import { boot, setupOf } from '../state/machine';
import { download } from '../state/shell';

const CHIP_TYPES = { 2764: 8, 27128: 16, 27256: 32, 27512: 64 };

function Commands({ disk }: { disk: Disk }): VNode {
  const commands = commandsOf(disk);
  const ids = commands.map(({ id }) => id);
  const hasAll = ids.every((id) => ticked.value.includes(id));
  return (
    <section class="card padded stack" aria-label={disk.image.name}>
      <header class="heading">
        <div class="row baseline">
          <h3>{disk.image.name}</h3>
          <small>{count(commands.length, 'command')}</small>
        </div>
        {ids.length > 0 && (
          <Button label={hasAll ? 'Tick none' : 'Tick all'} run={() => tick(ids, !hasAll)} />
        )}
      </header>
      <div class="commands">
        {commands.map(({ id, path, size }, at) => (
          <label key={at} class={`check ${epromSet.value.refusals.has(id) ? 'refused' : ''}`}>
            <input
              type="checkbox"
              checked={ticked.value.includes(id)}
              onChange={(event) => tick([id], event.currentTarget.checked)}
            />
            <span>{path.replace(/\.cmd$/i, '')}</span>
            <small>{kilobytes(size)}</small>
          </label>
        ))}
      </div>
    </section>
  );
}

function ChipPicture({ chip }: { chip: Chip }): VNode {
  const { socket, type, size, used, commands, path, blob } = chip;
  return (
    <li class="chip">
      <div class="heading">
        <strong>
          Socket {socket} <small>{type}</small>
        </strong>
        <small>
          {kilobytes(used)} of {kilobytes(size)}
        </small>
      </div>
      <Button
        label={`Download ${path}`}
        icon="download"
        look="icon"
        run={() => download(path, blob)}
      />
      <div
        class="package"
        role="meter"
        aria-label={`Socket ${socket}`}
        aria-valuemax={size}
        aria-valuenow={used}
      >
        <div style={{ width: `${(100 * used) / size}%` }} />
      </div>
      <small>{commands.map((name) => name.replace(/\.CMD$/, '')).join(' ')}</small>
    </li>
  );
}

function SetCard(): VNode {
  const { chips, findings, refusals } = epromSet.value;
  const isEmpty = chips.length === 0;
  const save = async (): Promise<void> => download('eproms.zip', await library.ask('zip', chips));
  return (
    <section class="card padded stack" aria-label="The set">
      <div class="row">
        <Button
          label="Boot the set"
          icon="play"
          look="primary"
          disabled={isEmpty}
          run={() => boot(undefined, true)}
        />
        <Button
          label="Test"
          icon="check"
          disabled={isEmpty}
          run={() => showVerdict(setupOf('', [], true))}
        />
        <Button label="Download" icon="download" disabled={isEmpty} run={save} />
      </div>
      <div class="pair">
        <Select
          label="Chips"
          value={String(chipSize.value)}
          set={(size) => (chipSize.value = Number(size))}
        >
          {Object.entries(CHIP_TYPES).map(([name, size]) => (
            <option key={name} value={size * 1024}>
              {name}, {size}K
            </option>
          ))}
        </Select>
        <Select
          label="FLEX in socket 13"
          value={String(findDisk(flexSource.value)?.id ?? '')}
          set={(id) => (flexSource.value = id === '' ? null : Number(id))}
        >
          <option value="">None</option>
          {flexDisks.value.map(({ id, image }) => (
            <option key={id} value={id}>
              From {image.name}
            </option>
          ))}
        </Select>
      </div>
      <Check label="Add EPCAT, which lists the set" signal={wantsEpcat} />
      {refusals.size > 0 && (
        <Message tone="bad" text="Left out:" details={[...refusals.values()]} />
      )}
      {isEmpty && <p class="empty">Tick commands to fill the chips.</p>}
      <ul class="stack">
        {chips.toReversed().map((chip) => (
          <ChipPicture key={chip.socket} chip={chip} />
        ))}
      </ul>
      <Findings findings={findings} />
    </section>
  );
}

export function EpromsView(): VNode {
  const lead = 'Put the commands of FLEX disks into chips for the EPCUF’s DC4 card.';
  if (flexDisks.value.length === 0) {
    return (
      <section class="welcome">
        <h2>Build a set of EPROMs</h2>
        <p class="lead">{lead}</p>
        <div class="target">
          <Icon name="chip" />
          <p>Drop the FLEX disks that have the commands</p>
          <div class="row">
            <Button label="Open files" icon="open" look="primary" run={chooseAndOpen} />
            <Button label="Try a disk of ours" icon="disk" run={openDemoCommands} />
          </div>
        </div>
      </section>
    );
  }
  return (
    <div class="stack">
      <header class="heading">
        <div>
          <h2>EPROMs</h2>
          <small>{lead}</small>
        </div>
        <Button label="Open files" icon="open" run={chooseAndOpen} />
      </header>
      <div class="split eproms">
        <div class="stack">
          {flexDisks.value.map((disk) => (
            <Commands key={disk.id} disk={disk} />
          ))}
        </div>
        <SetCard />
      </div>
    </div>
  );
}
