import { BerElement, BerError, TooManyElements, UNIVERSAL } from './element.ts';
import { MAX_DEPTH, readHeader } from './header.ts';

/** An element takes two bytes on the wire and a hundred in memory, so a limit on bytes is not enough. */
const MAX_ELEMENTS = 500_000;
const NO_CHILDREN: readonly BerElement[] = [];

/**
 * The element with which some bytes begin.
 * @throws BerError when it is malformed, cut short, or absurdly deep or large.
 */
export function decodeBer(bytes: Buffer, maxElements = MAX_ELEMENTS): BerElement {
  let at = 0;
  let elements = 0;

  function next(limit: number, depth: number): BerElement {
    if (depth > MAX_DEPTH) throw new BerError(`Elements are nested more than ${MAX_DEPTH} deep.`);
    elements++;
    if (elements > maxElements) throw new TooManyElements(maxElements);
    const header = readHeader(bytes, at, limit);
    if (!header || header.start + (header.length ?? 0) > limit)
      throw new BerError('An element is cut short.');
    const { tag, constructed, start, length } = header;
    const end = length === undefined ? limit : start + length;
    at = constructed ? start : end;
    if (!constructed) return new BerElement(tag, NO_CHILDREN, bytes, start, end);

    const children: BerElement[] = [];
    while (length === undefined || at < end) {
      const child = next(end, depth + 1);
      if (length === undefined && child.tag === UNIVERSAL.endOfContents) break;
      children.push(child);
    }
    // The copy has none of the spare room that an array gains as it grows.
    return new BerElement(tag, children.length > 0 ? children.slice() : NO_CHILDREN, bytes, start, start);
  }

  return next(bytes.length, 1);
}
