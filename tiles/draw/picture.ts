// The forms that pixels take while a map is drawn, and the ways of laying one picture on another.
import type { Colour } from './colour.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/**
 * A picture in which each pixel is one byte, an index into a palette. It can be written as a PNG without
 * conversion.
 */
export interface Plate extends Size {
  readonly indices: Uint8Array;
  /** RGBA, up to 256 of them. */
  readonly palette: Uint8Array;
  /** It has long runs of one shade and few repeated symbols, which changes how it is best compressed. */
  readonly isFlat?: boolean;
}

/** A picture in full colour. */
export interface Raster extends Size {
  readonly rgba: Uint8Array;
}

export type Picture = Plate | Raster;

/** How much of each pixel a shape covers, from 0 to 255. */
export interface Mask extends Size {
  readonly cover: Uint8Array;
}

export function paletteOf(length: number, colourAt: (index: number) => Colour): Uint8Array {
  return Uint8Array.from(Array.from({ length }, (_, index) => colourAt(index)).flat());
}

export function blankRaster({ width, height }: Size): Raster {
  return { width, height, rgba: new Uint8Array(4 * width * height) };
}

export function blankMask({ width, height }: Size): Mask {
  return { width, height, cover: new Uint8Array(width * height) };
}

/** Lays pictures on one another, the first lowest, and then on a background. The first may be drawn on. */
export function stack(pictures: Iterable<Picture>, size: Size, background?: Colour): Picture {
  let stacked: Picture | undefined;
  for (const picture of pictures)
    stacked = stacked ? lay(picture, rasterOf(stacked)) : backed(picture, background);
  const { width, height } = size;
  return (
    stacked ?? {
      width,
      height,
      indices: new Uint8Array(width * height),
      palette: Uint8Array.from(background ?? [0, 0, 0, 0]),
    }
  );
}

export function rasterOf(picture: Picture): Raster {
  if ('rgba' in picture) return picture;
  const raster = blankRaster(picture);
  const { indices } = picture;
  const pixels = wordsOf(raster.rgba);
  const colours = wordsOf(picture.palette);
  for (let at = 0; at < indices.length; at++) pixels[at] = colours[indices[at] ?? 0] ?? 0;
  return raster;
}

/** The same picture as a plate, if it has no more than 256 colours. */
export function plateOf(picture: Picture): Plate | undefined {
  if ('indices' in picture) return picture;
  const pixels = wordsOf(picture.rgba);
  const indices = new Uint8Array(pixels.length);
  const colours = new Map<number, number>();
  for (let at = 0, last = -1, index = 0; at < pixels.length; at++) {
    const pixel = pixels[at] ?? 0;
    if (pixel !== last) {
      index = colours.get(pixel | 0) ?? colours.size;
      if (index === 256) return undefined;
      if (index === colours.size) colours.set(pixel | 0, index);
      last = pixel;
    }
    indices[at] = index;
  }
  const { width, height } = picture;
  return { width, height, indices, palette: new Uint8Array(Int32Array.from(colours.keys()).buffer) };
}

/** Paints a colour through a mask whose top left corner is at a pixel. */
export function paint(raster: Raster, mask: Mask, left: number, top: number, colour: Colour): void {
  const ink = Uint8Array.from(colour);
  for (let y = Math.max(0, top); y < Math.min(raster.height, top + mask.height); y++) {
    for (let x = Math.max(0, left); x < Math.min(raster.width, left + mask.width); x++) {
      const alpha = ((mask.cover[(y - top) * mask.width + x - left] ?? 0) * colour[3]) / 255;
      if (alpha > 0) blend(raster.rgba, 4 * (y * raster.width + x), ink, 0, alpha);
    }
  }
}

/** Lays a small picture on a raster, with its top left corner at a pixel. */
export function paste(raster: Raster, picture: Picture, left: number, top: number): void {
  const { rgba, width, height } = rasterOf(picture);
  for (let y = Math.max(0, top); y < Math.min(raster.height, top + height); y++) {
    for (let x = Math.max(0, left); x < Math.min(raster.width, left + width); x++) {
      const from = 4 * ((y - top) * width + x - left);
      const alpha = rgba[from + 3] ?? 0;
      if (alpha > 0) blend(raster.rgba, 4 * (y * raster.width + x), rgba, from, alpha);
    }
  }
}

function lay(picture: Picture, raster: Raster): Raster {
  if ('rgba' in picture) {
    paste(raster, picture, 0, 0);
    return raster;
  }
  const { indices, palette } = picture;
  const pixels = wordsOf(raster.rgba);
  const colours = wordsOf(palette);
  for (let at = 0; at < indices.length; at++) {
    const index = indices[at] ?? 0;
    const alpha = palette[4 * index + 3] ?? 0;
    if (alpha === 255) pixels[at] = colours[index] ?? 0;
    else if (alpha > 0) blend(raster.rgba, 4 * at, palette, 4 * index, alpha);
  }
  return raster;
}

function backed(picture: Picture, background: Colour | undefined): Picture {
  if (!background) return picture;
  if ('rgba' in picture) return lay(picture, rasterOf(stack([], picture, background)));
  const palette = new Uint8Array(picture.palette.length);
  for (let at = 0; at < palette.length; at += 4) {
    palette.set(background, at);
    blend(palette, at, picture.palette, at, picture.palette[at + 3] ?? 0);
  }
  return { ...picture, palette };
}

/** Porter and Duff's "over", in place. */
function blend(rgba: Uint8Array, at: number, source: Uint8Array, from: number, alpha: number): void {
  const total = alpha + ((rgba[at + 3] ?? 0) * (255 - alpha)) / 255;
  const share = alpha / total;
  for (let part = 0; part < 3; part++) {
    const below = rgba[at + part] ?? 0;
    rgba[at + part] = below + ((source[from + part] ?? 0) - below) * share + 0.5;
  }
  rgba[at + 3] = total + 0.5;
}

/** The same memory with one number for each RGBA pixel, so that a pixel is copied in one step. */
function wordsOf({ buffer, byteOffset, length }: Uint8Array): Uint32Array {
  return new Uint32Array(buffer, byteOffset, length / 4);
}
