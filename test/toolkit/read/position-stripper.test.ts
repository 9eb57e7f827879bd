import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { locate } from '../../../core/geo/location.ts';
import { PositionStripper } from '../../../toolkit/read/position-stripper.ts';
import { describeWith, reference } from '../../support/needs.ts';

const around = (position, crs = 'BRITISH_GRID', metres = 1000) =>
  new PositionStripper(locate(position, crs, metres), metres);
/** For a find at 412245,142195, which is 51°10'44"N 1°49'34"W. */
const stripper = around([412_500, 142_500]);
const lines = (text) => text.trim().split(/\n\s*/);

describe('a position', () => {
  it.each([
    ...lines(`
      SU 12245 42195
      su1224542195
      Su.1224.4219
      SU/122/421
      SU E12245 N42195
      S U 122 421
      SU 12 245 42 195
      SU12H
      SU 14 SW
      OS ref 122421
      NGR 12244219
      122421
      1224542195
      412245142195
      122/421
      1224-4219
      4122 1421
      1 2 2 4 2 1
      E412245N142195
      412245mE 142195mN
      x=412245.5;y=142195.25
      412,245 / 142,195
      412 245 142 195
      412.245 142.195
      northing 42195 and then easting 12245
      12245 across and 42195 up
      51.17889, -1.82611
      51,17889 -1,82611
      51,179 and 1,826 W
      51.18, -1.83
      51·179N 1·826W
      51179 1826
      51°10'44"N 1°49'34"W
      51º 10′ 44.2″ N, 1º 49′ 34.1″ W
      51˚10.733’ −1˚49.567’
      51d10m44sN 1d49m34sW
      51o10'44 1o49'34
      51 degrees 10 minutes 44 seconds north, 1 degree 49 minutes 34 seconds west
      N 51 10 44 W 1 49 34
      N51 10.733 W001 49.567
      51:10:44 -1:49:34
      51-10-44N 001-49-34W
      51.10.44 1.49.34
      51*10*44 1*49*34
      51_10_44_N_1_49_34_W
      511044N 0014934W
      511044N0014934W
      GPS 5110.732N 00149.573W
      5110.732,N,00149.573,W
      N5110.732 W00149.573
      5110,732 149,573
      51&deg;10&#39;44 1&deg;49&#39;34
      ＳＵ １２２４５ ４２１９５
      ５１．１７９，－１．８２６
      ٤١٢٢٤٥ ١٤٢١٩٥
      𝟒𝟏𝟐𝟐𝟒𝟓 𝟏𝟒𝟐𝟏𝟗𝟓
      POINT(412245 142195)
      SRID=4326;POINT Z (-1.8 51.2 3)
      [-1.82611,51.17889]
      UTM 582050 5670360
      30UWB8205070360
      J 338 740
      J3384574012
      SU 122 421 (SU 1224 4219)`),
    'SU\u00a0122\u200b45\u200942\u00ad195',
  ])('written as %s leaves no figure', (written) => {
    expect(stripper.strip(`Torc, ${written} (gold)`)).toMatch(/^Torc, \D*\[withheld]\D* \(gold\)$/);
    expect(stripper.strip(written)).not.toMatch(/\p{Nd}/u);
  });

  it.each(
    lines(`
      ///filled.count.soap
      /// filled count soap
      filled.count.soap
      Filled.Count.Soap
      ｆｉｌｌｅｄ．ｃｏｕｎｔ．ｓｏａｐ
      9C3W55HF+GG
      55hf+gg
      gcndhu9k2
      GCNDHU
      SP4 7DE
      sp47de
      SP4 7ST
      A65 F4E2
      IO91CE
      one two two four two one
      https://maps.app.goo.gl/AbCdEf
      https://osm.org/go/euqx7Qp
      w3w.co/filled.count.soap
      https://www.openstreetmap.org/way/4242
      https://example.org/?at=SU%20122%20421&z=17
      https://example.org/?q=51%C2%B010%2744
      geo:51.2,-1.8`),
  )('written as %s goes whole', (written) => {
    expect(stripper.strip(`Torc at ${written}, in 1987.`)).toBe('Torc at [withheld], in 1987.');
  });

  it.each(['what3words filled.count.soap', 'w3w: filled count soap', 'What 3 Words filled-count-soap'])(
    'is known by its label in %s',
    (written) => expect(stripper.strip(written)).not.toMatch(/filled|count|soap/),
  );

  it('is known by its figures alone on the Irish Grid', () => {
    const irish = around([333_500, 374_500], 'IRISH_GRID');
    for (const written of ['338740', 'j3374', 'E333845 N374012', '3384/7401'])
      expect(irish.strip(written)).not.toMatch(/\d/);
  });

  it('is taken to be any long number when the record has none of its own', () => {
    expect(new PositionStripper(undefined, 1000).strip('Torc 122421, 1987')).toBe('Torc [withheld], 1987');
  });

  it('is found anywhere in Britain, at any precision, whatever stands between its halves', () => {
    const ordinate = (max) => fc.noBias(fc.integer({ min: 100_000, max }));
    const between = fc.constantFrom('', ' ', ', ', '/', '-', ' by ', 'E N', ' | ', '; y=', '.');
    const places = fc.tuple(ordinate(650_000), ordinate(999_999));
    fc.assert(
      fc.property(places, fc.nat(1), fc.integer({ min: 4, max: 6 }), between, (place, from, to, gap) => {
        const near = around(place.map((metres) => Math.floor(metres / 1000) * 1000 + 500));
        const written = place.map((metres) => String(metres).slice(from, to)).join(gap);
        expect(near.strip(`Torc ${written}`)).not.toMatch(/\d/);
      }),
      { numRuns: 300, seed: 1 },
    );
  });
});

