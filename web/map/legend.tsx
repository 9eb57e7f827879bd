import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Figures, Provider } from '../api/generated.ts';
import { Icon, Swatch } from '../parts/icon.tsx';
import { figure } from '../wording.ts';
import type { MapStyle } from './search-map.ts';

const STYLES = [
  ['points', 'Points'],
  ['clusters', 'Clusters'],
  ['heatmap', 'Heat'],
] as const;

interface LegendProps {
  readonly providers: readonly Provider[];
  readonly hidden: readonly string[];
  readonly onToggle: (id: string) => void;
  readonly style: MapStyle;
  readonly onStyle: (style: MapStyle) => void;
  readonly figures: Figures | undefined;
  readonly arriving: boolean;
}

/** The key to the map's colours, which also switches layers and styles. It starts folded on a narrow screen. */
export function Legend({
  providers,
  hidden,
  onToggle,
  style,
  onStyle,
  figures,
  arriving,
}: LegendProps): VNode {
  const [open, setOpen] = useState(() => matchMedia('(min-width: 56rem)').matches);
  return (
    <div class="legend">
      <button type="button" aria-expanded={open} onClick={() => setOpen(!open)}>
        <span class="label">Legend</span>{' '}
        {figures && (
          <span class="legend-figures">
            {figure(figures.points)} on the map{arriving && ' so far'}
            {figures.unlocated > 0 && `, ${figure(figures.unlocated)} with no position`}
          </span>
        )}
        <Icon name="down" />
      </button>
      <div class="segments" role="radiogroup" aria-label="Map style" hidden={!open}>
        {STYLES.map(([each, label]) => (
          <label key={each}>
            <input type="radio" name="map-style" checked={each === style} onChange={() => onStyle(each)} />
            {label}
          </label>
        ))}
      </div>
      <div class="layers" role="group" aria-label="Layers" hidden={!open}>
        {providers.map(({ id, title, colour }) => (
          <label key={id} class="choice">
            <input type="checkbox" checked={!hidden.includes(id)} onChange={() => onToggle(id)} />
            {style !== 'heatmap' && <Swatch colour={colour} />}
            {title}
          </label>
        ))}
        {style === 'heatmap' && <p>The darker the colour, the more records.</p>}
      </div>
    </div>
  );
}
