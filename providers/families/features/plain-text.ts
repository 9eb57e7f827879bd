import { cellProse } from '../../../core/columns/cell-text.ts';

/** A service's account of itself, without the markup that catalogue editors put into it. */
export function plainText(html: string | null | undefined): string | undefined {
  return cellProse(html?.replace(/<!--.*?(?:-->|$)|<\/?[a-z][^<>]*>/gis, ' '));
}
