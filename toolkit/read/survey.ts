import { cellText } from '../../core/columns/cell-text.ts';
import type { ColumnMapping, Row } from '../../core/columns/column-mapping.ts';
import { firstVertex } from '../../core/columns/geometry-footprint.ts';
import { findColumn, recogniseColumns } from '../../core/columns/recognise-columns.ts';
import { isKnownColumnName } from '../../core/columns/role-clues.ts';
import { quote } from '../../core/input-error.ts';
import { badFile, LIMITS, tooLarge, type Table } from './formats/table.ts';
import type { TableSettings } from './table-settings.ts';

export interface Survey {
  readonly columns: readonly string[];
  readonly mapping: ColumnMapping;
  readonly hasGeometry: boolean;
  /** Its rows are records already, and its columns only their `fields`. */
  readonly hasRecords: boolean;
}

const SAMPLE_ROWS = 5000;
/** For a column that first appears after the sample. */
const LATE_EXAMPLES = 20;

/**
 * Looks through a table to learn what its columns are: through its first rows if it has a header, and
 * otherwise through all of them, as any may bring a new column.
 */
export async function surveyTable(path: string, table: Table, settings: TableSettings): Promise<Survey> {
  const sample: Row[] = [];
  const geometries: unknown[] = [];
  const examples = new Map(table.columns?.map((name) => [name, 0]));
  let [rows, hasGeometry, hasRecords] = [0, false, false];
  let refusal: string | undefined;
  for await (const row of table.rows()) {
    if (++rows > SAMPLE_ROWS && table.columns) break;
    if ('refused' in row) {
      refusal ??= `${table.unit} ${row.place} was refused for ${row.refused}`;
      continue;
    }
    hasGeometry ||= Boolean(row.geometry);
    hasRecords ||= Boolean(row.record);
    let wanted = sample.length < SAMPLE_ROWS;
    for (const name in row.cells) {
      const seen = examples.get(name) ?? 0;
      if (seen >= LATE_EXAMPLES) continue;
      const isFilled = cellText(row.cells[name]) !== undefined;
      examples.set(name, seen + Number(isFilled));
      wanted ||= isFilled;
    }
    if (examples.size > LIMITS.columns)
      throw tooLarge(`${path} has more than ${LIMITS.columns} columns`, `${LIMITS.columns}`);
    if (!wanted) continue;
    sample.push(row.cells);
    // One vertex is evidence enough of the system, and whole outlines would fill the memory.
    geometries.push(firstVertex(row.geometry));
  }

  const columns = [...examples.keys()];
  const { fields: overrides = {}, hide, crs, dateOrder } = settings;
  // A guess must not change what a rule about a column means, as by making a restricted one the uid.
  const reserved = [...(settings.registeredOnly?.columns ?? []), ...(settings.blur?.allow ?? [])];
  const mapping = recogniseColumns(columns, sample, {
    overrides,
    hide,
    reserved,
    crs,
    declaredCrs: table.declared?.().crs,
    dateOrder,
    hasGeometry,
    geometries,
    keepsFirstUid: settings.version === 1,
  });
  const { easting, longitude, gridRef, wkt } = mapping.roles;
  const isNumberedProse = mapping.evidence.uid === 'name' && mapping.roles.summary !== undefined;
  const isUnderstood =
    isNumberedProse ||
    hasGeometry ||
    hasRecords ||
    Boolean(easting ?? longitude ?? gridRef ?? wkt) ||
    Object.keys(overrides).length > 0;
  if (table.columns?.length && !isUnderstood && !columns.some(isKnownColumnName)) {
    throw badFile(
      path,
      `does not look like a table of records: nothing in ${quote(columns.join(', '))} is a column that names or places one. ` +
        'If it is one, say which column is the title: --field title=COLUMN.',
    );
  }
  if (sample.length === 0)
    throw badFile(
      path,
      refusal ? `has nothing that can be read: ${refusal}.` : `has no ${table.unit}s to publish.`,
    );
  if (hasRecords && Object.keys(overrides).length > 0)
    throw badFile(path, 'holds XML records, whose parts cannot be given other roles.');
  const hidden = (hide ?? []).map((name) => findColumn(name, columns));
  const others = columns.filter((name) => !hidden.includes(name));
  return {
    columns,
    mapping: hasRecords ? { ...mapping, roles: {}, evidence: {}, others, notes: [] } : mapping,
    hasGeometry,
    hasRecords,
  };
}
