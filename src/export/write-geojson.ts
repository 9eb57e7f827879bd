import type { Feature, Geometry } from 'geojson';
import type { Column, ExportRow, Table } from './columns.ts';

/** RFC 7946, a page at a time and one feature to a line. GDAL shows `description` as the layer's. */
export async function* writeGeoJson({ columns, pages, notice }: Table): AsyncGenerator<string> {
  const head = { type: 'FeatureCollection', name: 'records', complete: !notice, description: notice };
  let started = false;
  const opening = `${JSON.stringify(head).slice(0, -1)},"features":[`;
  for await (const rows of pages) {
    if (rows.length === 0) continue;
    const features = rows.map((row) => JSON.stringify(featureOf(row, columns)));
    yield `${started ? ',' : opening}\n${features.join(',\n')}`;
    started = true;
  }
  yield `${started ? '' : opening}\n]}\n`;
}

function featureOf(row: ExportRow, columns: readonly Column[]): Feature<Geometry | null> {
  const properties: Record<string, unknown> = {};
  for (const { name, cell } of columns) properties[name] = cell(row) ?? null;
  return { type: 'Feature', geometry: row.shape?.geometry ?? null, properties };
}
