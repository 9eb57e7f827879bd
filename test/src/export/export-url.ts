export const FORMATS = ['CSV', 'GEOJSON', 'GEOPACKAGE'];

/** Searches for barrows. `format` may be followed by the other arguments of `exportUrl`. */
export async function exportUrlOf(gateway, format, options) {
  return (await gateway.search({ text: 'barrow' }, `exportUrl(format: ${format})`, options)).exportUrl;
}
