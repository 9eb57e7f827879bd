import { describe, expect, it } from 'vitest';
import { encloses, overlaps } from '../../../core/geo/box.ts';
import { parseWkt } from '../../../core/columns/parse-wkt.ts';
import { composeFigure } from '../../../src/figure/compose-figure.ts';
import { chooseLayout } from '../../../src/figure/layout/choose-layout.ts';
import { groundOf } from '../../../src/figure/layout/ground.ts';
import { numberRanges } from '../../../src/figure/layout/group-marks.ts';
import { around } from '../../../src/figure/layout/occupancy.ts';
import { parseArea } from '../../../src/graphql/parse-area.ts';
import { at } from '../../support/scripted.ts';
import { drawn, MIXED, SITE } from '../export/study-area.ts';

const jobOf = (records, wkt = SITE, crs = 'BRITISH_GRID') => ({
  title: 'A <title> & more',
  subtitle: '',
  date: '1 May 2026',
  notices: [],
  providers: [{ title: 'Records', colour: '#d55e00', count: records.length, credits: [] }],
  records: records.map((record, index) => ({ ...record, provider: 0, number: index + 1 })),
  areas: [parseArea({ geometry: parseWkt(wkt), crs, bufferMetres: 1000 }, 100)],
  excluded: [],
  staysInAreas: true,
});
const layOut = (job) => chooseLayout(groundOf(job), () => ({ heading: 22, panel: 56 }));

/** Points in a sunflower's pattern, thickest at the centre, as a town's listed buildings are. */
const town = (count, x, y, metres) =>
  Array.from({ length: count }, (_, n) => {
    const reach = metres * (n / count) ** 0.8;
    return { location: at(x + reach * Math.cos(n * 2.4), y + reach * Math.sin(n * 2.4)) };
  });

function expectLegible({ main, insets, unplaced }, count) {
  const maps = [main, ...insets.map(({ map }) => map)];
  for (const { labels, marks, sheet } of maps) {
    const symbols = marks.flatMap((mark) => mark.symbols.map((symbol) => around(symbol, 0.6)));
    const faulty = labels.filter(({ box }, index) => {
      const others = [...labels.slice(index + 1).map((label) => label.box), ...symbols, ...sheet.reserved];
      return !encloses(sheet.frame, box) || others.some((other) => overlaps(box, other));
    });
    expect(faulty).toEqual([]);
  }
  const written = maps.flatMap(({ labels }) =>
    labels.flatMap(({ group }) => (group.lines[0].startsWith('Inset') ? [] : group.numbers)),
  );
  expect(unplaced).toEqual([]);
  expect(new Set(written).size).toBe(count);
}

describe('the layout of a figure', () => {
  it('fits a few records of every shape on A4', () => {
    const layout = layOut(jobOf(MIXED));
    expect(layout.main.sheet).toMatchObject({ paper: { name: 'A4' }, scale: 12_500, grid: 'BRITISH_GRID' });
    expectLegible(layout, MIXED.length);
  });

  it('numbers every record of a dense town, and lets no label collide', () => {
    const layout = layOut(jobOf(town(400, 400_100, 200_050, 450)));
    expect(layout.main.sheet.paper.name).toBe('A3');
    expectLegible(layout, 400);
  }, 30_000);

  it('enlarges the towns on a long route', () => {
    const towns = [410_000, 450_000, 480_000].flatMap((x) => town(40, x, 200_000, 700));
    const layout = layOut(jobOf(towns, 'LINESTRING (400000 200000,500000 200000)'));
    expect(layout.insets.map(({ inset }) => inset.letter)).toEqual(['A', 'B', 'C']);
    expectLegible(layout, 120);
  }, 30_000);

  it('numbers an outline that runs off the map where it can be seen', () => {
    const moor = drawn(
      'moor',
      'POLYGON ((401000 190000,430000 190000,430000 230000,401000 230000,401000 190000))',
    );
    expectLegible(layOut(jobOf([moor])), 1);
  });

  it('uses the Irish Grid in Ireland', () => {
    expect(groundOf(jobOf([], 'POINT (-6.65 54.35)', 'WGS84')).grid).toBe('IRISH_GRID');
  });

  it('names the records that it cannot draw, and keeps their words out of the SVG', () => {
    const { svg, shortfalls } = composeFigure(jobOf([MIXED[0], {}, {}]));
    expect(shortfalls).toEqual(['Not drawn, for want of a position on this map: 2 records (2, 3).']);
    expect(svg).not.toContain('title');
  }, 30_000);

  it('writes runs of numbers as ranges', () => {
    expect(numberRanges([6, 1, 3, 2, 5, 9])).toEqual(['1–3', '5', '6', '9']);
  });
});
