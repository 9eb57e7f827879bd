// Draws the `heatmap` style: it counts the points in each pixel, blurs the counts, and colours the result.
import { onLadder, pixelLattice, type View } from '../geometry/view.ts';
import { peaksOf } from '../index/hilbert-order.ts';
import type { PointIndex } from '../index/point-index.ts';
import { tally } from '../index/tally.ts';
import { CLEAR, faded, hexColour, mixed, type Colour } from './colour.ts';
import { paletteOf, type Plate } from './picture.ts';

/** In CSS pixels. Three box blurs that reach this far each come close to a Gaussian. */
const BLUR_REACH = 5;
export const HEAT_RADIUS = 2 * BLUR_REACH;

/** Sums are kept in whole numbers, which add up the same in every tile. One point is this much at its middle. */
const ONE_POINT = 512;
/** The density at which half of `LONE_HEAT` is reached, so that the edge of a lone point fades out. */
const FADE_DENSITY = 0.25;
/** The top of the scale stands for at least this many points, so that a sparse map does not look hot. */
const LEAST_PEAK = 8;

const SHADES = 96;
/** Heat grows as the root of density, from about this much, so that a lone point shows beside a city. */
const LONE_HEAT = 0.16;

/** It darkens all the way, so it reads the same in any kind of colour vision. */
const RAMP: readonly Colour[] = [
  faded(hexColour('#fee187'), 0),
  faded(hexColour('#fdc55f'), 0.7),
  faded(hexColour('#f98e3c'), 0.84),
  faded(hexColour('#e4533f'), 0.9),
  faded(hexColour('#b3275f'), 0.92),
  faded(hexColour('#711a72'), 0.94),
  faded(hexColour('#2f0f5b'), 0.95),
];

/** The colour of a heat from 0 to 1. */
export function heatColour(heat: number): Colour {
  const along = heat * (RAMP.length - 1);
  const [from = CLEAR, to = from] = RAMP.slice(Math.floor(along));
  return heat === 0 ? CLEAR : mixed(from, to, along % 1);
}

let palette: Uint8Array | undefined;

/** The density of all the indexes' points together; undefined when none is near. */
export function drawHeat(indexes: readonly PointIndex[], view: View): Plate | undefined {
  const reach = Math.round(BLUR_REACH * view.scale);
  const margin = 3 * reach;
  const lattice = pixelLattice(view, margin);
  const { counts, cells } = tally(indexes, lattice);
  if (cells.length === 0) return undefined;

  const { columns, rows } = lattice;
  const { width, height } = view;
  // What three blurs leave at the middle of a single count.
  const middle = 3 * reach * (reach + 1) + 1;
  // Blur along the rows, and then down the columns.
  const blur = lineBlur(Math.max(columns, rows), reach);
  for (let row = 0; row < rows; row++) blur(counts, row * columns, 1, columns, ONE_POINT / middle);
  for (let column = margin; column < margin + width; column++)
    blur(counts, column, columns, rows, 1 / middle);

  // The side, in steps, of a square that holds as much as the blur gathers.
  const gathered = onLadder((2 * reach + 1) ** 3 / middle / Math.sqrt(lattice.perX * lattice.perY));
  const hottest = Math.max(LEAST_PEAK, ...indexes.map((index) => peakWithin(index, gathered)));
  const perRoot = (1 - LONE_HEAT) / (Math.sqrt(1 + hottest) - 1);
  // Turn each density into a shade.
  const indices = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0, from = (y + margin) * columns + margin; x < width; x++, from++) {
      const density = (counts[from] ?? 0) / ONE_POINT;
      if (density === 0) continue;
      const heat = (LONE_HEAT * density) / (density + FADE_DENSITY) + (Math.sqrt(1 + density) - 1) * perRoot;
      indices[y * width + x] = Math.min(1, heat) * (SHADES - 1) + 0.5;
    }
  }
  palette ??= paletteOf(SHADES, (shade) => heatColour(shade / (SHADES - 1)));
  return { width, height, indices, palette };
}

type LineBlur = (values: Uint32Array, start: number, stride: number, length: number, gain: number) => void;

/** Blurs a row or column in place, at a cost that does not depend on the reach. Its margins are left wrong. */
function lineBlur(longest: number, reach: number): LineBlur {
  const line = new Float64Array(longest);
  const span = 2 * reach;
  return (values, start, stride, length, gain) => {
    let any = 0;
    for (let at = 0; at < length; at++) {
      const value = values[start + at * stride] ?? 0;
      line[at] = value;
      any += value;
    }
    if (any === 0) return;
    // Each pass puts the sum of a window at the window's start, so the line moves left by its reach.
    for (let pass = 1; pass <= 3; pass++) {
      let sum = 0;
      for (let at = 0; at < span; at++) sum += line[at] ?? 0;
      for (let at = 0; at < length - pass * span; at++) {
        const leaving = line[at] ?? 0;
        sum += line[at + span] ?? 0;
        line[at] = sum;
        sum -= leaving;
      }
    }
    for (let at = 0; at < length - 3 * span; at++) {
      values[start + (at + 3 * reach) * stride] = Math.min(0xffffffff, (line[at] ?? 0) * gain + 0.5);
    }
  };
}

/** About the most points that any square of this side holds, anywhere: a scale that all tiles share. */
function peakWithin(index: PointIndex, side: number): number {
  const peaks = peaksOf(index);
  const at = peaks.findIndex((peak) => peak.side <= side);
  const larger = peaks[at - 1];
  const smaller = peaks.at(at);
  if (!larger || !smaller) return smaller?.points ?? 0;
  return smaller.points * (larger.points / (smaller.points || 1)) ** Math.log2(side / smaller.side);
}
