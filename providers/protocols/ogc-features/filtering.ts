import type { z } from 'zod';
import type { Column, Dialect } from '../../families/features/feature-service.ts';
import { ProviderError } from '../../provider-error.ts';
import type { Connection } from './connection.ts';
import { conformance, queryables, type Queryables } from './messages.ts';

/** A filter goes in the address, which grows by half when it is encoded. Many servers stop at 8 KB. */
const MAX_FILTER_LENGTH = 4000;

export interface Filtering {
  readonly dialect: Dialect;
  /** Empty unless the server declares CQL2. */
  readonly columns: readonly Column[];
}

/**
 * Reads which parts of CQL2 the server declares. Only those are used, because a server may ignore or misread
 * a filter that goes beyond them.
 */
export async function readFiltering(connection: Connection, signal: AbortSignal): Promise<Filtering> {
  // Without these documents a collection can still be searched, by reading more of it.
  const ifServed = <T>(path: string, shape: z.ZodType<T>): Promise<T | undefined> =>
    connection.find(connection.at(path), shape, signal).catch((error: unknown) => {
      if (error instanceof ProviderError && !error.transient) return undefined;
      throw error;
    });
  const declared = await ifServed('/../../conformance', conformance);
  const has = (name: string): boolean =>
    declared?.conformsTo.some((uri) => uri.endsWith(`/conf/${name}`)) ?? false;
  const canFilter = has('cql2-text') && has('basic-cql2') && (has('filter') || has('features-filter'));
  const schema = canFilter ? await ifServed('/queryables', queryables) : undefined;
  // A LIKE that heeds case would miss "MILL" or "McDonald".
  const canMatch = has('advanced-comparison-operators') && has('case-insensitive-comparison');
  return {
    dialect: {
      like: canMatch ? (identifier, pattern) => `CASEI(${identifier}) LIKE CASEI('${pattern}')` : undefined,
      day: (day, type) => (type === 'date' ? `DATE('${day}')` : `TIMESTAMP('${day}T00:00:00Z')`),
      maxLength: MAX_FILTER_LENGTH,
    },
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
