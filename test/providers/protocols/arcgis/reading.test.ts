import { describe, expect, it } from 'vitest';
import { startKoop } from './koop.ts';
import { numbered, open, startFixed } from './layers.ts';

describe('fields', () => {
  const domain = (names) => ({
    type: 'codedValue',
    codedValues: Object.entries(names).map(([name, code]) => ({ name, code })),
  });

  it('show the names of codes, and are searched by them', async () => {
    const layer = await startFixed(
      {
        fields: {
          MonType: {
            type: 'esriFieldTypeSmallInteger',
            domain: domain({ 'Round barrow': 1, Castle: 2, 'Long barrow': 3 }),
          },
          Grade: { type: 'esriFieldTypeString', domain: domain({ 'Grade II*': "2'S", 'Grade I': 'ONE' }) },
        },
      },
      [{ attributes: { OBJECTID: 1, Name: 'Tump', MonType: 3, Grade: "2'S" } }],
    );
    const gateway = await open(layer);
    expect(
      await gateway.records(
        { what: { specificType: 'barrow', grade: 'II_STAR' } },
        'types designation { grade }',
      ),
    ).toEqual([{ types: ['Long barrow'], designation: { grade: 'II_STAR' } }]);
    expect(layer.lastSearch().where).toContain('MonType IN (1, 3)');
    expect(layer.lastSearch().where).toContain("Grade IN ('2''S')");
  });

  it("take a code's name from the feature's subtype", async () => {
    const layer = await startFixed(
      {
        fields: { KIND: 'esriFieldTypeInteger', Type: 'esriFieldTypeInteger' },
        typeIdField: 'kind',
        types: [
          { id: 1, name: 'Building', domains: { Type: domain({ Mill: 1 }) } },
          { id: 2, name: 'Earthwork', domains: { Type: domain({ Motte: 1 }), Name: { type: 'inherited' } } },
        ],
      },
      [1, 2].map((KIND) => ({ attributes: { OBJECTID: KIND, Name: 'Site', KIND, Type: 1 } })),
    );
    const gateway = await open(layer, { fields: { entity: 'KIND' } });
    expect(await gateway.records({ text: 'motte' }, 'uid entity types')).toEqual([
      { uid: '2', entity: 'Earthwork', types: ['Motte'] },
    ]);
  });

  it('read epoch dates, from before 1970 and at midnight in summer time', async () => {
    const dates = ['1952-02-25T00:00Z', '1970-01-01T00:00Z', '1985-06-30T23:00Z'].map(Date.parse);
    const layer = await startFixed(
      {
        fields: { ListDate: 'esriFieldTypeDate' },
        dateFieldsTimeReference: { respectsDaylightSaving: true },
      },
      dates.map((ListDate, index) => ({ attributes: { OBJECTID: index, Name: 'Hall', ListDate } })),
    );
    const gateway = await open(layer);
    const found = await gateway.records({ text: 'hall' }, 'designation { listed }');
    expect(found.map(({ designation }) => designation.listed)).toEqual([
      '1952-02-25',
      '1970-01-01',
      '1985-07-01',
    ]);
    expect(await gateway.result({ when: { listed: { year: 1985, month: 7 } } }, 'total')).toEqual({
      total: 1,
    });
    expect(layer.lastSearch().where).toBe(
      "(ListDate >= TIMESTAMP '1985-06-30 00:00:00' AND ListDate < TIMESTAMP '1985-08-02 00:00:00')",
    );
  });

  it('follow the overrides, and name one that is not there', async () => {
    const start = () =>
      startFixed({ fields: { NM: 'esriFieldTypeString' } }, [
        { attributes: { OBJECTID: 1, Name: 'a', NM: 'Keep' } },
      ]);
    expect(await (await open(await start(), { fields: { title: 'nm' } })).titles({ text: 'keep' })).toEqual([
      'Keep',
    ]);
    expect(
      await (await open(await start(), { fields: { title: 'Nane' } })).result({ text: 'keep' }),
    ).toMatchObject({
      status: 'FAILED',
      message: expect.stringMatching(
        /"fields" setting does not fit its service\. There is no column "Nane"\. Did you mean "Name"/,
      ),
    });
  });

  it('that the layer lacks make it skipped, not empty', async () => {
    const gateway = await open(await startKoop(numbered(1)));
    expect(await gateway.result({ who: 'Wren' })).toMatchObject({ status: 'SKIPPED', total: null });
  });
});

describe('places', () => {
  const extent = {
    xmin: 400_000,
    ymin: 100_000,
    xmax: 450_000,
    ymax: 150_000,
    spatialReference: { wkid: 27700 },
  };
  const near = (easting, northing) => ({
    where: { near: { point: { britishGrid: { easting, northing } }, metres: 100 } },
  });

  it('are asked for on the grid of a layer that is on one', async () => {
    const rings = [
      [
        [410_000, 120_000],
        [410_000, 120_400],
        [410_200, 120_400],
        [410_000, 120_000],
      ],
    ];
    const layer = await startFixed({ geometryType: 'esriGeometryPolygon', extent }, [
      { attributes: { OBJECTID: 1 }, geometry: { rings } },
    ]);
    expect(
      await (
        await open(layer)
      ).records(near(410_000, 120_000), 'location { easting northing } bounds { maxY }'),
    ).toEqual([{ location: { easting: 410_100, northing: 120_200 }, bounds: { maxY: 120_400 } }]);
    expect(layer.lastSearch()).toMatchObject({ geometry: '409550,119550,410450,120450', inSR: '27700' });
  });

  it.each([
    extent,
    {
      xmin: -222_000,
      ymin: 6_580_000,
      xmax: -140_000,
      ymax: 6_670_000,
      spatialReference: { wkid: 102100, latestWkid: 3857 },
    },
  ])("outside the layer's extent are not asked for (%#)", async (extent) => {
    const gateway = await open(await startFixed({ geometryType: 'esriGeometryPoint', extent }, []));
    expect(await gateway.result(near(300_000, 700_000), 'status')).toEqual({ status: 'SKIPPED' });
    expect(await gateway.result(near(410_000, 120_000), 'status total')).toEqual({ status: 'OK', total: 0 });
  });

  it('in a system that was not asked for are an error', async () => {
    const point = { attributes: { OBJECTID: 1, Name: 'Hall' }, geometry: { x: -200_000, y: 6_600_000 } };
    const gateway = await open(
      await startFixed({ geometryType: 'esriGeometryPoint' }, [point], { spatialReference: { wkid: 32630 } }),
    );
    expect(await gateway.result({ text: 'hall' }, 'status')).toEqual({ status: 'FAILED' });
  });
});
