import type { VNode } from 'preact';

/** Strokes on a grid of 20 by 20. */
const PATHS = {
  add: 'M10 4v12M4 10h12',
  camera: 'M3 6.5h3l1.5-2h5l1.5 2h3v9H3zM10 8a2.6 2.6 0 1 0 .01 0',
  check: 'M4 10.5l4 4 8-9',
  chip: 'M6 3h8v14H6zM3 6h3M3 10h3M3 14h3M14 6h3M14 10h3M14 14h3',
  close: 'M5 5l10 10M15 5L5 15',
  colours: 'M3 3h6v6H3zM11 3h6v6h-6zM3 11h6v6H3zM14 11a3 3 0 1 0 .01 0',
  copy: 'M7 7h10v10H7zM13 4V3H3v10h1',
  disk: 'M3 3h14v14H3zM10 6.5a2.2 2.2 0 1 0 .01 0M10 13.5v1.5',
  download: 'M10 3v10M6 9l4 4 4-4M4 17h12',
  fast: 'M3 5l7 5-7 5zM11 5l7 5-7 5z',
  fullScreen: 'M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4',
  muted: 'M3 8h3l4-3.5v11L6 12H3zM13.5 8l4 4M17.5 8l-4 4',
  open: 'M2.5 16V4h5l2 2.5h8V16z',
  paste: 'M7 4.5H4.5v13h11v-13H13M7 2.5h6v4H7z',
  pause: 'M7 4v12M13 4v12',
  play: 'M6 4l10 6-10 6z',
  power: 'M10 2.5v7M6 5a6.5 6.5 0 1 0 8 0',
  rename: 'M3 17l1-4 10-10 3 3L7 16z',
  reset: 'M16.5 10a6.5 6.5 0 1 1-2.2-4.9M15 2v3.5h-3.5',
  screen: 'M2.5 3.5h15v10h-15zM7 17h6M10 13.5V17',
  sound: 'M3 8h3l4-3.5v11L6 12H3zM13 7.5a3.5 3.5 0 0 1 0 5M15.2 5a7 7 0 0 1 0 10',
  theme: 'M10 3a7 7 0 1 0 .01 0M10 3v14M10 7h6M10 10h7M10 13h6',
  trash: 'M3.5 5.5h13M8 5.5V3h4v2.5M5.5 5.5l.7 11.5h7.6l.7-11.5',
  undo: 'M7 4L3.5 7.5 7 11M3.5 7.5H12a4.2 4.2 0 0 1 0 8.5H8',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
