import { posix } from 'node:path';
import { ProviderError } from '../../provider-error.ts';
import type { WebLink } from './messages.ts';

/** The cursor for a link that leads away from the service. */
const ELSEWHERE = 'elsewhere';

/** What servers call the number of matches to pass over. The standard has no such parameter. */
export const OFFSET_NAMES = ['offset', 'startindex', 'startIndex'];
const OFFSET_PARAMETER = new RegExp(`(?<=[?&](?:${OFFSET_NAMES.join('|')})=)(?<offset>\\d+)(?=&|$)`);

/**
 * The `next` link as a cursor: only what it adds to the search's own address. The host, any key and the search
 * itself are left out, and put back by `addressOf`. That also mends MapServer's links, which forget `bbox`.
 */
export function nextCursor(links: readonly WebLink[], search: URL, current: URL): string | undefined {
  const nexts = links.filter(({ rel }) => rel === 'next');
  const href = (nexts.find(({ type }) => type?.includes('json')) ?? nexts[0])?.href;
  if (href === undefined) return undefined;
  if (!URL.canParse(href, current.href)) return ELSEWHERE;
  const next = new URL(href, current);
  for (const name of search.searchParams.keys()) next.searchParams.delete(name);

  // Behind a proxy, a server often gives its inner address. The same page can be asked for at the outer one.
  if (/\/collections\/[^/]+\/items\/?$/.test(next.pathname))
    return `./${posix.basename(search.pathname)}${next.search}`;
  if (next.hostname !== search.hostname || next.port !== search.port) return ELSEWHERE;
  return `./${posix.relative(posix.dirname(search.pathname), next.pathname)}${next.search}`;
}

export function offsetCursor(search: URL, name: string, offset: number): string {
  return `./${posix.basename(search.pathname)}?${name}=${offset}`;
}

/** How many matches a cursor passes over, if it says. */
export function offsetIn(cursor: string | undefined): number | undefined {
  const stated = OFFSET_PARAMETER.exec(cursor ?? '')?.groups?.offset;
  return stated === undefined ? undefined : Number(stated);
}

/** A cursor that states an offset, made to state the one before. */
export function steppedBack(cursor: string): string {
  return cursor.replace(OFFSET_PARAMETER, (offset) => String(Number(offset) - 1));
}

/** How many features to ask for at a cursor. A link's own limit stands, unless it pages by offset and more are wanted. */
export function limitFor(cursor: string | undefined, wanted: number): number {
  const parameters = new URLSearchParams(cursor?.split('?')[1]);
  const own = Number(parameters.get('limit'));
  if (!(own > 0)) return wanted;
  return OFFSET_NAMES.some((name) => parameters.has(name)) ? Math.max(own, wanted) : own;
}

/** The address of the page that a cursor stands for, which is always on the search's own host. */
export function addressOf(cursor: string | undefined, search: URL, count: number): URL {
  if (cursor === ELSEWHERE)
    throw new ProviderError("The provider's next page is on another host, which was not followed.");
  const url = new URL(`./${cursor ?? posix.basename(search.pathname)}`, search);
  for (const [name, value] of search.searchParams) url.searchParams.append(name, value);
  // A page number means nothing without the limit that came with it.
  const isNumbered = [...url.searchParams.keys()].some((name) => /^page/i.test(name));
  if (!isNumbered || !url.searchParams.has('limit')) url.searchParams.set('limit', String(count));
  // Not every server reads + as a space.
  url.search = url.search.replaceAll('+', '%20');
  return url;
}
