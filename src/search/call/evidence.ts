// What the gateway has learnt about a provider from its answers. Most providers do not say which fields they hold,
// so an empty answer can be believed only once the field has been seen in some record.
import { ASPECTS, aspectsFor, hasAspect } from '../../../core/query/aspects.ts';
import type { CriterionName } from '../../../core/query/criterion-name.ts';
import type { Criterion } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { words } from '../../../core/text/words.ts';

/** Enough records of each page to show its usual fields, at little cost to the search. */
const RECORDS_READ = 100;
/** Field names come from the provider, so there must be a limit to how many are remembered. */
const MOST_FIELDS = 1000;

/** The evidence from one provider's answers to users of one level, who may be shown different fields from others. */
export class Evidence {
  /** Whether the provider heeded each kind of criterion that has been tested with a decoy. */
  readonly heeds = new Map<CriterionName, boolean>();
  /** Resolves to whether a sample of its records could be read. Undefined until one is needed. */
  sampling: Promise<boolean> | undefined;
  readonly #seen = new Set<string>();
  #precision = 0;

  /** The side in metres of the largest square that a position has been seen to stand for. */
  get precision(): number {
    return this.#precision;
  }

  /** Whether the provider has been seen to hold what a criterion looks at. */
  confirms(criterion: Criterion): boolean {
    return fieldsFor(criterion).some((field) => this.#seen.has(field));
  }

  /** Notes that the provider found something by a criterion, and so must hold what it looks at. */
  noteMatchBy(criterion: Criterion): void {
    const [field] = fieldsFor(criterion);
    if (field !== undefined) this.#note(field);
  }

  noteRecords(records: readonly HeritageRecord[]): void {
    const read = records.slice(0, RECORDS_READ);
    for (const aspect of ASPECTS) {
      if (!this.#seen.has(aspect) && read.some((record) => hasAspect(record, aspect))) this.#note(aspect);
    }
    for (const { location, dates } of read) {
      this.#precision = Math.max(this.#precision, location?.precision ?? 0);
      if (dates?.coverage) this.#note('date COVERAGE');
      if (dates?.lastRevision) this.#note('date LAST_REVISION');
      if (dates?.ingest) this.#note('date INGEST');
      if (dates?.metadataUpdate) this.#note('date METADATA_UPDATE');
    }
    const names = new Set(read.flatMap(({ fields = [] }) => fields.map(({ name }) => name)));
    for (const name of names) this.#note(namedField(name));
  }

  #note(field: string): void {
    if (this.#seen.size < MOST_FIELDS || !field.startsWith('field ')) this.#seen.add(field);
  }
}

/** The fields of which any one would do. They are aspects, but for dates and named fields, which are told apart. */
function fieldsFor(criterion: Criterion): string[] {
  if (criterion.kind === 'field') return [namedField(criterion.name)];
  return criterion.kind === 'date' ? [`date ${criterion.target}`] : aspectsFor(criterion);
}

function namedField(name: string): string {
  return `field ${words(name).join('')}`;
}
