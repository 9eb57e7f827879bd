import { constants, crc32, deflateSync } from 'node:zlib';
import type { Plate } from './picture.ts';

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const BITS_PER_PIXEL = 8;
const INDEXED_COLOUR = 3;
const NO_FILTER = 0;
/** zlib's usual level takes eight times as long on a dense tile, to save a sixth. */
const LEVEL = 1;

/** Every tile of one provider has the same palette, so its chunks are written once. */
const writtenPalettes = new WeakMap<Uint8Array, Buffer>();

/** Tiles all lay out their rows in the same memory: fresh memory costs more than compressing a sparse tile. */
const reusedRows = Buffer.alloc(513 * 512);
const END = chunk('IEND', Buffer.alloc(0));

/**
 * A plate as a PNG. sharp writes a palette only by choosing colours afresh, which is inexact and takes many
 * times longer than drawing the tile did.
 */
export function palettePng({ width, height, indices, palette, isFlat }: Plate): Buffer {
  // The header is the width and height, the kind of pixel, and zeros for the standard methods and no interlacing.
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, BITS_PER_PIXEL, INDEXED_COLOUR, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);

  const colours = writtenPalettes.get(palette) ?? paletteChunks(palette);
  writtenPalettes.set(palette, colours);

  // Each row starts with its filter. Filters do not help where numbers stand for colours.
  const length = (width + 1) * height;
  const rows = length > reusedRows.length ? Buffer.allocUnsafe(length) : reusedRows.subarray(0, length);
  rows.set(indices);
  // Moving the last row first leaves the others where they are until their turn.
  for (let y = height - 1; y >= 0; y--) {
    rows.copyWithin(y * (width + 1) + 1, y * width, (y + 1) * width);
    rows[y * (width + 1)] = NO_FILTER;
  }
  const strategy = isFlat ? constants.Z_RLE : constants.Z_DEFAULT_STRATEGY;
  const pixels = chunk('IDAT', deflateSync(rows, { level: LEVEL, strategy }));
  return Buffer.concat([SIGNATURE, chunk('IHDR', header), colours, pixels, END]);
}

/** PNG keeps colours and alphas in separate chunks. The alphas may stop after the last that is not opaque. */
function paletteChunks(palette: Uint8Array): Buffer {
  const entries = palette.length / 4;
  const colours = Buffer.allocUnsafe(3 * entries);
  const alphas = Buffer.allocUnsafe(entries);
  let translucent = 0;
  for (let entry = 0; entry < alphas.length; entry++) {
    for (let part = 0; part < 3; part++) colours[3 * entry + part] = palette[4 * entry + part] ?? 0;
    alphas[entry] = palette[4 * entry + 3] ?? 0;
    if (alphas[entry] !== 255) translucent = entry + 1;
  }
  return Buffer.concat([
    chunk('PLTE', colours),
    ...(translucent > 0 ? [chunk('tRNS', alphas.subarray(0, translucent))] : []),
  ]);
}

/** A chunk is the length of its data, its type, the data, and a checksum of the type and data. */
function chunk(type: string, data: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(data.length + 12);
  bytes.writeUInt32BE(data.length, 0);
  bytes.write(type, 4, 'latin1');
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), data.length + 8);
  return bytes;
}
