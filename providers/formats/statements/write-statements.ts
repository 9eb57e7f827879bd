import { coveredRuns, type DayRun, type HeritageRecord } from '../../../core/record.ts';
import type { YearSpan } from '../../../core/time/years.ts';
import { withSendableOutline } from '../sendable-outline.ts';
import { writeWktLiteral } from '../wkt.ts';
import { writeBox, writePeriod, writePoint } from './dcmi-values.ts';
import type { Statement } from './statement.ts';

/** A record as qualified Dublin Core, with the provider's other fields last, each named "field". */
export function writeStatements(whole: HeritageRecord): Statement[] {
  const record = withSendableOutline(whole);
  const { summary, description, location, bounds, geometry, dates } = record;
  const statements: Statement[] = [];
  const add = (name: string, value: string | undefined, scheme?: string): void => {
    if (value) statements.push({ name, scheme, value });
  };

  add('identifier', record.uid);
  for (const { name, value } of record.identifiers ?? []) add('identifier', value, name);
  add('title', record.title);
  add('type', record.entity);
  add('type', record.grade, 'grade');
  for (const type of record.types) add('subject', type);
  // Readers of simple Dublin Core know only "description", so a summary that stands alone goes there.
  add(description === undefined ? 'description' : 'abstract', summary);
  add('description', description);
  for (const person of record.people) add('creator', person);
  for (const period of record.periods) add('temporal', period, 'period');
  for (const time of timesOf(record)) add('temporal', writePeriod(time));
  for (const { kind, name } of record.places) add('spatial', name, kind.toLowerCase());
  add('spatial', location && writePoint(location), 'point');
  for (const box of record.boxes ?? [bounds]) add('spatial', box && writeBox(box), 'box');
  add('geometry', geometry && writeWktLiteral(geometry));
  add('date', record.listed, 'listed');
  add('date', dates?.ingest, 'submitted');
  add('modified', dates?.lastRevision);
  add('references', record.url);
  for (const { url } of record.images ?? []) add('relation', url, 'image');
  for (const source of record.sources ?? []) add('source', source);
  add('rights', record.rights);
  for (const { name, value } of record.fields ?? []) add('field', value, name);
  return statements;
}

/** Its spans, each to the day where the record states those days. A reader finds the years in them again. */
function timesOf(record: HeritageRecord): (YearSpan | DayRun)[] {
  const yearOf = (day?: string): number | undefined => (day ? Number(day.slice(0, 4)) : undefined);
  const times = record.spans.flatMap((span): (YearSpan | DayRun)[] => {
    const runs = coveredRuns(record).filter(
      ({ from, to }) => yearOf(from) === span.from && yearOf(to) === span.to,
    );
    return runs.length > 0 ? runs : [span];
  });
  return record.dates?.runs ? [...new Set(times)] : times;
}
