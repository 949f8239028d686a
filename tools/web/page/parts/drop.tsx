/** Files that are dragged over the page. */
import { useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { NamedBlob } from '../../model';
import { attempt } from '../state/shell';

export interface DropZone {
  label: string;
  take: (files: NamedBlob[]) => unknown;
}

/** A folder gives all the files in it, as a KryoFlux capture is one. */
async function filesIn(entry: FileSystemEntry): Promise<NamedBlob[]> {
  if (entry.isFile) {
    const blob = await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends));
    return [{ path: entry.fullPath.slice(1), blob }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: NamedBlob[] = [];
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (some.length === 0) return files;
    for (const inner of some)
      if (!inner.name.startsWith('.')) files.push(...(await filesIn(inner)));
  }
}

async function droppedFiles(items: DataTransferItem[]): Promise<NamedBlob[]> {
  const lists = items.map(async (item) => {
    const [entry, blob] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesIn(entry);
    return blob ? [{ path: blob.name, blob }] : [];
  });
  return (await Promise.all(lists)).flat();
}

/** What is dropped on no zone goes to the first. */
export function Drop({ zones }: { zones: DropZone[] }): VNode | null {
  const hovered = useSignal<number | null>(null);
  useEffect(() => {
    const listening = new AbortController();
    const follow = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      const at = Number(event.target instanceof HTMLElement && (event.target.dataset.zone ?? 0));
      const hasLeft = event.type === 'dragleave' && event.relatedTarget === null;
      hovered.value = hasLeft || event.type === 'drop' ? null : at;
      if (event.type !== 'drop') return;
      const files = droppedFiles([...event.dataTransfer.items]);
      attempt(async () => zones[at]?.take(await files));
    };
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      addEventListener(type, follow, { signal: listening.signal });
    }
    return () => listening.abort();
  }, [zones]);

  if (hovered.value === null) return null;
  return (
    <div class="drop">
      {zones.map(({ label }, at) => (
        <div key={label} data-zone={at} class={at === hovered.value ? 'hovered' : ''}>
          {label}
        </div>
      ))}
    </div>
  );
}
