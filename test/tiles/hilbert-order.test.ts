import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CURVE_DEPTH, distanceAlong, orderByKeys } from '../../core/geo/curve.ts';
import { peaksOf, unknownPeaks } from '../../tiles/index/hilbert-order.ts';

describe('the curve', () => {
  it('visits every cell once, and never jumps', () => {
    const cells = Array.from({ length: 512 * 512 }, (_, at) => [at >> 9, at & 511]);
    const keys = Uint32Array.from(cells, ([column, row]) => distanceAlong(column, row));
    const order = [...orderByKeys(keys)];
    const stepTo = (at) =>
      Math.hypot(...cells[order[at]].map((value, axis) => value - cells[order[at - 1]][axis]));
    expect(order.every((cell, at) => keys[cell] === at && (at === 0 || stepTo(at) === 1))).toBe(true);
  });

  it('orders keys as a stable sort does', () => {
    const key = fc.oneof(fc.nat(3), fc.noBias(fc.nat(2 ** 32 - 1)));
    fc.assert(
      fc.property(fc.array(key, { size: 'medium' }), (keys) => {
        expect([...orderByKeys(Uint32Array.from(keys))]).toEqual(
          [...keys.keys()].sort((a, b) => keys[a] - keys[b]),
        );
      }),
    );
  });

  it('finds the most crowded square of each size', () => {
    const point = fc.tuple(fc.nat(15), fc.nat(15));
    fc.assert(
      fc.property(fc.array(point, { size: 'medium' }), (some) => {
        const points = [[0, 0], ...some, [15, 15]];
        const peaks = peaksOf({ positions: Int32Array.from(points.flat()), peaks: unknownPeaks() });
        expect(peaks).toHaveLength(CURVE_DEPTH + 1);
        for (const { side, points: most } of peaks) {
          const squares = points.map(([x, y]) => `${Math.floor(x / side)} ${Math.floor(y / side)}`);
          expect(most).toBe(
            Math.max(...squares.map((square) => squares.filter((each) => each === square).length)),
          );
        }
      }),
    );
  });
});
