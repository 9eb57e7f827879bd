// Gives a site the text that stands for it in an address: the site itself, or the name under which the tab keeps it.
import type { Shape } from './shape.ts';
import { checksumOf, decodeShape, encodeShape } from './site-code.ts';

/** In characters. With the rest of a search, this stays well inside the 8 KB that web servers commonly allow. */
const LONGEST_IN_ADDRESS = 4000;
const IN_TAB = 'tab-';
const STORAGE_PREFIX = 'lychgate:site:';

/** Saves decoding a site for each render, and holds it for a browser that will not store it. */
const known = new Map<string, Shape>();

/** The value of `area` for a site. The same site always has the same one. */
export function keepSite(shape: Shape): string {
  const code = encodeShape(shape);
  if (code.length <= LONGEST_IN_ADDRESS) return code;
  const area = IN_TAB + checksumOf(code);
  // It is decoded, so that the search is rounded just as it will be after a reload.
  known.set(area, decodeShape(code) ?? shape);
  try {
    sessionStorage.setItem(STORAGE_PREFIX + area, code);
  } catch {
    // Storage is full or forbidden. After a reload, the page will ask for the site again.
  }
  return area;
}

/** Undefined if the text is damaged, or names a site that this tab does not have. */
export function findSite(area: string): Shape | undefined {
  const shape = known.get(area) ?? decodeShape(isKeptInTab(area) ? stored(area) : area);
  if (shape) known.set(area, shape);
  return shape;
}

export function isKeptInTab(area: string): boolean {
  return area.startsWith(IN_TAB);
}

function stored(area: string): string {
  try {
    return sessionStorage.getItem(STORAGE_PREFIX + area) ?? '';
  } catch {
    return '';
  }
}
