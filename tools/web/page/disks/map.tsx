/** What each sector is used for: a column for each cylinder, and a picture for each side. */
import { useSignal } from '@preact/signals';
import type { TargetedPointerEvent, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Failure, type Image, type Sector } from '../../model';
import { arrowOf, useOutcome } from '../parts/hooks';
import { Message } from '../parts/message';
import { library } from '../state/helper';

const KINDS = ['system', 'directory', 'file', 'free', 'unused', 'bad'] as const;
const GAP = 0.07;
/** In pixels: a row's greatest height, and that of a side before its rows are made thinner. */
const ROW_HEIGHT = 16;
const SIDE_HEIGHT = 420;

type Cell = Sector & { row: number; kind: (typeof KINDS)[number]; shade: string };

interface Layout {
  cells: Cell[];
  cylinders: number;
  rows: number;
  heads: number[];
}

/** Files take turns in two shades, so that neighbours can be told apart. */
function layOut(sectors: Sector[]): Layout {
  const turns = new Map<string, number>();
  let [row, rows] = [0, 1];
  const cells = sectors.map((sector, at): Cell => {
    const last = sectors[at - 1];
    row = last?.cylinder === sector.cylinder && last.head === sector.head ? row + 1 : 0;
    rows = Math.max(rows, row + 1);
    const kind = sector.fault === null ? sector.use : 'bad';
    const turn = turns.get(sector.owner) ?? turns.size;
    turns.set(sector.owner, turn);
    return { ...sector, row, kind, shade: kind === 'file' && turn % 2 ? 'file other' : kind };
  });
  const heads = [...new Set(cells.map(({ head }) => head))].sort();
  return { cells, rows, heads, cylinders: (cells.at(-1)?.cylinder ?? 0) + 1 };
}

function outline(cells: Cell[]): string {
  const side = 1 - 2 * GAP;
  return cells
    .map((cell) => `M${cell.cylinder + GAP} ${cell.row + GAP}h${side}v${side}h-${side}z`)
    .join('');
}

interface SideProps {
  layout: Layout;
  head: number;
  current: Cell | undefined;
  point: (cylinder: number, head: number, row: number) => void;
}

function Side({ layout, head, current, point }: SideProps): VNode {
  const { cylinders, rows } = layout;
  const cells = useMemo(() => layout.cells.filter((cell) => cell.head === head), [layout]);
  const paths = useMemo(
    () =>
      [...KINDS, 'file other'].map((shade) => (
        <path key={shade} class={shade} d={outline(cells.filter((cell) => cell.shade === shade))} />
      )),
    [cells],
  );
  const follow = ({
    currentTarget,
    clientX,
    clientY,
  }: TargetedPointerEvent<SVGSVGElement>): void => {
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    const [across, down] = [(clientX - left) / width, (clientY - top) / height];
    point(Math.floor(across * cylinders), head, Math.floor(down * rows));
  };
  const kin = current?.use === 'file' ? cells.filter(({ owner }) => owner === current.owner) : [];
  return (
    <figure>
      <figcaption>
        <span>Side {head}</span>
        <span>cylinders 0 to {cylinders - 1}</span>
      </figcaption>
      <svg
        viewBox={`0 0 ${cylinders} ${rows}`}
        preserveAspectRatio="none"
        height={Math.min(rows * ROW_HEIGHT, SIDE_HEIGHT)}
        onPointerMove={follow}
        onPointerDown={follow}
      >
        {paths}
        <path class="kin" d={outline(kin.filter(({ kind }) => kind !== 'bad'))} />
        {current?.head === head && <path class="cursor" d={outline([current])} />}
      </svg>
    </figure>
  );
}

function describe({ cylinder, head, number, owner, fault }: Cell): string {
  return `Cylinder ${cylinder}, side ${head}, sector ${number}: ${owner}${fault ? `; ${fault}` : ''}`;
}

function Chart({ sectors }: { sectors: Sector[] }): VNode {
  const layout = useMemo(() => layOut(sectors), [sectors]);
  const { cells, rows } = layout;
  const current = useSignal<Cell | undefined>(undefined);
  const point: SideProps['point'] = (cylinder, head, row) => {
    current.value =
      cells.find((cell) => cell.cylinder === cylinder && cell.head === head && cell.row === row) ??
      current.value;
  };
  const step = (event: KeyboardEvent): void => {
    const [arrow, from] = [arrowOf(event), current.value];
    if (!arrow) return;
    event.preventDefault();
    if (!from) {
      current.value = cells[0];
      return;
    }
    const line = from.head * rows + from.row + arrow[1];
    point(from.cylinder + arrow[0], Math.floor(line / rows), line % rows);
  };
  return (
    <div class="padded stack map">
      <ul class="legend">
        {KINDS.map((kind) => {
          const total = cells.filter((cell) => cell.kind === kind).length;
          return (
            total > 0 && (
              <li key={kind}>
                <span class={`sample ${kind}`} />
                {kind} <small>{total}</small>
              </li>
            )
          );
        })}
      </ul>
      <div class="stack" role="application" aria-label="Sector map" tabIndex={0} onKeyDown={step}>
        {layout.heads.map((head) => (
          <Side key={head} layout={layout} head={head} current={current.value} point={point} />
        ))}
      </div>
      <output>
        {current.value ? describe(current.value) : 'Point at a sector, or use the arrow keys.'}
      </output>
    </div>
  );
}

export function SectorMap({ image }: { image: Image }): VNode | null {
  const sectors = useOutcome(() => library.ask('survey', image), image.key);
  if (sectors instanceof Failure) return <Message tone="bad" text={sectors.message} />;
  return sectors ? <Chart sectors={sectors} /> : null;
}
