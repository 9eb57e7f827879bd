// A gateway leaves out a record that passes SMALL_XML in core/xml/limits.ts. So an outline that could take its record
// past those limits is not written, and the record travels with its box and the reason.
import { withBoxOnly } from '../../core/box-only.ts';
import { partsIn } from '../../core/geo/geometry.ts';
import { vertexCount } from '../../core/geo/parts.ts';
import type { HeritageRecord } from '../../core/record.ts';

/** A vertex takes up to 25 characters, which leaves over 40,000 for the record's text. */
const MOST_VERTICES = 40_000;
/** In GML, a part or a hole takes up to eight nodes. */
const MOST_PATHS = 5000;

export function withSendableOutline(record: HeritageRecord): HeritageRecord {
  if (!record.geometry) return record;
  const parts = partsIn(record.geometry, record.geometry.crs);
  const paths = parts.points.length / 2 + parts.lines.length + parts.polygons.flat().length;
  if (vertexCount(parts) <= MOST_VERTICES && paths <= MOST_PATHS) return record;
  return withBoxOnly({ ...record, geometry: undefined }, 'its outline is too large to send in one record');
}
