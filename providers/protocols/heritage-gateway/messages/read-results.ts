import type { Box } from '../../../../core/geo/box.ts';
import { isPlausible } from '../../../../core/geo/location.ts';
import { elementsOf, select, textAt, type XmlElement } from '../../../../core/xml/element.ts';
import { parseXml, XmlError } from '../../../../core/xml/parse-xml.ts';
import { errorText } from '../../../formats/error-text.ts';
import { midasRecordsIn } from '../../../formats/midas/read-midas.ts';
import { fitToShow, ProviderError } from '../../../provider-error.ts';

/** A results document (section 5). */
export interface Results {
  readonly root: XmlElement;
  /** One element for each record. */
  readonly items: readonly XmlElement[];
  readonly total?: number;
  readonly limit?: number;
  readonly bounds?: Box;
  /** The version of the stylesheet that suits it. */
  readonly version?: string;
}

/**
 * Undefined when the document says that nothing matched.
 * @throws ProviderError for an error document, or for anything that is not a results document.
 */
export function readResults(text: string, noMatches: RegExp): Results | undefined {
  const root = parseResults(text);
  const meta = select(root, 'Meta')[0] ?? select(root, '*/Meta')[0];
  const items = itemsOf(root);
  const error = errorIn(root, items);
  if (error !== undefined) {
    if (noMatches.test(error)) return undefined;
    throw new ProviderError(`The provider reported an error: ${fitToShow(error)}`, { cause: error });
  }
  const total = count(textAt(meta, 'TotalRecords'));
  if (total === undefined && items.length === 0) {
    throw new ProviderError("The provider's reply held neither results nor a count.", {
      cause: text.slice(0, 500),
    });
  }
  return {
    root,
    items,
    total,
    limit: count(textAt(meta, 'RecordLimit')),
    bounds: boundsOf(textAt(meta, 'BBOX')),
    version: textAt(meta, 'Version'),
  };
}

function parseResults(text: string): XmlElement {
  try {
    return parseXml(text);
  } catch (cause) {
    // Providers that build XML by joining strings spoil a page with one stray ampersand. The rest is still good.
    const mended = text.replace(/<Result[\s>][^]*?(<\/Result>|$)/g, (item) =>
      !item.endsWith('</Result>') || wellFormed(item) ? item : '<Result/>',
    );
    const root = wellFormed(mended);
    if (root) return root;
    throw new ProviderError("The provider's results were not well-formed XML.", { cause });
  }
}

function wellFormed(text: string): XmlElement | undefined {
  try {
    return parseXml(text);
  } catch (error) {
    if (error instanceof XmlError) return undefined;
    throw error;
  }
}

/** Usually `Results/Result`, but a list may be bare MIDAS, and a single record may stand beside `Meta`. */
function itemsOf(root: XmlElement): XmlElement[] {
  const [list] = select(root, 'Results');
  const parts = elementsOf(list ?? root).filter(({ name }) => name !== 'meta' && name !== 'error');
  const named = parts.filter(({ name }) => name === 'result');
  if (named.length > 0) return named;
  const midas = midasRecordsIn(root);
  if (midas.length > 0) return midas;
  if (list) return parts;
  if (parts.length === 0 || select(root, 'Meta').length === 0) return [];
  return parts.every((part) => elementsOf(part).length > 0) ? parts : [{ ...root, children: parts }];
}

/** An `Error` anywhere fails the call, unless it takes the place of only some of the records. */
function errorIn(root: XmlElement, items: readonly XmlElement[]): string | undefined {
  if (root.name === 'error') return errorText(root);
  const errorsIn = (element: XmlElement): string[] =>
    select(element, '//Error').map(errorText).filter(Boolean);
  const errors = errorsIn(root);
  if (errors.length === 0) return undefined;
  const spoilt = items.map(errorsIn);
  const isPartial = spoilt.flat().length === errors.length && spoilt.some((found) => found.length === 0);
  return isPartial ? undefined : errors[0];
}

function count(text: string | undefined): number | undefined {
  const digits = text?.replace(/,(?=\d{3})/g, '') ?? '';
  return /^\d{1,9}$/.test(digits) ? Number(digits) : undefined;
}

/** Providers with no positions send zeros, or the values that their search for a minimum began with. */
function boundsOf(text: string | undefined): Box | undefined {
  const [minX = NaN, minY = NaN, maxX = NaN, maxY = NaN] = text?.split(/[\s,]+/).map(Number) ?? [];
  const isReal =
    minX <= maxX &&
    minY <= maxY &&
    !isPlausible([minX, minY], 'WGS84') &&
    isPlausible([minX, minY], 'BRITISH_GRID') &&
    isPlausible([maxX, maxY], 'BRITISH_GRID');
  return isReal ? { minX, minY, maxX, maxY, crs: 'BRITISH_GRID' } : undefined;
}
