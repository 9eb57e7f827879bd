import { featureSettings } from '../../families/features/settings.ts';
import { httpUrlSetting } from '../../settings.ts';

/** The parameters that belong to one request for items. */
const PAGE_PARAMETERS = ['limit', 'offset', 'startindex', 'startIndex', 'bbox', 'bbox-crs', 'crs'];

/** An address without what a browser leaves on its end. Other parameters, such as a key, go with every request. */
export function baseAddress(address: string): URL {
  const url = new URL(address);
  url.pathname = url.pathname.replace(/\/+$/, '').replace(/(\/collections\/[^/]+)\/items$/, '$1');
  for (const name of PAGE_PARAMETERS) url.searchParams.delete(name);
  if (!url.searchParams.get('f')?.includes('json')) url.searchParams.delete('f');
  return url;
}

export function isCollection(address: string): boolean {
  return URL.canParse(address) && /\/collections\/[^/]+$/.test(baseAddress(address).pathname);
}

export const settings = featureSettings.extend({
  url: httpUrlSetting
    .refine(isCollection, 'Name one collection, as in …/collections/monuments.')
    .refine((url) => !/[?&]filter=/.test(url), 'Leave out the filter, which each search would replace.'),
});