it.each(
  lines(`
    Struck AD 1066 to 1087; no 1234, 1.25 g, off the A303
    Barrow 300m north of Manor Farm
    Cairn 120m north and 420m east of the church
    Cist 1.275 kilometres SE 1200m
    Mound 1,300 metres from the B3212
    Hoard of 1,250 coins worth £5,000, found 12/03/1987
    Memorial of 1914-1918 and 1939 1945
    No. 223-245, Green Lane
    Nos 51, 53 and 55 High Street, and No 12A
    Wall at 45° to the road, ½ mile N.N.E. of Tŷ Môn
    U-1003 and U1063
    See https://finds.org.uk/database/1051155 or www.example.com`),
)('leaves %s alone', (text) => expect(stripper.strip(text)).toBe(text));

it('keeps the years and distances beside a position', () => {
  expect(stripper.strip('1987, SU122421, 300m north of 51 10 44 N 1 49 34 W, 1990')).toBe(
    '1987, [withheld], 300m north of [withheld], 1990',
  );
});

describeWith(['reference'], 'the titles of real listed buildings', () => {
  it('lose their grid references, and hardly anything else', () => {
    const { features } = JSON.parse(readFileSync(reference('data/records/he_listed_buildings.json'), 'utf8'));
    const hasReference = (title) => /\b[A-Z]{2} ?\d{3,5} ?\d{3,5}\b/.test(title);
    const misjudged = features
      .map(({ properties }) => properties)
      .filter(
        ({ Name, Easting, Northing }) => around([Easting, Northing]).isClean(Name) === hasReference(Name),
      );
    expect(misjudged.map(({ Name }) => Name)).toEqual([]);
  });
});

it('withholds the whole of a text that is too long to search, and searches one that is just short enough', () => {
  const sherds = (count) => '7 sherds, '.repeat(count);
  expect(stripper.strip(`${sherds(998)}at SU 122 421`)).toBe(`${sherds(998)}at [withheld]`);
  for (const text of [sherds(1001), '%31.'.repeat(1001), 'a'.repeat(50_001)]) {
    expect([stripper.strip(text), stripper.isClean(text)]).toEqual(['[withheld]', false]);
  }
});
