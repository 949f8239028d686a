/** The view of the HRU II: the ABC 806's colour PROM as a picture to paint in. */
import { signal, useSignal } from '@preact/signals';
import type { VNode } from 'preact';
import { Failure, type NamedBlob } from '../../model';
import type { Hru2 } from '../../worker/chips';
import { Button, pickFiles } from '../parts/controls';
import { arrowOf, useOutcome } from '../parts/hooks';
import { Message } from '../parts/message';
import { count } from '../parts/words';
import { hru2, isHru2Unsaved } from '../state/chips';
import { library } from '../state/helper';
import { attempt, download } from '../state/shell';

/** By their numbers in the PROM. */
const COLOURS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
const PENS = 4;

const brush = signal(1);
const earlier = signal<(Hru2 | null)[]>([]);
/** Each stroke starts from the result of the one before. */
let strokes = Promise.resolve();

function adopt(prom: Hru2 | null, isUnsaved: boolean): void {
  earlier.value = [...earlier.value, hru2.value];
  hru2.value = prom;
  isHru2Unsaved.value = isUnsaved;
}

function undo(): void {
  hru2.value = earlier.value.at(-1) ?? null;
  earlier.value = earlier.value.slice(0, -1);
  isHru2Unsaved.value = hru2.value !== null;
}

export async function openHru2(files: NamedBlob[]): Promise<void> {
  if (files.length > 0) adopt(await library.ask('loadHru2', files), false);
}

function paint(factory: Hru2, address: number): void {
  const colour = brush.value;
  const stroke = strokes.then(async () => {
    adopt(await library.ask('paintHru2', (hru2.value ?? factory).bytes, address, colour), true);
  });
  strokes = stroke.catch(() => undefined);
  attempt(() => stroke);
}

function Brushes(): VNode {
  return (
    <fieldset class="brushes" aria-label="Colour to paint with">
      {COLOURS.map((name, colour) => (
        <label key={name} class="check">
          <input
            type="radio"
            name="brush"
            class={`pen ${name}`}
            checked={brush.value === colour}
            onChange={() => (brush.value = colour)}
          />
          {name}
        </label>
      ))}
    </fieldset>
  );
}

function Pens({ prom, factory }: { prom: Hru2; factory: Hru2 }): VNode {
  const stop = useSignal(0);
  const move = (event: KeyboardEvent): void => {
    const arrow = arrowOf(event);
    if (!arrow) return;
    event.preventDefault();
    const pens = (event.currentTarget as HTMLElement).querySelectorAll('button');
    pens[stop.value + arrow[0] + arrow[1] * PENS]?.focus();
  };
  const rows = Array.from({ length: prom.pens.length / PENS }, (_, row) => row);
  return (
    <div class="pens" onKeyDown={move}>
      {rows.map((row) => {
        const first = row * PENS;
        const pens = prom.pens.slice(first, first + PENS);
        const isChanged = pens.some((text, pen) => text !== factory.pens[first + pen]);
        return (
          <div key={row} class={isChanged ? 'changed' : ''}>
            <small>{row}</small>
            {pens.map((text, pen) => (
              <button
                key={pen}
                class={`pen ${text.replace(/[+-]$/, '')}`}
                title={`Row ${row}, pen ${pen}: ${text}`}
                tabIndex={stop.value === first + pen ? 0 : -1}
                onFocus={() => (stop.value = first + pen)}
                onClick={() => paint(factory, first + pen)}
              />
            ))}
          </div>
        );
      })}
    </div>
  );
}

export function ColoursView(): VNode | null {
  const factory = useOutcome(() => library.ask('loadHru2', []), 'factory');
  if (factory === undefined) return null;
  if (factory instanceof Failure) return <Message tone="bad" text={factory.message} />;
  const prom = hru2.value ?? factory;
  const differing = prom.pens.filter((text, at) => text !== factory.pens[at]).length;
  const save = (): void => {
    download('hru2.bin', new Blob([prom.bytes]));
    isHru2Unsaved.value = false;
  };
  return (
    <div class="stack">
      <header class="heading">
        <div>
          <h2>HRU II</h2>
          <small>
            The ABC 806’s colour PROM has four pens for each FGCTL number. An ABC 806 that you boot
            here has these.
          </small>
        </div>
        <div class="row">
          <Button label="Download the PROM" icon="download" look="primary" run={save} />
          <Button label="Open" icon="open" run={async () => openHru2(await pickFiles(false))} />
          <Button
            label="Factory colours"
            disabled={differing === 0}
            run={() => adopt(null, false)}
          />
          <Button
            label="Undo"
            icon="undo"
            look="icon"
            disabled={earlier.value.length === 0}
            run={undo}
          />
        </div>
      </header>
      <section class="card" aria-label="Colours">
        <div class="toolbar sticky">
          <Brushes />
          <small role="status">
            {differing === 0 ? 'Choose a colour, then a pen' : `${count(differing, 'pen')} changed`}
          </small>
        </div>
        <Pens prom={prom} factory={factory} />
      </section>
    </div>
  );
}
