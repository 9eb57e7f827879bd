import type { Box } from '../../../../core/geo/box.ts';
import { isPlausible } from '../../../../core/geo/location.ts';
import { inSlices, type Steps } from '../../../../core/steps.ts';
import {
  briefTextAt,
  elementsOf,
  outermost,
  select,
  selectOne,
  type XmlElement,
} from '../../../../core/xml/element.ts';
import { LARGE_XML, SMALL_XML } from '../../../../core/xml/limits.ts';
import { parseXml, XmlError } from '../../../../core/xml/parse-xml.ts';
import { errorText } from '../../../formats/error-text.ts';
import { midasRecordsIn } from '../../../formats/midas/read-midas.ts';
import { fitToShow, ProviderError } from '../../../provider-error.ts';
import { readXml } from '../../../transport/read-xml.ts';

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
export async function readResults(
  text: string,
  noMatches: RegExp,
  signal: AbortSignal,
): Promise<Results | undefined> {
  const root = await parseResults(text, signal);
  const meta = selectOne(root, 'Meta') ?? selectOne(root, '*/Meta');
  const items = itemsOf(root);
  const error = await inSlices(errorIn(root, items), signal);
  if (error !== undefined) {
    if (noMatches.test(error)) return undefined;
    throw new ProviderError(`The provider reported an error: ${fitToShow(error)}`, { cause: error });
  }
  const total = count(briefTextAt(meta, 'TotalRecords'));
  if (total === undefined && items.length === 0) {
    throw new ProviderError("The provider's reply held neither results nor a count.", {
      cause: text.slice(0, 500),
    });
  }
  return {
    root,
    items,
    total,
    limit: count(briefTextAt(meta, 'RecordLimit')),
    bounds: boundsOf(briefTextAt(meta, 'BBOX')),
    version: briefTextAt(meta, 'Version'),
  };
}

async function parseResults(text: string, signal: AbortSignal): Promise<XmlElement> {
  const parse = (source: string): Promise<XmlElement | XmlError> =>
    readXml(source, LARGE_XML, signal).catch((error: unknown) => {
      if (error instanceof XmlError) return error;
      throw error;
    });
  const first = await parse(text);
  const root = first instanceof XmlError ? await parse(await inSlices(mended(text), signal)) : first;
  if (!(root instanceof XmlError)) return root;
  throw new ProviderError("The provider's results were not well-formed XML.", { cause: first });
}

/**
 * The text with each malformed result emptied. Providers that build XML by joining strings spoil a page with one
 * stray ampersand, and the rest is still good.
 */
function* mended(text: string): Steps<string> {
  const endTag = '</Result>';
  const pieces = [];
  let copiedTo = 0;
  let results = 0;
  const startTag = /<Result[\s>]/g;
  for (let start = startTag.exec(text); start && results < LARGE_XML.children; start = startTag.exec(text)) {
    const end = text.indexOf(endTag, start.index);
    if (end < 0) break;
    results++;
    startTag.lastIndex = end + endTag.length;
    if (!wellFormed(text.slice(start.index, startTag.lastIndex))) {
      pieces.push(text.slice(copiedTo, start.index), '<Result/>');
      copiedTo = startTag.lastIndex;
    }
    yield;
  }
  return pieces.join('') + text.slice(copiedTo);
}

function wellFormed(text: string): XmlElement | undefined {
  try {
    return parseXml(text, SMALL_XML);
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
function* errorIn(root: XmlElement, items: readonly XmlElement[]): Steps<string | undefined> {
  if (root.name === 'error') return errorText(root);
  const isError = ({ name }: XmlElement): boolean => name === 'error';
  const errors = new Set<XmlElement>();
  for (const element of outermost(root, isError)) {
    if (errorText(element) !== '') errors.add(element);
    yield;
  }
  const [first] = errors;
  if (!first) return undefined;

  let inItems = 0;
  let hasSoundItem = false;
  for (const item of items) {
    const own = outermost(item, isError).filter((element) => errors.has(element)).length;
    inItems += own;
    hasSoundItem ||= own === 0;
    yield;
  }
  return hasSoundItem && inItems === errors.size ? undefined : errorText(first);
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
