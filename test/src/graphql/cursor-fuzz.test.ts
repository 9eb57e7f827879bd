import fc from 'fast-check';
import { expect, it } from 'vitest';
import { barrows, codeOf, gatewayOver, scripted } from '../../support/scripted.ts';

const PAGE = 'records(first: 3, after: $after) { nodes { uid } pageInfo { endCursor } }';
const NUMBERS = ['0', '1', '7', '-1', '0.5', '999999999', '9007199254740991', '1e400', 'null', '[]', '""'];

/** Any text, and real cursors with one number changed or with some text put in. */
function cursorsLike(real) {
  const text = Buffer.from(real, 'base64url').toString();
  const numbers = [...text.matchAll(/\b\d+\b/g)];
  const renumbered = fc
    .tuple(fc.constantFrom(...numbers), fc.constantFrom(...NUMBERS))
    .map(([old, number]) => text.slice(0, old.index) + number + text.slice(old.index + old[0].length));
  const spliced = fc
    .tuple(fc.nat(text.length), fc.nat(3), fc.string({ maxLength: 3 }))
    .map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut));
  const encoded = fc
    .oneof(renumbered, renumbered, spliced, fc.json())
    .map((each) => Buffer.from(each).toString('base64url'));
  return fc.oneof({ arbitrary: encoded, weight: 5 }, { arbitrary: fc.string({ unit: 'binary' }), weight: 1 });
}

it.each([
  ['the merged list', PAGE, (session) => session.records],
  ['a provider’s list', `results { ${PAGE} }`, (session) => session.results[0].records],
])('answers any cursor of %s with a page or BAD_CURSOR', async (_, fields, pageOf) => {
  const gateway = await gatewayOver({
    a: scripted(barrows(10)),
    b: scripted(barrows(30), { settings: { fetchLimit: 20 } }),
  });
  const { id } = await gateway.search({ text: 'barrow' }, 'id');
  const query = `query ($after: String) { session(id: "${id}") { ${fields} } }`;
  const { endCursor } = pageOf((await gateway.data(query)).session).pageInfo;
  const outcomes = new Set();
  for (const after of fc.sample(cursorsLike(endCursor), 150))
    outcomes.add(codeOf(await gateway.graphql(query, { after })) ?? 'a page');
  expect([...outcomes].sort()).toEqual(['BAD_CURSOR', 'a page']);
});
