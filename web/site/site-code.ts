// Writes a shape as a short text that needs no escaping in an address, and reads it back.
//
// The text is a checksum, a full stop, and a run of whole numbers. The first two are the format's version and the
// count of decimal places. Then come the points, the lines and the polygons, with each list led by its length, and
// each position given as a step from the one before. People keep links, so a later version must still read this one.
import { looksLikeDegrees, verticesOf, type Path, type Position, type Shape } from './shape.ts';

const VERSION = 1;

/** Each character holds one digit in base 32, lowest first. The second half of the alphabet says that more follow. */
const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';
const BASE = 32;

/** Both are about a centimetre, which is as much as the gateway keeps. */
const DECIMALS_OF_DEGREES = 7;
const DECIMALS_OF_METRES = 2;

export function encodeShape(shape: Shape): string {
  const decimals = decimalsFor(shape);
  const numbers = [VERSION, decimals];
  let [lastX, lastY] = [0, 0];

  function writeList<Item>(items: readonly Item[], write: (item: Item) => void): void {
    numbers.push(items.length);
    for (const item of items) write(item);
  }
  function writePosition(position: Position): void {
    const [x = 0, y = 0] = position.map((value) => Math.round(value * 10 ** decimals));
    numbers.push(withoutSign(x - lastX), withoutSign(y - lastY));
    [lastX, lastY] = [x, y];
  }
  const writePath = (path: Path): void => writeList(path, writePosition);

  writePath(shape.points);
  writeList(shape.lines, writePath);
  writeList(shape.polygons, (rings) => writeList(rings, writePath));
  const body = numbers.map(digitsOf).join('');
  return `${checksumOf(body)}.${body}`;
}

/** Undefined if the text has been cut short or altered, since it would then stand for some other place. */
export function decodeShape(code: string): Shape | undefined {
  const [, checksum, body = ''] = /^(\w+)\.([\w-]+)$/.exec(code) ?? [];
  if (checksum !== checksumOf(body)) return undefined;
  const numbers = numbersIn(body);
  let taken = 0;
  function next(): number {
    taken += 1;
    return numbers[taken - 1] ?? 0;
  }
  if (next() !== VERSION) return undefined;
  const scale = 10 ** next();
  let [x, y] = [0, 0];

  function readList<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    const length = next();
    while (items.length < length && taken <= numbers.length) items.push(read());
    return items;
  }
  function readPosition(): Position {
    x += withSign(next());
    y += withSign(next());
    return [x / scale, y / scale];
  }
  const readPath = (): Path => readList(readPosition);

  const points = readPath();
  const lines = readList(readPath);
  const polygons = readList(() => readList(readPath));
  return taken === numbers.length ? { points, lines, polygons } : undefined;
}

/** The 32-bit FNV-1a hash, in base 36. */
export function checksumOf(text: string): string {
  let hash = 0x811c9dc5;
  for (const character of text) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(36);
}

function decimalsFor(shape: Shape): number {
  if (verticesOf(shape).flat().every(Number.isInteger)) return 0;
  return looksLikeDegrees(shape) ? DECIMALS_OF_DEGREES : DECIMALS_OF_METRES;
}

/** 0, -1, 1, -2 and 2 become 0, 1, 2, 3 and 4, so that a short step either way is a small number. */
function withoutSign(step: number): number {
  return step < 0 ? -2 * step - 1 : 2 * step;
}

function withSign(number: number): number {
  return number % 2 === 1 ? -(number + 1) / 2 : number / 2;
}

function digitsOf(number: number): string {
  if (number < BASE) return ALPHABET.charAt(number);
  return ALPHABET.charAt(BASE + (number % BASE)) + digitsOf(Math.floor(number / BASE));
}

function numbersIn(body: string): number[] {
  const numbers: number[] = [];
  let [number, weight] = [0, 1];
  for (const character of body) {
    const digit = ALPHABET.indexOf(character);
    number += (digit % BASE) * weight;
    weight *= BASE;
    if (digit < BASE) {
      numbers.push(number);
      [number, weight] = [0, 1];
    }
  }
  return numbers;
}
