// Presents an OGC API Features collection as the `Layer` that families/features searches. filtering.ts learns
// how much CQL2 the server takes, positions.ts checks its co-ordinates, and items.ts reads its pages.
import type { Box } from '../../../core/geo/box.ts';
import { SAMPLE_SIZE, type Layer } from '../../families/features/feature-service.ts';
import { asSample } from '../../families/features/feature-size.ts';
import { plainText } from '../../families/features/plain-text.ts';
import type { FeatureSettings } from '../../families/features/settings.ts';
import { unlessRefused } from '../../provider-error.ts';
import type { Connection } from './connection.ts';
import { readFiltering } from './capabilities.ts';
import { Items } from './items.ts';
import { collectionInfo, type CollectionInfo } from './messages.ts';
import { readPositions } from './positions.ts';

/** A collection as a layer. Its columns are the properties of its first features, and those that it describes. */
export async function readCollection(
  connection: Connection,
  { pageSize, timeoutMs }: FeatureSettings,
  signal: AbortSignal,
): Promise<Layer> {
  const [info, filtering] = await Promise.all([
    connection.get(connection.url, collectionInfo, signal),
    readFiltering(connection, signal),
  ]);
  const items = new Items(connection, info, timeoutMs);
  const count = Math.min(SAMPLE_SIZE, pageSize ?? Infinity);
  const asSent = asSample(await items.first({}, count, signal));
  const extent = extentOf(info);
  const findsIn = async (box: Box): Promise<boolean> => {
    const found = await unlessRefused(items.first({ box }, count, signal));
    return found?.some(({ geometry }) => geometry) ?? false;
  };
  const { crs, boxCrs } = await readPositions({
    sample: asSent,
    extent,
    storageCrs: info.storageCrs,
    findsIn,
  });
  items.crs = crs;
  const sample = asSent.flatMap(({ source }) => items.read(source) ?? []);
  const names = new Set([...sample.flatMap(({ row }) => Object.keys(row)), ...filtering.names]);
  return {
    profile: {
      title: plainText(info.title) ?? info.id,
      description: plainText(info.description),
      rights: plainText(info.attribution ?? info.links.find(({ rel }) => rel === 'license')?.title),
    },
    columns: [...names].map((name) => filtering.columns.find((column) => column.name === name) ?? { name }),
    sample,
    hasGeometry: sample.length === 0 || sample.some(({ geometry }) => geometry),
    extent,
    crs: boxCrs ?? 'WGS84',
    takesBoxes: boxCrs !== undefined,
    includesUnlocated: true,
    keepsUtc: false,
    dialect: filtering.dialect,
    page: (selection, place, signal) => items.page(selection, place, signal),
    first: (selection, size, signal) => items.first(selection, size, signal),
    feature: (id, signal) => items.feature(id, signal),
  };
}

function extentOf({ extent }: CollectionInfo): Box | undefined {
  const { bbox: [corners = []] = [], crs = 'CRS84' } = extent?.spatial ?? {};
  const [minX = NaN, minY = NaN] = corners;
  // A box has four numbers, or six with heights. Either way the maximums are its second half.
  const [maxX = NaN, maxY = NaN] = corners.slice(corners.length / 2);
  const isSound = crs.includes('CRS84') && minX < maxX && minY < maxY && Math.max(-minY, maxY) <= 90;
  return isSound ? { minX, minY, maxX, maxY, crs: 'WGS84' } : undefined;
}
