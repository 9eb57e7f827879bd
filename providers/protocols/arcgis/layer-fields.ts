import type { Row } from '../../../core/columns/column-mapping.ts';
import type { Column } from '../../families/features/feature-service.ts';
import type { LayerInfo } from './messages.ts';

type Codes = NonNullable<Column['codes']>;

const TYPES: readonly (readonly [Column['type'], RegExp])[] = [
  ['text', /String$/],
  ['number', /(OID|Integer|Single|Double)$/],
  ['timestamp', /Date$/],
  ['date', /DateOnly$/],
  ['guid', /(GUID|GlobalID)$/],
];
const UNREADABLE = /(Geometry|Blob|Raster)$/;
const HOUR = 3_600_000;

/** A layer's fields as columns, with the codes and dates in their values made readable. */
export class LayerFields {
  readonly columns: readonly Column[];
  readonly #info: LayerInfo;
  /** The field that says which subtype a feature is. A subtype may have codes of its own for any field. */
  readonly #subtypeField: string | undefined;
  readonly #subtypes: LayerInfo['subtypes'];

  constructor(info: LayerInfo) {
    this.#info = info;
    const hasSubtypes = info.subtypes.length > 0;
    const named = (hasSubtypes ? info.subtypeField : info.typeIdField)?.toLowerCase();
    this.#subtypeField = info.fields.find(({ name }) => name.toLowerCase() === named)?.name;
    this.#subtypes = hasSubtypes
      ? info.subtypes
      : info.types.map(({ id, ...type }) => ({ code: id, ...type }));
    this.columns = info.fields
      .filter(({ type }) => !UNREADABLE.test(type))
      .map(({ name, type: esriType, domain }) => {
        const type = TYPES.find(([, pattern]) => pattern.test(esriType))?.[0];
        // Subtypes name the codes of a numeric field. For a text field they are only labels in the map's
        // legend.
        const own = domain ?? (name === this.#subtypeField && type === 'number' ? this.#subtypes : []);
        const codes = [...own, ...this.#subtypes.flatMap(({ domains }) => domains?.[name] ?? [])];
        return { name, identifier: identifier(name), type, codes: codes.length > 0 ? codes : undefined };
      });
  }

  row(attributes: Row): Row {
    const subtype = this.#subtypeField && withCode(this.#subtypes, attributes[this.#subtypeField]);
    const cells = this.columns.map(({ name, type, codes }) => {
      const value = attributes[name];
      if (codes) {
        const subtypeCodes = subtype ? subtype.domains?.[name] : undefined;
        return [name, withCode(subtypeCodes ?? codes, value)?.name ?? value] as const;
      }
      return [name, type === 'timestamp' && typeof value === 'number' ? this.#date(value) : value] as const;
    });
    return Object.fromEntries(cells);
  }

  /** Dates arrive in UTC, so midnight in British Summer Time comes as 23:00 on the day before. */
  #date(milliseconds: number): Date | number {
    const next = new Date(milliseconds + HOUR);
    if (Number.isNaN(next.getTime())) return milliseconds;
    const isSummerMidnight =
      this.#info.dateFieldsTimeReference?.respectsDaylightSaving && next.getTime() % (24 * HOUR) === 0;
    return isSummerMidnight ? next : new Date(milliseconds);
  }
}

function withCode<T extends Codes[number]>(codes: readonly T[], value: unknown): T | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  return codes.find(({ code }) => String(code) === String(value));
}

/** Quoted only if it must be: a joined layer's "TABLE.FIELD" is not one name, and quotes make case count. */
function identifier(name: string): string | undefined {
  if (/^[\p{L}_][\p{L}\p{N}_.]*$/u.test(name)) return name;
  return name.includes('"') ? undefined : `"${name}"`;
}
