import type { Choice } from '../choose-layers.ts';
import type { LegendRow } from '../draw/drawing.ts';

/** These keep the picture small, however long the providers' titles are and however many they are. */
const LONGEST_LABEL = 60;
const MOST_ROWS = 100;
const SYMBOLS = { points: 'dot', clusters: 'cluster', record: 'record' } as const;

/** What a layer's legend lists. Where each provider has a colour, that is one row for each provider. */
export function legendRows({ kind, sources }: Choice): LegendRow[] {
  if (kind === 'basemap') {
    return [
      { symbol: 'land', label: 'Land' },
      { symbol: 'sea', label: 'Sea' },
      { symbol: 'grid', label: 'National grid square' },
    ];
  }
  if (kind === 'area') {
    return sources.toReversed().map(({ layer: { id, title }, colour }) => ({
      symbol: id === 'site' ? 'site' : 'buffer',
      label: title,
      colour,
    }));
  }
  if (kind === 'heatmap') {
    return [
      { symbol: 'heat', label: 'Most records', heat: 1 },
      { symbol: 'heat', label: 'Many', heat: 0.7 },
      { symbol: 'heat', label: 'Some', heat: 0.45 },
      { symbol: 'heat', label: 'Few', heat: 0.2 },
    ];
  }
  return sources.slice(0, MOST_ROWS).map(({ layer: { title }, colour }) => ({
    symbol: SYMBOLS[kind],
    label: title.length > LONGEST_LABEL ? `${title.slice(0, LONGEST_LABEL - 1)}…` : title,
    colour,
  }));
}
