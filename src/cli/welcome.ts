export function addresses(url: string): string {
  return [
    'Lychgate is running.',
    '',
    `  Search page       ${url}/`,
    `  API and explorer  ${url}/graphql`,
    `  WMS               ${url}/wms`,
  ].join('\n');
}

/** A search to paste into a terminal. `word` is one that the providers are known to hold. */
export function queryToPaste(url: string, word: string): string {
  const query = `{ search(query: {text: "${word}"}) { total results { provider { id } status total } map { wmsUrl } } }`;
  return `Try a search:\n\n  curl ${url}/graphql -H 'content-type: application/json' \\\n    -d '${JSON.stringify({ query })}'`;
}
