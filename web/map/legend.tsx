import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Figures, Provider } from '../api/generated.ts';
import { Icon, Swatch } from '../parts/icon.tsx';
import { counted, figure } from '../wording.ts';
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

/** The key to the map's colours, which also switches layers and styles. It starts folded where room is short. */
export function Legend({
  providers,
  hidden,
  onToggle,
  style,
  onStyle,
  figures,
  arriving,
}: LegendProps): VNode {
  const [open, setOpen] = useState(() => matchMedia('(min-width: 75rem)').matches);
  return (
    <div class="map-card legend">
      <button type="button" class="label" aria-expanded={open} onClick={() => setOpen(!open)}>
        Legend
        <Icon name="down" />
      </button>
      <div hidden={!open}>
        <div role="group" aria-label="Layers">
          {providers.map(({ id, title, colour }) => (
            <label key={id} class="choice">
              <input type="checkbox" checked={!hidden.includes(id)} onChange={() => onToggle(id)} />
              {style !== 'heatmap' && <Swatch colour={colour} />}
              {title}
            </label>
          ))}
        </div>
        <div class="segments" role="radiogroup" aria-label="Map style">
          {STYLES.map(([each, label]) => (
            <label key={each}>
              <input type="radio" name="map-style" checked={each === style} onChange={() => onStyle(each)} />
              {label}
            </label>
          ))}
        </div>
        {style === 'heatmap' && <p class="quiet">The darker the colour, the more records.</p>}
        {figures && (
          <p class="quiet">
            {counted(figures.points)} on the map{arriving && ' so far'}
            {figures.unlocated > 0 && `; ${figure(figures.unlocated)} with no position`}
          </p>
        )}
      </div>
    </div>
  );
}
