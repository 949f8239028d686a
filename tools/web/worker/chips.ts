/** The jobs on EPROM sets and the HRU II. */
import { Failure, type Bytes, type Chip, type Finding, type Image, type NamedBlob } from '../model';
import { acquire, call, cutUp, using } from './core';
import { handleOf, load } from './images';

export type Ingredient = { id: string } & (
  | { kind: 'command'; image: Image; name: string }
  | { kind: 'flex'; image: Image }
  | { kind: 'epcat' }
);

export interface EpromSet {
  chips: Chip[];
  findings: Finding[];
  /** Why an ingredient was left out, by its id. */
  refusals: Map<string, string>;
}

async function take(job: number, ingredient: Ingredient): Promise<Finding[]> {
  if (ingredient.kind === 'epcat') return call('set_take_epcat', job).findings;
  const image = await handleOf(ingredient.image);
  if (ingredient.kind === 'flex') return call('set_take_flex', job, image).findings;
  return call('set_take_command', job, image, ingredient.name).findings;
}

/** A job does not survive a refusal, so the set is then begun again without that ingredient. */
export async function buildSet(
  ingredients: Ingredient[],
  chipSize: number,
  refusals = new Map<string, string>(),
): Promise<EpromSet> {
  const wanted = ingredients.filter(({ id }) => !refusals.has(id));
  if (wanted.length === 0) return { chips: [], findings: [], refusals };
  const set = await using(acquire('set_begin', chipSize), 'set_free', async (job) => {
    const notes: Finding[] = [];
    for (const ingredient of wanted) {
      try {
        notes.push(...(await take(job, ingredient)));
      } catch (thrown) {
        refusals.set(ingredient.id, Failure.of(thrown).message);
        return null;
      }
    }
    const { chips, bytes, findings } = call<{ chips: Omit<Chip, 'blob'>[] }>('set_finish', job);
    return { chips: cutUp(chips, bytes), findings: [...notes, ...findings], refusals };
  });
  return set ?? buildSet(wanted, chipSize, refusals);
}

export interface Hru2 {
  bytes: Bytes;
  /** As a table spells them, row by row. */
  pens: string[];
}

/** With no file, the factory's. */
export async function loadHru2(files: NamedBlob[]): Promise<Hru2> {
  return call<Hru2>('hru2_load', await load(files));
}

export function paintHru2(prom: Bytes, address: number, colour: number): Hru2 {
  return call<Hru2>('hru2_paint', prom, address, colour);
}
