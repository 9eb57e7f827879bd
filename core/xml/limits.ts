// How much XML may be read from someone else. An element takes four bytes as text and a hundred in memory, so a
// limit on bytes is not enough. docs/limits.md lists these figures.
import type { XmlElement } from './element.ts';

export interface XmlLimits {
  /** Elements, attributes and runs of text. */
  readonly nodes: number;
  /** The elements directly inside any one element. */
  readonly children: number;
  readonly characters: number;
}

/** For the operator's own files. */
export const ANY_XML: XmlLimits = { nodes: Infinity, children: Infinity, characters: Infinity };

/** For a page of records, which must be parsed in slices and then read a record at a time. */
export const LARGE_XML: XmlLimits = { nodes: 2_000_000, children: 100_000, characters: Infinity };

/** For what is read in one step: a record, a request, or a service's description. */
export const SMALL_XML: XmlLimits = { nodes: 50_000, children: Infinity, characters: 1024 * 1024 };

/** A path may find an element and also those inside it, so text counts again for each of this many levels. */
const LEVELS_PER_READING = 16;

/** Whether a part of a large document is within `SMALL_XML`. It looks no further than it must to tell. */
export function isSmallXml(element: XmlElement): boolean {
  let { nodes, characters } = SMALL_XML;
  const fits = ({ attributes, children }: XmlElement, depth: number): boolean => {
    for (const name in attributes) {
      nodes--;
      characters -= attributes[name]?.length ?? 0;
    }
    nodes -= children.length;
    if (nodes < 0) return false;
    for (const node of children) {
      if (typeof node === 'string') characters -= node.length * Math.ceil(depth / LEVELS_PER_READING);
      else if (!fits(node, depth + 1)) return false;
    }
    return characters >= 0;
  };
  return fits(element, 1);
}
