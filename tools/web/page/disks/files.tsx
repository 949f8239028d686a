/** The list of a disk's files, beside the one that is being read. */
import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import type { Entry } from '../../model';
import { Button, pickFiles } from '../parts/controls';
import { arrowOf } from '../parts/hooks';
import { count } from '../parts/words';
import { editDisk, type Disk } from '../state/disks';
import { dialog } from '../state/shell';
import { askToAdd, RenameDialog } from './dialogs';
import { downloadFiles } from './download';
import { Reader } from './reader';

/** Positions shift when a file goes, so a file is held on to by its path; a twin by its turn too. */
function withIds(files: Entry[]): (Entry & { id: string })[] {
  const seen = new Map<string, number>();
  return files.map((entry) => {
    const turn = seen.get(entry.path) ?? 0;
    seen.set(entry.path, turn + 1);
    return { ...entry, id: `${turn}/${entry.path}` };
  });
}

function Actions({ disk, ticked, all }: { disk: Disk; ticked: Entry[]; all: Entry[] }): VNode {
  const [only] = ticked.length === 1 ? ticked : [];
  const positions = ticked.map(({ position }) => position);
  const what = only?.path ?? count(ticked.length, 'file');
  return (
    <div class="row">
      <Button label="Add files" icon="add" run={async () => askToAdd(disk, await pickFiles())} />
      <Button
        label={ticked.length > 0 ? `Download ${count(ticked.length, 'file')}` : 'Download all'}
        icon="download"
        disabled={all.length === 0}
        run={() => downloadFiles(disk, ticked.length > 0 ? ticked : all)}
      />
      <Button
        label="Rename"
        icon="rename"
        disabled={!only}
        run={() => (dialog.value = only ? <RenameDialog disk={disk} entry={only} /> : null)}
      />
      <Button
        label="Delete"
        icon="trash"
        disabled={ticked.length === 0}
        run={() => editDisk(disk, { verb: 'remove', positions }, `Deleted ${what}.`)}
      />
    </div>
  );
}

/** Up and down move within a column, so that Tab need not visit every row. */
function moveInColumn(event: KeyboardEvent): void {
  const down = arrowOf(event)?.[1];
  const cell = (event.target as HTMLElement).closest('td');
  const row = cell?.parentElement;
  const next = down === 1 ? row?.nextElementSibling : row?.previousElementSibling;
  if (!down || !cell || !next) return;
  event.preventDefault();
  next.children[cell.cellIndex]?.querySelector<HTMLElement>('button, input')?.focus();
}

export function Files({ disk, files }: { disk: Disk; files: Entry[] }): VNode {
  const filter = useSignal('');
  const ticks = useSignal<string[]>([]);
  const readId = useSignal<string | null>(null);
  const focusId = useSignal<string | null>(null);

  const all = withIds(files);
  const listed = all.filter(({ path }) => path.toUpperCase().includes(filter.value.toUpperCase()));
  const ticked = listed.filter(({ id }) => ticks.value.includes(id));
  const read = all.find(({ id }) => id === readId.value);
  const stop = listed.find(({ id }) => id === focusId.value) ?? listed[0];
  const hasDates = files.some(({ date }) => date !== null);
  const toggle = (id: string): void => {
    const others = ticks.value.filter((other) => other !== id);
    ticks.value = others.length < ticks.value.length ? others : [...others, id];
  };

  return (
    <>
      <div class="toolbar">
        <Actions disk={disk} ticked={ticked} all={all} />
        <input
          type="search"
          aria-label="Filter by name"
          placeholder="Filter by name"
          value={filter.value}
          onInput={(event) => (filter.value = event.currentTarget.value)}
        />
      </div>
      <div class={`files ${read ? 'reading' : ''}`}>
        <div class="list">
          <table>
            <thead>
              <tr>
                <th class="tick">
                  <input
                    type="checkbox"
                    aria-label="Tick all"
                    checked={ticked.length > 0 && ticked.length === listed.length}
                    onChange={({ currentTarget: { checked } }) =>
                      (ticks.value = checked ? listed.map(({ id }) => id) : [])
                    }
                  />
                </th>
                <th>Name</th>
                <th class="number">Bytes</th>
                {hasDates && <th class="minor">Date</th>}
                <th class="minor wide">Content</th>
              </tr>
            </thead>
            <tbody onKeyDown={moveInColumn}>
              {listed.map((entry) => (
                <tr
                  key={entry.id}
                  class={entry === read ? 'current' : ''}
                  onFocusIn={() => (focusId.value = entry.id)}
                >
                  <td class="tick">
                    <input
                      type="checkbox"
                      aria-label={`Tick ${entry.path}`}
                      tabIndex={entry === stop ? 0 : -1}
                      checked={ticked.includes(entry)}
                      onChange={() => toggle(entry.id)}
                    />
                  </td>
                  <td class="name">
                    <button
                      tabIndex={entry === stop ? 0 : -1}
                      onClick={() => {
                        if (entry.kind === 'folder') filter.value = `${entry.path}/`;
                        else readId.value = entry.id;
                      }}
                    >
                      {entry.path}
                      {entry.kind === 'folder' && '/'}
                    </button>
                  </td>
                  <td class="number">{entry.size.toLocaleString('en-GB')}</td>
                  {hasDates && <td class="minor">{entry.date}</td>}
                  <td class="minor wide">
                    {[entry.title ?? entry.kind, ...entry.attributes].join(' · ')}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
          {listed.length === 0 && (
            <p class="empty">
              {all.length === 0 ? 'No files yet. Drop some here.' : 'No file has that in its name.'}
            </p>
          )}
        </div>
        {read && <Reader disk={disk} entry={read} close={() => (readId.value = null)} />}
      </div>
    </>
  );
}
