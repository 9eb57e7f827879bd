// Writes an operation's result as JSON. JSON.stringify cannot pause, so it is given only small parts.
import type { OperationPace } from './operation-pace.ts';

/** About how many characters are written in one step. */
const PIECE_LENGTH = 64 * 1024;
/** What a number, or the punctuation around any value, is taken to add. */
const VALUE_LENGTH = 8;

/** Whether a result can be written in one step. */
export function isSmall(value: unknown): boolean {
  return roomAfter(value, PIECE_LENGTH) >= 0;
}

/** The same bytes as JSON.stringify gives for plain data, in pieces that are held outside the heap. */
export async function writeResult(result: unknown, pace: OperationPace): Promise<Buffer[]> {
  const pieces: Buffer[] = [];
  let text = '';
  for (const part of partsOf(result)) {
    text += part;
    if (text.length < PIECE_LENGTH) continue;
    const piece = Buffer.from(text);
    pieces.push(piece);
    text = '';
    pace.hold(piece.length);
    if (!pace.mayGoOn()) await pace.later(() => undefined);
  }
  return [...pieces, Buffer.from(text)];
}

function* partsOf(value: unknown): Generator<string> {
  if (typeof value !== 'object' || value === null || isSmall(value)) {
    yield JSON.stringify(value ?? null);
  } else if (Array.isArray(value)) {
    for (const [at, item] of value.entries()) {
      yield at === 0 ? '[' : ',';
      yield* partsOf(item);
    }
    yield ']';
  } else {
    const members = Object.entries(value).filter(([, member]) => member !== undefined);
    for (const [at, [name, member]] of members.entries()) {
      yield `${at === 0 ? '{' : ','}${JSON.stringify(name)}:`;
      yield* partsOf(member);
    }
    yield '}';
  }
}

/** How many of some characters a value leaves. It stops counting once the number is negative. */
function roomAfter(value: unknown, room: number): number {
  let left = room - VALUE_LENGTH;
  if (typeof value === 'string') return left - value.length;
  if (Array.isArray(value)) {
    for (let at = 0; at < value.length && left >= 0; at++) left = roomAfter(value[at], left);
  } else if (isObject(value)) {
    for (const name in value) {
      if (left < 0) break;
      left = roomAfter(value[name], left - name.length);
    }
  }
  return left;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
