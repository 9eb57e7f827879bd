// Turns a Drawing into the bytes of an image or a vector tile. The draw-*.ts files each draw one kind of
// part, and this file stacks and encodes them. It runs on the event loop or in a worker thread.
import type { Sharp } from 'sharp';
import type { View } from '../geometry/view.ts';
import { throwIfStopped, type StopFlag, type Stoppable } from '../stop-flag.ts';
import type { Colour } from './colour.ts';
import { drawAreas } from './draw-areas.ts';
import { drawBasemap } from './draw-basemap.ts';
import { drawClusters } from './draw-clusters.ts';
import { drawDots } from './draw-dots.ts';
import { drawHeat } from './draw-heat.ts';
import { drawHighlight } from './draw-highlight.ts';
import { drawLegend } from './draw-legend.ts';
import { drawMarkers, siteMarker, target } from './draw-markers.ts';
import { drawMessage } from './draw-message.ts';
import { drawOutlines } from './draw-outlines.ts';
import {
  indexesOf,
  VECTOR_FORMAT,
  type ColouredIndex,
  type Drawing,
  type ImageFormat,
  type Part,
} from './drawing.ts';
import { loadSharp } from './load-sharp.ts';
import { palettePng } from './palette-png.ts';
import { plateOf, rasterOf, stack, type Picture } from './picture.ts';

/** Draws and encodes a map, on whichever thread calls it. Asked to stop, it fails after the layer or outline in hand. */
export async function render({
  parts,
  view,
  format,
  background,
  stop,
}: Drawing & Stoppable): Promise<Uint8Array> {
  if (format === VECTOR_FORMAT) return (await import('./vector-tile.ts')).vectorTile(parts, view, stop);

  const [lowest = [], ...higher] = splitAtPictures(parts);
  const base = draw(lowest, view, stop, background);
  if (higher.length === 0) return encode(base, format, background);

  const overlays = [];
  for (const run of higher) {
    const png = run[0]?.kind === 'picture' ? run[0].png : await encode(draw(run, view, stop), 'image/png');
    overlays.push({ input: Buffer.from(png) });
  }
  return finish((await open(base)).composite(overlays), format, background);
}

/** Runs of our own parts, with each provider's picture in a run of its own. The first run is always ours. */
function splitAtPictures(parts: readonly Part[]): Part[][] {
  const runs: Part[][] = [[]];
  for (const [at, part] of parts.entries()) {
    if (part.kind === 'picture' || parts[at - 1]?.kind === 'picture') runs.push([part]);
    else runs.at(-1)?.push(part);
  }
  return runs;
}

function draw(parts: readonly Part[], view: View, stop: StopFlag | undefined, background?: Colour): Picture {
  // Pictures are made one at a time, as a large map of many providers could not hold them all.
  function* pictures(): Generator<Picture> {
    for (const part of parts) {
      for (const picture of picturesOf(part, view, stop)) {
        throwIfStopped(stop);
        if (picture) yield picture;
      }
    }
  }
  return stack(pictures(), view, background);
}

type Pictures = Generator<Picture | undefined>;

function* picturesOf(part: Part, view: View, stop?: StopFlag): Pictures {
  if (part.kind === 'basemap') yield drawBasemap(view);
  else if (part.kind === 'message') yield drawMessage(part.text, view);
  else if (part.kind === 'legend') yield drawLegend(part.rows, view.scale);
  else if (part.kind === 'heatmap') yield drawHeat(indexesOf(part), view);
  else if (part.kind === 'points') yield* pointsStyle(part.layers, view, stop);
  else if (part.kind === 'clusters') yield* clustersStyle(part.layers, view, stop);
  else if (part.kind === 'record') yield* chosenRecord(part.layers, view, stop);
  else if (part.kind === 'area') yield* searchArea(part.layers, view, stop);
}

/** Every provider's boxes lie under every provider's outlines, and those under all the dots. */
function* pointsStyle(layers: readonly ColouredIndex[], view: View, stop?: StopFlag): Pictures {
  for (const { index, colour } of layers) yield drawAreas(index, colour, view);
  const [only] = layers;
  if (only && layers.length === 1) {
    // One plate can hold both, and is far quicker to encode than two that have been stacked.
    yield drawDots(only.index, only.colour, view, drawOutlines(only.index, only.colour, view, stop));
    return;
  }
  for (const { index, colour } of layers) yield drawOutlines(index, colour, view, stop);
  for (const { index, colour } of layers) yield drawDots(index, colour, view);
}

function* clustersStyle(layers: readonly ColouredIndex[], view: View, stop?: StopFlag): Pictures {
  for (const { index, colour } of layers) yield drawOutlines(index, colour, view, stop);
  yield drawClusters(layers, view);
}

function* chosenRecord(layers: readonly ColouredIndex[], view: View, stop?: StopFlag): Pictures {
  for (const layer of layers) {
    yield drawAreas(layer.index, layer.colour, view);
    yield drawHighlight(layer, 'record', view, stop);
    yield drawMarkers(layer.index, target(layer.colour, view.scale), view);
  }
}

function* searchArea(layers: readonly ColouredIndex[], view: View, stop?: StopFlag): Pictures {
  for (const layer of layers) {
    const isSite = layer.id === 'site';
    yield drawHighlight(layer, isSite ? 'site' : 'buffer', view, stop);
    if (isSite) yield drawMarkers(layer.index, siteMarker(layer.colour, view.scale), view);
  }
}

async function encode(picture: Picture, format: ImageFormat, background?: Colour): Promise<Uint8Array> {
  const plate = format === 'image/png' && plateOf(picture);
  return plate ? palettePng(plate) : finish(await open(picture), format, background);
}

async function open(picture: Picture): Promise<Sharp> {
  const { width, height, rgba } = rasterOf(picture);
  return (await loadSharp())(rgba, { raw: { width, height, channels: 4 }, limitInputPixels: false });
}

function finish(image: Sharp, format: ImageFormat, background: Colour | undefined): Promise<Uint8Array> {
  if (background) image.removeAlpha();
  // Halving the colour resolution, as JPEG and lossy WebP usually do, smears a small dot.
  if (format === 'image/jpeg') return image.jpeg({ quality: 88, chromaSubsampling: '4:4:4' }).toBuffer();
  if (format === 'image/webp') return image.webp({ lossless: true, effort: 1 }).toBuffer();
  return image.png({ compressionLevel: 4 }).toBuffer();
}
