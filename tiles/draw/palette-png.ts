import { crc32, deflateSync } from 'node:zlib';
import type { Plate } from './picture.ts';

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const BITS_PER_PIXEL = 8;
const INDEXED_COLOUR = 3;
const NO_FILTER = 0;
/** zlib's usual level takes eight times as long on a dense tile, to save a sixth. */
const LEVEL = 1;

/**
 * A plate as a PNG. sharp writes a palette only by choosing colours afresh, which is inexact and takes many
 * times longer than drawing the tile did.
 */
export function palettePng({ width, height, indices, palette }: Plate): Buffer {
  // The header is the width and height, the kind of pixel, and zeros for the standard methods and no interlacing.
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, BITS_PER_PIXEL, INDEXED_COLOUR, 0, 0, 0]);
  header.writeUInt32BE(width, 0);
  header.writeUInt32BE(height, 4);

  // PNG keeps colours and alphas in separate chunks. The alphas may stop after the last that is not opaque.
  const entries = palette.length / 4;
  const colours = Buffer.allocUnsafe(3 * entries);
  const alphas = Buffer.allocUnsafe(entries);
  let translucent = 0;
  for (let entry = 0; entry < alphas.length; entry++) {
    for (let part = 0; part < 3; part++) colours[3 * entry + part] = palette[4 * entry + part] ?? 0;
    alphas[entry] = palette[4 * entry + 3] ?? 0;
    if (alphas[entry] !== 255) translucent = entry + 1;
  }

  // Each row starts with its filter. Filters do not help where numbers stand for colours.
  const rows = Buffer.allocUnsafe((width + 1) * height);
  for (let y = 0; y < height; y++) {
    rows[y * (width + 1)] = NO_FILTER;
    rows.set(indices.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  }
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', header),
    chunk('PLTE', colours),
    ...(translucent > 0 ? [chunk('tRNS', alphas.subarray(0, translucent))] : []),
    chunk('IDAT', deflateSync(rows, { level: LEVEL })),
    chunk('IEND', Buffer.alloc(0)),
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
