import type { VNode } from 'preact';

const PATHS = {
  gate: 'M2 12 12 3l10 9M6 8.5V21M18 8.5V21M6 15l6-5.5 6 5.5',
  search: 'M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13ZM15.5 15.5 20 20',
  down: 'm6 9 6 6 6-6',
  back: 'M19 12H5m6-6-6 6 6 6',
  on: 'M5 12h14m-6-6 6 6-6 6',
  out: 'M8 16 17 7M9 7h8v8',
  close: 'M6 6l12 12M18 6 6 18',
  plus: 'M12 5v14M5 12h14',
  minus: 'M5 12h14',
  fit: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  pin: 'M12 21s-7-6-7-11a7 7 0 0 1 14 0c0 5-7 11-7 11ZM12 8a2 2 0 1 0 0 4 2 2 0 0 0 0-4Z',
  box: 'M4 6h16v12H4Z',
  polygon: 'M4 9l8-5 8 4-2 11-11 1Z',
  line: 'm3 19 6-10 6 6 6-10',
  file: 'M6 3h8l4 4v14H6ZM14 3v4h4',
  download: 'M12 4v11m-5-5 5 5 5-5M5 20h14',
} as const;

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

/** A provider's colour on the map. */
export function Swatch({ colour }: { colour: string }): VNode {
  return <span class="swatch" style={{ backgroundColor: colour }} />;
}
