/** The EPROM set that is being put together, and the HRU II that is being painted. */
import { computed, effect, signal } from '@preact/signals';
import type { Entry } from '../../model';
import type { EpromSet, Hru2, Ingredient } from '../../worker/chips';
import { disks, findDisk, type Disk } from './disks';
import { library } from './helper';
import { attempt } from './shell';

export const chipSize = signal(32 * 1024);
export const wantsEpcat = signal(true);
export const flexSource = signal<number | null>(null);
/** The ids of commands, in the order in which they were ticked. */
export const ticked = signal<string[]>([]);
export const epromSet = signal<EpromSet>({ chips: [], findings: [], refusals: new Map() });

export const flexDisks = computed(() =>
  disks.value.filter(({ description }) => description.volume?.filesystem === 'flex'),
);

export function commandsOf(disk: Disk): (Entry & { id: string })[] {
  return (disk.description.volume?.files ?? [])
    .filter(({ kind, name }) => kind !== 'folder' && /\.cmd$/i.test(name))
    .map((entry) => ({ ...entry, id: `${disk.id}/${entry.path}` }));
}

export function tick(ids: string[], isTicked: boolean): void {
  const all = new Set(ticked.value);
  for (const id of ids) all[isTicked ? 'add' : 'delete'](id);
  ticked.value = [...all];
}

function gatherIngredients(): Ingredient[] {
  const offered = new Map<string, Ingredient>();
  for (const disk of flexDisks.value) {
    for (const { id, path } of commandsOf(disk)) {
      offered.set(id, { id, kind: 'command', image: disk.image, name: path });
    }
  }
  const ingredients = ticked.value.flatMap((id) => offered.get(id) ?? []);
  const system = findDisk(flexSource.value);
  if (system) ingredients.unshift({ id: 'flex', kind: 'flex', image: system.image });
  if (wantsEpcat.value && ingredients.length > 0) ingredients.push({ id: 'epcat', kind: 'epcat' });
  return ingredients;
}

let lastRecipe = '';

effect(() => {
  const ingredients = gatherIngredients();
  const size = chipSize.value;
  const recipe = ingredients.length === 0 ? '' : JSON.stringify([size, ingredients]);
  if (recipe === lastRecipe) return;
  lastRecipe = recipe;
  attempt(async () => {
    epromSet.value = await library.ask('buildSet', ingredients, size);
  });
});

/** Null for the factory's. */
export const hru2 = signal<Hru2 | null>(null);
export const isHru2Unsaved = signal(false);
