// Writes out how a table was read, as a mapping file that a publisher can correct.
import { Document, visit } from 'yaml';
import { ROLES } from '../../core/columns/column-mapping.ts';
import { CRS_TITLES, EPSG_CODES } from '../../core/geo/crs.ts';
import { printable } from '../../core/text/printable.ts';
import type { DatasetReport } from '../open-dataset.ts';

/** Every setting that was given is kept. A guess at the grid stays a comment, so that its warning is not silenced. */
export function mappingText({ settings, mapping, hasRecords }: DatasetReport): string {
  const { crs, hide, registeredOnly } = settings;
  const roles = ROLES.flatMap((role) => {
    const columns = mapping.roles[role] ?? settings.fields?.[role];
    return columns ? [[role, columns.length === 1 ? columns[0] : columns] as const] : [];
  });
  const document = new Document(
    {
      version: 2,
      ...settings,
      crs: crs && `EPSG:${EPSG_CODES[crs]}`,
      fields: roles.length > 0 ? Object.fromEntries(roles) : undefined,
      hide: hide?.length ? hide : undefined,
      registeredOnly: registeredOnly?.where || registeredOnly?.columns?.length ? registeredOnly : undefined,
    },
    { aliasDuplicateObjects: false },
  );
  visit(document, { Seq: (_, list) => void (list.flow = true) });

  const unused = hasRecords ? [] : ROLES.filter((role) => !mapping.roles[role]);
  const isGuessed = !crs && mapping.gridEvidence !== 'none';
  const hints = [
    isGuessed &&
      `Metres were read as ${CRS_TITLES[mapping.grid]}. To settle that, or to name another system:`,
    isGuessed && `crs: EPSG:${EPSG_CODES[mapping.grid]}`,
    mapping.others.length > 0 && `Columns with no role: ${mapping.others.join(', ')}`,
    unused.length > 0 && `Roles with no column: ${unused.join(', ')}`,
  ].filter((hint) => hint !== false);
  document.commentBefore =
    ' How Lychgate reads this table. Under "fields", give a role a column, a list of them, or [] for none.';
  document.comment = hints.map((hint) => ` ${printable(hint)}`).join('\n');
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
