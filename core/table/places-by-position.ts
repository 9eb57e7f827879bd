// Many registers give only a name and a position. Boundaries tell which county and district such a record is in.
// That is the gateway's finding and not the provider's statement, so it is never put among a record's `places`.
import { touches } from '../geo/shape.ts';
import type { HeritageRecord } from '../record.ts';
import type { Boundary, Gazetteer } from '../vocabulary/gazetteer.ts';
import { facetValues, type TableFacet } from './facet-values.ts';

/** The boundaries that can fill in a facet. There are none for a facet other than county or district. */
export function boundariesFor(field: TableFacet, gazetteer: Gazetteer | undefined): readonly Boundary[] {
  return gazetteer && (field === 'COUNTY' || field === 'DISTRICT') ? gazetteer.boundaries(field) : [];
}

/** The counties or districts that a record touches. Empty if it names one itself. */
export function placesByPosition(
  record: HeritageRecord,
  field: TableFacet,
  gazetteer: Gazetteer | undefined,
): string[] {
  if (facetValues(record, field).length > 0) return [];
  return boundariesFor(field, gazetteer)
    .filter(({ shape }) => touches(record, shape))
    .map(({ name }) => name);
}
