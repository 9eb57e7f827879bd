import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseWkt } from '../../../core/columns/parse-wkt.ts';
import { fuzz, FUZZING, mutated } from '../../support/fuzz.ts';

const VALID =
  'GEOMETRYCOLLECTION (POINT (1 2), MULTIPOLYGON (((0 0, 0 9, 9 9, 0 0)), ((1 1, 1 2, 2 2, 1 1))))';
const token = fc.constantFrom(
  '(',
  ')',
  ',',
  ' ',
  '1 2',
  '1e999',
  '-',
  'POINT',
  'POLYGON',
  'MULTI',
  'EMPTY',
  'Z',
);

it('gives finite co-ordinates or nothing, whatever the text', FUZZING, () => {
  const built = fc.array(token, { maxLength: 30 }).map((tokens) => `POLYGON (${tokens.join('')})`);
  return fuzz(fc.oneof(mutated(VALID), mutated(VALID, token), built), (text) => {
    expect(JSON.stringify(parseWkt(String(text)) ?? {})).not.toContain('null');
  });
});
