// What may make a copy's answer doubtful. Each doubt is one that a live provider's answer can have too, and is told
// in the same words.
import type { Catalogue } from '../../../catalogue/catalogue.ts';
import { boxOnlyField } from '../../../core/box-only.ts';
import { pace } from '../../../core/pace.ts';
import { criteriaOf, type Criterion, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { giveWay } from '../../../core/steps.ts';
import { Evidence } from '../call/evidence.ts';
import { boxDoubter, withBoxed } from '../fetch/boxed-records.ts';
import type { Rim } from '../fetch/near-misses.ts';
import type { BoxedRecords } from '../fetch/result-state.ts';

const RECORDS_AT_ONCE = 100;
/** So many stretches of a copy are read, evenly spread, to see which dates and named fields it has. */
const SAMPLES = 20;
/** Near misses are counted before the answer is given, so there is a limit to the records read for it. */
const MOST_READ = 20_000;

/** The criteria on a date or a named field that no record has been seen to hold. A copy lists neither by name. */
export async function unconfirmedIn(catalogue: Catalogue, query: Query): Promise<Criterion[]> {
  const open = criteriaOf(query).filter(({ kind }) => kind === 'date' || kind === 'field');
  if (open.length === 0 || catalogue.count === 0) return [];
  const evidence = new Evidence();
  const step = Math.max(RECORDS_AT_ONCE, Math.ceil(catalogue.count / SAMPLES));
  for (
    let start = 0;
    start < catalogue.count && !open.every((each) => evidence.confirms(each));
    start += step
  ) {
    const length = Math.min(RECORDS_AT_ONCE, catalogue.count - start);
    const rows = Array.from({ length }, (_, at) => start + at);
    evidence.noteRecords(catalogue.records(rows, { outlines: false }));
    await giveWay();
  }
  for (const criterion of open) {
    if (evidence.confirms(criterion)) continue;
    if ((await catalogue.select(criterion)).length > 0) evidence.noteMatchBy(criterion);
  }
  return open.filter((criterion) => !evidence.confirms(criterion));
}

/** The records that a query for an area's rim finds, of those whose positions are only squares. */
export async function rimIn(catalogue: Catalogue, rim: Query): Promise<Rim> {
  const rows = await catalogue.select(rim);
  const coarse: number[] = [];
  await pace(rows.length, (at) => {
    const row = rows[at] ?? 0;
    if ((catalogue.footprint(row, { outlines: false }).location?.precision ?? 0) > 1) coarse.push(row);
  });
  const records: HeritageRecord[] = [];
  for await (const some of recordsOf(catalogue, coarse.slice(0, MOST_READ))) records.push(...some);
  return { records, whole: coarse.length <= MOST_READ };
}

const boxedRows = new WeakMap<Catalogue, Promise<ReadonlySet<number>>>();

/** The matches whose boxes stand in for their outlines, and whether that may have decided a match. */
export async function boxedAmong(
  catalogue: Catalogue,
  matches: Uint32Array,
  query: Query,
): Promise<{ boxed: BoxedRecords | undefined; isInDoubt: boolean }> {
  const finding = boxedRows.get(catalogue) ?? findBoxedRows(catalogue);
  boxedRows.set(catalogue, finding);
  const all = await finding;
  const rows = all.size === 0 ? [] : [...matches.filter((row) => all.has(row))];
  const first = withBoxed(undefined, catalogue.records(rows.slice(0, 1), { outlines: false }));
  const boxed = first && { ...first, count: rows.length };

  const hasArea = criteriaOf(query).some(({ kind }) => kind === 'area');
  for await (const some of recordsOf(catalogue, hasArea ? rows : [])) {
    if (some.some(boxDoubter([query]))) return { boxed, isInDoubt: true };
  }
  return { boxed, isInDoubt: false };
}

async function findBoxedRows(catalogue: Catalogue): Promise<ReadonlySet<number>> {
  // With no reason in it, the field has just the words that every such field has.
  return new Set(await catalogue.select({ kind: 'field', ...boxOnlyField('') }));
}

async function* recordsOf(catalogue: Catalogue, rows: readonly number[]): AsyncGenerator<HeritageRecord[]> {
  for (let start = 0; start < rows.length; start += RECORDS_AT_ONCE) {
    await giveWay();
    yield catalogue.records(rows.slice(start, start + RECORDS_AT_ONCE), { outlines: false });
  }
}
