import type { HeritageRecord } from '../../core/record.ts';

/**
 * The parts of a record that take few distinct values across a table, each named after the criterion that
 * looks at it. The index keeps each distinct value once, so a search runs the matcher on those and not on every record.
 */
export const TRAITS = {
  entities: ({ entity }) => ({ entity }),
  terms: ({ types }) => ({ types }),
  admin: ({ places }) => ({ places: places.filter(({ kind }) => kind !== 'LOCALITY') }),
  years: ({ spans }) => ({ spans }),
  grade: ({ grade }) => ({ grade }),
  listed: ({ listed }) => ({ listed }),
  date: ({ dates }) => ({ dates }),
} satisfies Record<string, (record: HeritageRecord) => Partial<HeritageRecord>>;

export type Trait = keyof typeof TRAITS;
