// Reads the parameters of a WMS request that say what area to draw, at what size and in what format.
import type { Extent } from '../../core/geo/box.ts';
import { quote } from '../../core/input-error.ts';
import { hexColour, WHITE } from '../draw/colour.ts';
import { IMAGE_FORMATS, type ImageFormat, type Output } from '../draw/drawing.ts';
import type { Size } from '../draw/picture.ts';
import type { ProjectionName } from '../geometry/projection.ts';
import type { View } from '../geometry/view.ts';
import type { MapLimits } from '../map-options.ts';
import { invalid, numberIn, type Parameters } from '../parameters.ts';
import { ServiceException } from '../service-exception.ts';
import { versionOf } from './version.ts';

/** The systems on offer, the native one first. */
export const SYSTEMS = new Map<string, ProjectionName>([
  ['EPSG:27700', 'BRITISH_GRID'],
  ['EPSG:3857', 'WEB_MERCATOR'],
  ['EPSG:4326', 'WGS84'],
  ['CRS:84', 'WGS84'],
  ['EPSG:29902', 'IRISH_GRID'],
]);

const OLD_MERCATOR_CODES = ['EPSG:900913', 'EPSG:102100'];
const FORMAT_ALIASES = new Map([
  ['image/png8', 'image/png'],
  ['image/jpg', 'image/jpeg'],
]);
/** Beyond these limits, arithmetic cannot tell one pixel from the next. */
const LARGEST_COORDINATE = 1e10;
const SMALLEST_RELATIVE_SIDE = 1e-9;

const CSS_DPI = 96;
const MOST_DPI = 600;

export function readView(parameters: Parameters, limits: MapLimits): View {
  const version = versionOf(parameters);
  const [name, otherName] = version === '1.3.0' ? (['CRS', 'SRS'] as const) : (['SRS', 'CRS'] as const);
  const given = parameters.get(name) ?? parameters.get(otherName) ?? parameters.require(name);
  const code = given.toUpperCase();
  const projection = SYSTEMS.get(OLD_MERCATOR_CODES.includes(code) ? 'EPSG:3857' : code);
  if (!projection) {
    throw new ServiceException(
      'InvalidCRS',
      `Maps cannot be drawn in ${quote(given)}. Choose from ${[...SYSTEMS.keys()].join(', ')}.`,
    );
  }
  const box = readBox(parameters.require('BBOX'), version === '1.3.0' && code === 'EPSG:4326');
  const { width, height } = readSize(parameters, limits);
  return { projection, box, width, height, scale: readScale(parameters) };
}

export function readSize(parameters: Parameters, { maxSize }: MapLimits): Size {
  const side = (name: string): number => {
    const text = parameters.require(name);
    const pixels = numberIn(text);
    if (!Number.isInteger(pixels) || pixels < 1) throw invalid(name, text, 'Give a whole number of pixels.');
    if (pixels > maxSize)
      throw new ServiceException('LimitExceeded', `${name} can be at most ${maxSize}, not ${pixels}.`);
    return pixels;
  };
  return { width: side('WIDTH'), height: side('HEIGHT') };
}

/** QGIS sends the resolution in all three servers' ways at once; it counts only once. */
export function readScale(parameters: Parameters): number {
  const text =
    parameters.get('DPI') ??
    parameters.get('MAP_RESOLUTION') ??
    parameters.get('FORMAT_OPTIONS')?.match(/(?:^|;)dpi:([^;]*)/i)?.[1];
  if (text === undefined) return 1;
  const dpi = numberIn(text);
  if (!(dpi > 0)) throw invalid('DPI', text, 'Give dots to the inch, such as 192.');
  // Clients send 90, 91 or 96 for an ordinary screen. Rounding the scale to a quarter makes them all 1.
  return Math.max(0.5, Math.round((Math.min(MOST_DPI, dpi) / CSS_DPI) * 4) / 4);
}

export function readEncoding(parameters: Parameters): { format: ImageFormat } & Pick<Output, 'background'> {
  const given = parameters.get('FORMAT') ?? 'image/png';
  const type = given.split(';', 1)[0]?.trim().toLowerCase() ?? '';
  const format = IMAGE_FORMATS.find((known) => known === (FORMAT_ALIASES.get(type) ?? type));
  if (!format)
    throw new ServiceException(
      'InvalidFormat',
      `There is no format ${quote(given)}. Choose from ${IMAGE_FORMATS.join(', ')}.`,
    );

  const transparent = parameters.get('TRANSPARENT') ?? 'FALSE';
  if (!/^(true|false)$/i.test(transparent)) throw invalid('TRANSPARENT', transparent, 'Give TRUE or FALSE.');
  const colour = parameters.get('BGCOLOR');
  if (colour && !/^(0x|#)?[\da-f]{6}$/i.test(colour))
    throw invalid('BGCOLOR', colour, 'Write it as 0xRRGGBB.');
  if (transparent.toUpperCase() === 'TRUE' && format !== 'image/jpeg') return { format };
  return { format, background: colour ? hexColour(colour.slice(-6)) : WHITE };
}

function readBox(text: string, northFirst: boolean): Extent {
  const numbers = text.split(',').map(numberIn);
  const [a = NaN, b = NaN, c = NaN, d = NaN] = numbers;
  if (numbers.length !== 4 || numbers.some(Number.isNaN))
    throw invalid('BBOX', text, 'Give four numbers with commas between them.');
  if (a >= c || b >= d) throw invalid('BBOX', text, 'Each minimum must be below its maximum.');
  const furthest = Math.max(1, -a, -b, c, d);
  if (furthest > LARGEST_COORDINATE || Math.min(c - a, d - b) < furthest * SMALLEST_RELATIVE_SIDE)
    throw invalid('BBOX', text, 'It is too large or too small to draw.');
  return northFirst ? { minX: b, minY: a, maxX: d, maxY: c } : { minX: a, minY: b, maxX: c, maxY: d };
}
