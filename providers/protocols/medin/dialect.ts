/** The three generations of the Discovery service, which differ in shape as well as in namespace. */
export type Dialect = 'draft' | 'production' | 'revitalization';

/** The namespace of each dialect's messages. */
export const NAMESPACES: Readonly<Record<Dialect, string>> = {
  draft: 'urn:DiscoveryServiceAPI',
  production: 'http://medin.discovery.services.ndg/schema',
  revitalization: 'http://schemas.services.ndg/discovery',
};

/** The 2013 service puts each message in a `request` or `return` element, inside one of this namespace. */
export const WRAPPER_NAMESPACE = 'http://discovery.ejb.revitalization.services.ndg/';

/** Tells the dialect by the parts that a WSDL gives doSearch, as a service may have moved its namespace. */
export function dialectTaking(searchParts: readonly string[]): Dialect {
  if (searchParts.includes('request')) return 'revitalization';
  return searchParts.includes('RetrieveCriteria') ? 'production' : 'draft';
}

export function dialectOfNamespace(namespace: string | undefined): Dialect {
  if (namespace === WRAPPER_NAMESPACE) return 'revitalization';
  return namespace === NAMESPACES.draft ? 'draft' : 'production';
}
