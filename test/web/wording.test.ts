import { expect, it } from 'vitest';
import { typesBesideTitle } from '../../web/wording.ts';

it.each([
  ['Castle - tower house', ['Castle - tower house', 'tower house', 'Castle'], []],
  ['RATH', ['RATH', 'ENCLOSURE'], ['ENCLOSURE']],
  ['Conwy Castle', ['Castle'], ['Castle']],
  [null, ['Castle'], ['Castle']],
])('a record titled %j, of the types %j, is listed with %j', (title, types, shown) => {
  expect(typesBesideTitle({ title, types })).toEqual(shown);
});
