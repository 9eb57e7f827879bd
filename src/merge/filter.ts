// The facet filter, which narrows records that are already fetched and never reaches a provider. It is parsed
// from the API's input, and can be written into a map or export address and read back.
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { z } from 'zod';
import { InputError, quote } from '../../core/input-error.ts';
import { GRADES, parseGrade } from '../../core/record.ts';
import {
  FACET_FIELDS,
  facetKey,
  gradeValue,
  TABLE_FACETS,
  type FacetField,
} from '../../core/table/facet-values.ts';

/** A filter travels in map and export addresses, and proxies refuse a request line much over 8 KB. */
const MAX_VIEW_LENGTH = 4000;
const MAX_JSON_BYTES = 64 * 1024;

const keysByField = z.partialRecord(z.enum(FACET_FIELDS), z.array(z.string()));

export interface FilterInput {
  readonly field: FacetField;
  readonly values: readonly string[];
}

/** Chosen facet values. A record passes if, in each field that has some, it has any one of them. */
export class Filter {
  static readonly NONE = new Filter(new Map());

  /** The same for equal filters. */
  readonly key: string;
  readonly #chosen: ReadonlyMap<FacetField, ReadonlySet<string>>;

  private constructor(chosen: ReadonlyMap<FacetField, ReadonlySet<string>>) {
    this.#chosen = chosen;
    this.key = JSON.stringify(Object.fromEntries([...chosen].map(([field, keys]) => [field, [...keys]])));
  }

  /** @throws InputError for a value that no record could have. */
  static parse(inputs: readonly FilterInput[]): Filter {
    return Filter.#of((field) =>
      inputs.flatMap((input) =>
        input.field === field ? input.values.map((text) => parseValue(field, text)) : [],
      ),
    );
  }

  /** Undefined for a text that `toView` did not write. */
  static fromView(view: string): Filter | undefined {
    if (view === '') return Filter.NONE;
    try {
      const json = inflateRawSync(Buffer.from(view, 'base64url'), { maxOutputLength: MAX_JSON_BYTES });
      const keys = keysByField.parse(JSON.parse(json.toString()));
      return Filter.#of((field) => keys[field] ?? []);
    } catch {
      return undefined;
    }
  }

  static #of(keysOf: (field: FacetField) => readonly string[]): Filter {
    const all = FACET_FIELDS.map((field) => [field, new Set(keysOf(field).toSorted())] as const);
    return new Filter(new Map(all.filter(([, keys]) => keys.size > 0)));
  }

  get isEmpty(): boolean {
    return this.#chosen.size === 0;
  }

  /** Whether it chooses among one provider's records, and not only among providers. */
  get looksAtRecords(): boolean {
    return TABLE_FACETS.some((field) => this.#chosen.has(field));
  }

  /** The `facetKey`s, or provider ids, that are chosen in a field. Undefined when any will do. */
  chosen(field: FacetField): ReadonlySet<string> | undefined {
    return this.#chosen.get(field);
  }

  without(field: FacetField): Filter {
    return new Filter(new Map([...this.#chosen].filter(([each]) => each !== field)));
  }

  admitsProvider(id: string): boolean {
    return this.chosen('PROVIDER')?.has(id) ?? true;
  }

  /** The filter as part of an address. */
  toView(): string {
    const view = this.isEmpty ? '' : deflateRawSync(this.key).toString('base64url');
    if (view.length <= MAX_VIEW_LENGTH && Buffer.byteLength(this.key) <= MAX_JSON_BYTES) return view;
    throw new InputError('LIMIT_EXCEEDED', 'The filter is too long for an address. Choose fewer values.');
  }
}

/** A value that a client has chosen, as the key that records are compared by. */
function parseValue(field: FacetField, value: string): string {
  if (field === 'PROVIDER') return value;
  const grade = field === 'GRADE' ? parseGrade(value) : undefined;
  if (field === 'GRADE' && !grade) {
    throw new InputError(
      'BAD_ARGUMENT',
      `There is no grade ${quote(value)}. Choose from ${GRADES.join(', ')}.`,
    );
  }
  const key = facetKey(field, grade ? gradeValue(grade) : value);
  if (key) return key;
  throw new InputError(
    'BAD_ARGUMENT',
    `${quote(value)} is no ${field} to filter by. Take one from \`facets\`.`,
  );
}
