/** The view of the machine: its screen, beside what is in it. */
import type { VNode } from 'preact';
import { bound, Button, Check, pickFiles, Select } from '../parts/controls';
import { Message } from '../parts/message';
import { epromSet } from '../state/chips';
import { bootDemo } from '../state/demo';
import { disks, findDisk, openFiles } from '../state/disks';
import { library } from '../state/helper';
import {
  advice,
  choice,
  currentSetup,
  drives,
  findType,
  insert,
  running,
  switchOn,
  trouble,
  usesEproms,
} from '../state/machine';
import { addRoms, removeRom, roms, usesRoms } from '../state/roms';
import { notify, tables } from '../state/shell';
import { Screen } from './screen';
import { cureOf, showVerdict } from './verdict';

const LETTERED_DRIVES = ['kontiki', 'ndr'];
const USUAL_DRIVES = 2;

/** "Luxor ABC 80", of "Luxor ABC 80; needs its BASIC and DOS ROMs". */
function titleOf(description: string): string {
  return description.replace(/(;|,| with | and ).*/, '');
}

function Drives(): VNode {
  const type = running.value?.type ?? findType(choice.value);
  const isLettered = LETTERED_DRIVES.includes(type?.name ?? '');
  const shown = Math.max(
    type?.drives ?? USUAL_DRIVES,
    drives.value.findLastIndex((id) => findDisk(id)) + 1,
  );
  return (
    <>
      {drives.value.slice(0, shown).map((id, unit) => (
        <Select
          key={unit}
          label={`Drive ${isLettered ? 'ABCD'.charAt(unit) : unit}`}
          value={String(findDisk(id)?.id ?? '')}
          set={(value) => insert(unit, value === '' ? null : Number(value))}
        >
          <option value="">Empty</option>
          {disks.value.map((disk) => (
            <option key={disk.id} value={disk.id}>
              {disk.image.name}
            </option>
          ))}
        </Select>
      ))}
    </>
  );
}

function SetupCard(): VNode {
  return (
    <section class="card padded stack" aria-label="What is in the machine">
      <Select label="Machine" hint={findType(choice.value)?.description} {...bound(choice)}>
        <option value="">Whichever suits the disk</option>
        {tables.value.machines.map(({ name, description }) => (
          <option key={name} value={name}>
            {titleOf(description)}
          </option>
        ))}
      </Select>
      <Drives />
      {roms.value.length > 0 && <Check label="With the ROM dumps" signal={usesRoms} />}
      {epromSet.value.chips.length > 0 && <Check label="With the EPROM set" signal={usesEproms} />}
      <div class="row">
        <Button label="Boot" icon="play" look="primary" run={switchOn} />
        <Button label="Test" icon="check" run={() => showVerdict(currentSetup())} />
        <Button
          label="Open disks"
          icon="open"
          look="icon"
          run={async () => openFiles(await pickFiles())}
        />
      </div>
    </section>
  );
}

async function chooseRoms(): Promise<void> {
  const { roms, versions, others, failures } = await library.ask('takeIn', await pickFiles());
  if (roms.length > 0) addRoms(roms);
  const strangers = [...versions.map(({ image }) => image.name), ...others];
  const [text, ...details] = [
    ...failures,
    ...strangers.map((name) => `${name}: no ROM dump that nordisk knows by its checksum`),
  ];
  if (text !== undefined) notify({ tone: 'warning', text, details });
}

function RomsCard(): VNode {
  return (
    <section class="card padded stack" aria-label="ROM dumps">
      <h3>ROM dumps</h3>
      <small>
        Built-in firmware starts FLEX, TIKO and NDR disks; ABC BASIC needs your dumps. They are
        known by checksum and stay in this browser.
      </small>
      {roms.value.length > 0 && (
        <ul class="roms">
          {roms.value.map((rom, at) => (
            <li key={at}>
              <div>
                {[...new Set(rom.dumps.map(({ name }) => name))].join(', ')}
                <small>
                  {[...new Set(rom.dumps.map(({ machine }) => machine))].join(', ')} · {rom.path}
                </small>
              </div>
              <Button
                label={`Forget ${rom.path}`}
                icon="trash"
                look="icon"
                run={() => removeRom(rom)}
              />
            </li>
          ))}
        </ul>
      )}
      <div class="row">
        <Button label="Add ROM dumps" icon="add" run={chooseRoms} />
      </div>
    </section>
  );
}

export function MachineView(): VNode {
  const machine = running.value;
  return (
    <div class="split machine">
      <section class="stack" aria-label="The machine">
        <header class="row baseline">
          <h2>{machine ? titleOf(machine.type.description) : 'Machine'}</h2>
          <small class="firmware" title={machine?.firmware}>
            {machine?.firmware}
          </small>
          {machine && <small class="hint away">Select the screen to type</small>}
          {machine && <small class="hint typing">Shift+Tab leaves the screen</small>}
        </header>
        {trouble.value !== null && (
          <Message tone="bad" text={trouble.value} details={cureOf(advice.value)} />
        )}
        {machine ? (
          <Screen key={machine} machine={machine} />
        ) : (
          <div class="monitor off">
            <p>Switched off. Put a disk in a drive and press Boot.</p>
            <Button label="Boot the demo" icon="play" run={bootDemo} />
          </div>
        )}
      </section>
      <aside class="stack">
        <SetupCard />
        <RomsCard />
      </aside>
    </div>
  );
}
