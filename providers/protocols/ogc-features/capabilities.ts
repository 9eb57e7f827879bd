import type { z } from 'zod';
import type { Column, Dialect } from '../../families/features/feature-service.ts';
import { unlessRefused } from '../../provider-error.ts';
import type { Connection } from './connection.ts';
import { conformance, queryables, type Queryables } from './messages.ts';

/** A filter goes in the address, which grows by half when it is encoded. Many servers stop at 8 KB. */
const MAX_FILTER_LENGTH = 4000;

export interface Filtering {
  readonly dialect: Dialect;
  /** Empty unless the server declares CQL2. */
  readonly columns: readonly Column[];
  /** Every property that the server describes, whether or not it can be filtered on. */
  readonly names: readonly string[];
}

/**
 * Reads which parts of CQL2 the server declares. Only those are used, because a server may ignore or misread
 * a filter that goes beyond them.
 */
export async function readFiltering(connection: Connection, signal: AbortSignal): Promise<Filtering> {
  // Without these documents a collection can still be searched, by reading more of it.
  const ifServed = <T>(path: string, shape: z.ZodType<T>): Promise<T | undefined> =>
    unlessRefused(connection.find(connection.at(path), shape, signal));
  const [declared, queryable, returnable] = await Promise.all([
    ifServed('/../../conformance', conformance),
    ifServed('/queryables', queryables),
    ifServed('/schema', queryables),
  ]);
  const has = (name: string): boolean =>
    declared?.conformsTo.some((uri) => uri.endsWith(`/conf/${name}`)) ?? false;
  const canFilter = has('cql2-text') && has('basic-cql2') && (has('filter') || has('features-filter'));
  const schema = canFilter ? queryable : undefined;
  // A LIKE that heeds case would miss "MILL" or "McDonald".
  const canMatch = has('advanced-comparison-operators') && has('case-insensitive-comparison');
  return {
    dialect: {
      like: canMatch ? (identifier, pattern) => `CASEI(${identifier}) LIKE CASEI('${pattern}')` : undefined,
      day: (day, type) => (type === 'date' ? `DATE('${day}')` : `TIMESTAMP('${day}T00:00:00Z')`),
      maxLength: MAX_FILTER_LENGTH,
    },
    names: Object.entries({ ...queryable?.properties, ...returnable?.properties })
      .filter(([, property]) => typeOf(property) !== undefined)
      .map(([name]) => name),
    columns: Object.entries(schema?.properties ?? {}).flatMap(([name, property]) => {
      const type = typeOf(property);
      // Quoted, since a property may be called "date" or "like". Quotes allow no more than these characters.
      return type
        ? { name, type, identifier: /^[\p{L}_:][\p{L}\p{N}_:.]*$/u.test(name) ? `"${name}"` : undefined }
        : [];
    }),
  };
}

function typeOf({ type, format }: Queryables[string]): Column['type'] {
  const types = [type].flat();
  if (types.includes('integer') || types.includes('number')) return 'number';
  if (!types.includes('string')) return undefined;
  if (format === 'date') return 'date';
  if (format === 'date-time') return 'timestamp';
  return format === 'uuid' ? 'guid' : 'text';
}
