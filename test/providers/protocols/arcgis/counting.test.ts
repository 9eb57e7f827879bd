import { describe, expect, it } from 'vitest';
import { startHttp } from '../../../support/processes.ts';
import { fieldsOf, parametersOf, startKoop } from './koop.ts';
import { open } from './layers.ts';

const BRITISH_GRID = { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::27700' } };
const RESULT = 'total exact plan { handling }';
const GRADE_TWO = { what: { grade: 'II' } };
const JANUARY = { when: { listed: { year: 1974, month: 1 } } };
const BOX = { where: { box: { minX: 401_000, minY: 100_000, maxX: 405_000, maxY: 300_000 } } };

/** The same layer, behind a server that drops every condition and box. */
async function withoutConditions(koop) {
  const server = await startHttp(async (request, response) => {
    const parameters = new URLSearchParams(parametersOf(request));
    for (const name of ['where', 'geometry']) parameters.delete(name);
    response.end(await (await fetch(`${koop.origin}${request.url.split('?')[0]}?${parameters}`)).text());
  });
  return { url: koop.url.replace(koop.origin, server.url), stop: () => server.stop().then(koop.stop) };
}

/** 150 buildings, 100 m apart and listed on successive days from Christmas 1973. Odd grades lie past the sample. */
async function openLayer({ alter, heedless = false, shift = 0, fetchLimit = 10 } = {}) {
  const grades = { 3: 'I', 4: 'II*', 120: 'Grade 2', 130: 'II *', 140: null, 141: 'Delisted' };
  const features = Array.from({ length: 150 }, (_, n) => ({
    type: 'Feature',
    geometry: { type: 'Point', coordinates: [400_000 + n * 100 + shift, 200_000 + n] },
    properties: {
      OBJECTID: n + 1,
      Name: 'Hall',
      Grade: n in grades ? grades[n] : 'II',
      ListDate: new Date(Date.UTC(1973, 11, 25 + n)).toISOString(),
      Easting: 400_000 + n * 100,
      Northing: 200_000 + n,
    },
  }));
  const fields = fieldsOf({
    OBJECTID: 'Integer',
    Name: 'String',
    Grade: 'String',
    ListDate: 'Date',
    Easting: 'Double',
    Northing: 'Double',
  });
  const extent = {
    xmin: 400_000,
    ymin: 200_000,
    xmax: 416_000,
    ymax: 201_000,
    spatialReference: { wkid: 27700 },
  };
  const koop = await startKoop(features, { fields, crs: BRITISH_GRID }, (reply, ...request) => {
    const described = reply.extent ? { ...reply, extent } : reply;
    return alter?.(described, ...request) ?? described;
  });
  const gateway = await open(heedless ? await withoutConditions(koop) : koop, {
    fetchLimit,
    timeoutMs: 60_000,
  });
  return async (query) => {
    const { total, exact, plan } = await gateway.result(query, RESULT);
    return [total, exact, ...plan.map(({ handling }) => handling)];
  };
}

describe('a layer with more matches than the fetch limit', () => {
  it('counts them itself by grade, listing date and box', async () => {
    const count = await openLayer();
    expect(await count(GRADE_TWO)).toEqual([145, true, 'NATIVE']);
    expect(await count({ what: { grade: 'II_STAR' } })).toEqual([2, true, 'NATIVE']);
    expect(await count(JANUARY)).toEqual([31, true, 'NATIVE']);
    expect(await count(BOX)).toEqual([41, true, 'NATIVE']);
    expect(await count({ ...GRADE_TWO, ...JANUARY, ...BOX })).toEqual([
      28,
      true,
      'NATIVE',
      'NATIVE',
      'NATIVE',
    ]);
  });
});

describe('the gateway filters', () => {
  const fetchLimit = 1000;

  it('for a negated criterion, which empty values match', async () => {
    const count = await openLayer({ fetchLimit });
    expect(await count({ not: GRADE_TWO })).toEqual([5, true, 'FILTERED']);
    expect(await count({ anyOf: [{ not: GRADE_TWO }, JANUARY] })).toEqual([36, true, 'FILTERED', 'NATIVE']);
  });

  it('when the server pays no heed to what it is asked', async () => {
    const count = await openLayer({ fetchLimit, heedless: true });
    expect([await count(GRADE_TWO), await count(JANUARY), await count(BOX)]).toEqual([
      [145, true, 'FILTERED'],
      [31, true, 'FILTERED'],
      [41, true, 'FILTERED'],
    ]);
  });

  it.each([
    ['finds nothing for', { features: [], count: 0 }],
    ['refuses', { error: { code: 400 } }],
  ])('by grade when the server %s the request for other grades', async (_, answer) => {
    const alter = (reply, { where }) => (where?.includes('IS NOT NULL') ? answer : reply);
    expect(await (await openLayer({ fetchLimit, alter }))(GRADE_TWO)).toEqual([145, true, 'FILTERED']);
  });

  it('by date when the layer keeps local time', async () => {
    const alter = (reply) => ({ ...reply, dateFieldsTimeReference: { timeZone: 'Eastern Standard Time' } });
    expect(await (await openLayer({ fetchLimit, alter }))(JANUARY)).toEqual([31, true, 'FILTERED']);
  });

  it('by box when the geometry lies away from the eastings', async () => {
    expect(await (await openLayer({ fetchLimit, shift: 110 }))(BOX)).toEqual([41, true, 'FILTERED']);
  });
});
