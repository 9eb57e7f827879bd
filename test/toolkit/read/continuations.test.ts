import { expect, it } from 'vitest';
import { csv, publish, recordsOf, useTables } from '../tables.ts';

useTables();

const HEADER = ['ResourceID', 'Name', 'Type', 'Period', 'Sensitive', 'Geometry'];
const FIRST = ['a1', 'Ash Lane', 'Well', 'Medieval', 'no', 'POINT (-0.36 51.51)'];
const OTHER = ['a2', 'Oak Road', 'Ditch', 'Roman', 'no', 'POINT (-0.3 51.5)'];
const publishWith = (row, mapping) => publish(csv([HEADER, FIRST, row, OTHER]), mapping);

it.each(['', 'Ash Lane'])('joins a row with the same id and the title %j to the one above', async (title) => {
  const dataset = await publishWith(['a1', title, 'Pit', 'Roman', '', '']);
  const [joined, ...others] = recordsOf(dataset);
  expect(joined).toMatchObject({
    uid: 'a1',
    title: 'Ash Lane',
    types: ['Well', 'Pit'],
    periods: ['Medieval', 'Roman'],
  });
  expect([joined.spans.length, joined.location.longitude, others.length]).toEqual([2, -0.36, 1]);
  expect(dataset.report.joined).toEqual({ count: 1, places: [3] });
});

it('keeps the further positions of a resource', async () => {
  const [{ bounds }] = recordsOf(await publishWith(['a1', '', '', '', '', 'POINT (-0.35 51.52)']));
  expect(bounds).toMatchObject({ minX: -0.36, maxX: -0.35 });
});

it.each([
  ['another title', FIRST.with(1, 'Elm Close')],
  ['the same title in another place', FIRST.with(5, 'POINT (-1 52)')],
  ['nothing new', FIRST],
])('keeps apart a row with the same id and %s', async (_, row) => {
  const dataset = await publishWith(row, { fields: { uid: 'ResourceID' } });
  expect(recordsOf(dataset).map(({ uid }) => uid)).toEqual(['a1', 'a1~2', 'a2']);
});

it('restricts or blurs a whole resource for any one of its rows', async () => {
  const row = ['a1', '', 'Hoard', '', 'yes', 'POINT (-0.361 51.511)'];
  const where = { Sensitive: 'yes' };
  expect(recordsOf(await publishWith(row, { registeredOnly: { where } })).map(({ uid }) => uid)).toEqual([
    'a2',
  ]);
  const blurred = (await publishWith(row, { blur: { metres: 1000, where } })).record('a1', 0);
  expect([blurred.location.precision, blurred.bounds, blurred.geometry]).toEqual([
    1000,
    undefined,
    undefined,
  ]);
});
