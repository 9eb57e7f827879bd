// Draws a copy's matches. A live provider's points were packed as its pages arrived. A copy's are read from its
// columns when a map first needs them, and are packed only if some have bounds or outlines.
import { giveWay, mapInSlices } from '../../core/steps.ts';
import type { RecordTable } from '../../core/table/record-table.ts';
import { packPlainPoints, packPoints } from '../../tiles/pack-points.ts';
import type { SceneLayer } from '../../tiles/scene.ts';

/** How many points are packed at once. Those with bounds may have outlines, which are slow to read and write. */
const PAGE = { plain: 32_768, bounded: 100 };

/** The points and records of some rows of a table. */
export function copyLayer(
  table: RecordTable,
  rowsShown: (signal?: AbortSignal) => Promise<Uint32Array>,
): Pick<SceneLayer, 'ordered' | 'pages' | 'describe'> {
  return {
    async ordered(signal) {
      const { plain, bounded } = await pointsByKind(table, await rowsShown(signal));
      return bounded.length === 0 ? { points: await table.points(), chosen: plain } : undefined;
    },

    async pages(signal) {
      const points = await table.points();
      const { plain, bounded } = await pointsByKind(table, await rowsShown(signal));
      const packed = [];
      for (const page of cut(plain, PAGE.plain)) {
        await giveWay(signal);
        packed.push(packPlainPoints(points, page));
      }
      for (const page of cut(bounded, PAGE.bounded)) {
        const footprints = await mapInSlices(
          page,
          (point) => table.footprint(points.rows[point] ?? 0),
          signal,
        );
        packed.push(packPoints(footprints));
      }
      return packed;
    },

    async describe(places) {
      const { rows } = await table.points();
      // Choosing the points again is quick enough for a click.
      const { plain, bounded } = await pointsByKind(table, await rowsShown());
      const plainPages = Math.ceil(plain.length / PAGE.plain);
      return mapInSlices(places, ({ page, index }) => {
        const point =
          page < plainPages
            ? plain[page * PAGE.plain + index]
            : bounded[(page - plainPages) * PAGE.bounded + index];
        return point === undefined ? undefined : table.records([rows[point] ?? 0])[0];
      });
    },
  };
}

/** The points of some rows, parted into those that are only points and those that have bounds. */
export async function pointsByKind(
  table: RecordTable,
  rows: Uint32Array,
): Promise<{ plain: Uint32Array; bounded: Uint32Array }> {
  const { hasBounds } = await table.points();
  const all = await table.pointsOf(rows);
  let boundedCount = 0;
  for (let at = 0; at < all.length; at++) boundedCount += hasBounds[all[at] ?? 0] ?? 0;
  if (boundedCount === 0) return { plain: all, bounded: new Uint32Array() };
  return {
    plain: all.filter((point) => !hasBounds[point]),
    bounded: all.filter((point) => hasBounds[point]),
  };
}

function cut(points: Uint32Array, size: number): Uint32Array[] {
  const length = Math.ceil(points.length / size);
  return Array.from({ length }, (_, page) => points.subarray(page * size, (page + 1) * size));
}
