// Draws a legend: one row for each symbol, with its label beside it.
import { faded, INK, over, type Colour } from './colour.ts';
import { dot } from './dot.ts';
import { COAST, GRID, LAND, SEA } from './draw-basemap.ts';
import { clusterSymbol } from './draw-clusters.ts';
import { heatColour } from './draw-heat.ts';
import { highlightColours } from './draw-highlight.ts';
import { target } from './draw-markers.ts';
import type { LegendRow } from './drawing.ts';
import { textMask, textWidth } from './lettering.ts';
import { blankRaster, paint, paste, type Picture, type Raster, type Size } from './picture.ts';

/** In CSS pixels. */
const ROW_HEIGHT = 26;
const SYMBOL_CENTRE = 14;
const LABEL_LEFT = 30;
const RIGHT_MARGIN = 8;
const TYPE_SIZE = 12;
const SWATCH_SIDE = 17;
const AREA_EDGES = { site: 2, buffer: 1 };

/** The count that is written in the legend's example of a cluster. */
const EXAMPLE_COUNT = 5;
/** About as dark as the base map rules its lettered squares. */
const GRID_OPACITY = 0.3;

export function legendSize(rows: readonly LegendRow[], scale: number): Size {
  const longest = Math.max(0, ...rows.map(({ label }) => textWidth(label, TYPE_SIZE)));
  return {
    width: Math.ceil((LABEL_LEFT + longest + RIGHT_MARGIN) * scale),
    height: Math.ceil(Math.max(1, rows.length) * ROW_HEIGHT * scale),
  };
}

export function drawLegend(rows: readonly LegendRow[], scale: number): Raster {
  const raster = blankRaster(legendSize(rows, scale));
  for (const [number, row] of rows.entries()) {
    const middle = Math.floor((number + 0.5) * ROW_HEIGHT * scale);
    const symbol = symbolOf(row, scale);
    paste(
      raster,
      symbol,
      Math.floor(SYMBOL_CENTRE * scale) - (symbol.width >> 1),
      middle - (symbol.height >> 1),
    );
    const label = textMask(row.label, TYPE_SIZE * scale);
    paint(raster, label, Math.floor(LABEL_LEFT * scale), middle - (label.height >> 1), INK);
  }
  return raster;
}

function symbolOf(row: LegendRow, scale: number): Picture {
  switch (row.symbol) {
    case 'dot':
      return dot(row.colour, scale);
    case 'cluster':
      return clusterSymbol([EXAMPLE_COUNT], [row.colour], scale);
    case 'record':
      return target(row.colour, scale);
    case 'site':
    case 'buffer': {
      const { fill, line } = highlightColours(row.symbol, row.colour);
      return swatch(fill, line, scale, AREA_EDGES[row.symbol]);
    }
    case 'heat':
      return swatch(heatColour(row.heat), heatColour(row.heat), scale);
    case 'land':
      return swatch(LAND, COAST, scale);
    case 'sea':
      return swatch(SEA, SEA, scale);
    case 'grid':
      return swatch(LAND, over(faded(GRID, GRID_OPACITY), LAND), scale);
  }
}

/** A square of one colour, with an edge of some CSS pixels in another. */
function swatch(fill: Colour, edge: Colour, scale: number, edgeWidth = 1): Picture {
  const side = Math.round(SWATCH_SIDE * scale);
  const atEdge = (place: number): boolean => place < edgeWidth * scale || place >= side - edgeWidth * scale;
  const indices = Uint8Array.from({ length: side * side }, (_, at) =>
    Number(atEdge(at % side) || atEdge(Math.floor(at / side))),
  );
  return { width: side, height: side, indices, palette: Uint8Array.from([...fill, ...edge]) };
}
