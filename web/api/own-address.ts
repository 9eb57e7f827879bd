/**
 * A map, export or figure address of the API's, made relative. The API starts them with its public URL, which need not
 * be where this page came from, and the page's policy allows no other origin.
 */
export function ownAddress(url: string, route: 'wms' | 'export' | 'figure'): string {
  return url.slice(url.lastIndexOf(`/${route}/`) + 1);
}
