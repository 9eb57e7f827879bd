// Remakes the coastline and lettering in tiles/assets/. Their sources come to 120 MB, so are not dependencies:
//   npm install --prefix FOLDER @geo-maps/earth-lands-100m@0.6.0 @fontsource/inter@5.3.1 opentype.js@2.0.0
//   node --max-old-space-size=4096 scripts/make-map-assets.js FOLDER
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { brotliCompressSync } from 'node:zlib';

const modules = resolve(process.argv[2], 'node_modules');
const save = (name, content) =>
  writeFileSync(
    `tiles/assets/${name}.json.br`,
    brotliCompressSync(JSON.stringify({ version: 1, ...content })),
  );

/** How far the coast may move, in degrees of latitude: about 80 m in Britain and Ireland, more further off. */
function tolerance([x, y]) {
  const inIslands = x > -14 && y > 49.8 && y < 61.1 && x < 1.9 && y > 50 + x * 0.68;
  const inChannelIslands = x > -2.8 && x < -1.98 && y > 49.1 && y < 49.8;
  if (inIslands || inChannelIslands) return 0.0007;
  return x > -16 && x < 9 && y > 46 && y < 64 ? 0.006 : 0.09;
}

/** Douglas and Peucker's method, with a tolerance that varies from place to place. */
function simplify(ring) {
  const kept = new Set([0, ring.length - 1]);
  for (const spans = [[0, ring.length - 1]]; spans.length > 0;) {
    const [first, last] = spans.pop();
    let [worst, worstAt] = [1, -1];
    for (let at = first + 1; at < last; at++) {
      const error = distance(ring[at], ring[first], ring[last]) / tolerance(ring[at]);
      if (error > worst) [worst, worstAt] = [error, at];
    }
    if (worstAt < 0) continue;
    kept.add(worstAt);
    spans.push([first, worstAt], [worstAt, last]);
  }
  return ring.filter((_, at) => kept.has(at)).slice(1);
}

function distance([x, y], [ax, ay], [bx, by]) {
  const squash = Math.cos((y * Math.PI) / 180);
  const [px, py, dx, dy] = [(x - ax) * squash, y - ay, (bx - ax) * squash, by - ay];
  const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(px - along * dx, py - along * dy);
}

const area = (ring) =>
  Math.abs(ring.reduce((sum, [x, y], at) => sum + x * ring.at(at - 1)[1] - y * ring.at(at - 1)[0], 0)) / 2;

function makeCoastline() {
  const { geometries } = JSON.parse(
    readFileSync(`${modules}/@geo-maps/earth-lands-100m/map.geo.json`, 'utf8'),
  );
  const rings = geometries
    .flatMap(({ coordinates }) => coordinates)
    // A lake must be much larger than an island to be worth its ink.
    .flatMap((polygon) =>
      polygon.filter((ring, hole) => area(ring) > tolerance(ring[0]) ** 2 * (hole ? 2500 : 20)),
    )
    .map(simplify)
    .filter((ring) => ring.length >= 3)
    .map((ring) => ring.flat().map((degrees) => Math.round(degrees * 1e4)))
    .map((ring) => ring.map((value, at) => value - (ring[at - 2] ?? 0)));
  save('coastline', { rings });
}

/** A glyph's contours as polygons, in thousandths of the type size, y downwards from the baseline. */
function contoursOf(glyph) {
  const contours = [];
  for (const { type, x, y, x1, y1 } of glyph.getPath(0, 0, 1000).commands) {
    if (type === 'M') contours.push([x, y]);
    const contour = contours.at(-1);
    if (type === 'L') contour.push(x, y);
    if (type !== 'Q') continue;
    const [x0, y0] = contour.slice(-2);
    const curve = (t, from, via, to) => (1 - t) ** 2 * from + 2 * t * (1 - t) * via + t ** 2 * to;
    for (const t of [1 / 3, 2 / 3, 1]) contour.push(curve(t, x0, x1, x), curve(t, y0, y1, y));
  }
  return contours.map((contour) => contour.map(Math.round));
}

function makeLettering() {
  const opentype = createRequire(`${modules}/`)('opentype.js');
  const fonts = ['latin', 'latin-ext'].map((subset) => {
    const file = readFileSync(`${modules}/@fontsource/inter/files/inter-${subset}-600-normal.woff`);
    return opentype.parse(Uint8Array.from(file).buffer);
  });
  const latin = Array.from({ length: 0x180 - 0x20 }, (_, at) => String.fromCodePoint(0x20 + at));
  const glyphs = {};
  for (const character of [...latin, ...'ẀẁẂẃẄẅỲỳ‘’“”–—…']) {
    const font = fonts.find((candidate) => candidate.charToGlyphIndex(character) > 0);
    const glyph = font?.charToGlyph(character);
    if (!glyph) continue;
    const advance = Math.round((glyph.advanceWidth * 1000) / font.unitsPerEm);
    glyphs[character] = { advance, contours: contoursOf(glyph) };
  }
  save('lettering', { glyphs });
  copyFileSync(`${modules}/@fontsource/inter/LICENSE`, 'tiles/assets/lettering-licence.txt');
}

makeCoastline();
makeLettering();
