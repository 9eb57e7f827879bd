// The counties that tables name, by which a column of them is known, and which island a row is on.
import type { Island } from '../geo/land.ts';
import { placeKey } from '../text/place-key.ts';
import { BUILT_IN_PLACES, COUNTIES_OF } from '../vocabulary/built-in-places.ts';

const IRELAND = [
  ...COUNTIES_OF['Northern Ireland'],
  ...COUNTIES_OF.Ireland,
  'Derry',
  'Tipperary North',
  'Tipperary South',
];

/** Records often keep the county that a site was in when it was first noted. Each may also end in "shire". */
const FORMER_BRITISH =
  'Argyll, Avon, Ayr, Banff, Berwick, Brecknock, Brecon, Bute, Caernarfon, Caernarvon, Caithness, Cardigan, ' +
  'Cleveland, Clwyd, Cumberland, Devon, Dumfries, Dunbarton, Dyfed, Glamorgan, Gwent, Humberside, Huntingdon, ' +
  'Inverness, Kincardine, Kinross, Kirkcudbright, Lanark, Merioneth, Middlesex, Montgomery, Moray, Nairn, ' +
  'Peebles, Perth, Radnor, Ross and Cromarty, Roxburgh, Selkirk, Stirling, Sussex, Sutherland, Westmorland, ' +
  'Wigtown, Yorkshire';

const LONGEST_NAME = 40;

// Ireland's counties are among the built-in places too, so they come last and replace those entries.
const ISLANDS = new Map<string, Island>([
  ...BUILT_IN_PLACES.map(({ name }) => [placeKey(name), 'Britain'] as const),
  ...FORMER_BRITISH.split(', ')
    .flatMap((name) => [name, `${name}shire`, `${name}-shire`])
    .map((name) => [placeKey(name), 'Britain'] as const),
  ...IRELAND.map((name) => [placeKey(name), 'Ireland'] as const),
]);

/** Undefined for what is not a county's name. */
export function islandOfCounty(name: string): Island | undefined {
  return name.length > LONGEST_NAME ? undefined : ISLANDS.get(placeKey(name));
}
