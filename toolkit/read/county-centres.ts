// Says roughly where a position is, with no boundaries loaded, by the county whose middle is nearest. The middles are
// model-written, to about a tenth of a degree, so a position near a border may be given the neighbouring county.
import { islandAt, type Island } from '../../core/geo/land.ts';
import type { Position } from '../../core/geo/position.ts';

/** Each is a name, a latitude and a longitude. A long or scattered county is listed more than once. */
const WRITTEN: Readonly<Record<Island, string>> = {
  Britain: `Bedfordshire 52.1 -0.45, Berkshire 51.45 -1.1, Bristol 51.45 -2.6, Buckinghamshire 51.8 -0.8,
    Cambridgeshire 52.35 0.05, Cheshire 53.2 -2.55, Cornwall 50.45 -4.7, Cornwall 50.15 -5.3, County Durham 54.7 -1.75,
    Cumbria 54.75 -2.95, Cumbria 54.35 -2.9, Derbyshire 53.1 -1.6, Devon 50.9 -3.85, Devon 50.5 -3.8, Devon 50.75 -3.35,
    Dorset 50.8 -2.3, East Riding of Yorkshire 53.9 -0.55, East Sussex 50.95 0.3, Essex 51.8 0.6,
    Gloucestershire 51.85 -2.2, Greater London 51.5 -0.1, Greater Manchester 53.5 -2.3, Hampshire 51.05 -1.25,
    Herefordshire 52.1 -2.75, Hertfordshire 51.8 -0.25, Isle of Wight 50.65 -1.3, Kent 51.25 0.5, Kent 51.2 1.05,
    Lancashire 53.85 -2.6, Leicestershire 52.7 -1.1, Lincolnshire 53.4 -0.25, Lincolnshire 52.95 -0.25,
    Merseyside 53.45 -2.95, Norfolk 52.7 0.65, Norfolk 52.65 1.3, North Yorkshire 54.2 -1.9, North Yorkshire 54.25 -0.85,
    North Yorkshire 54 -1.3, Northamptonshire 52.3 -0.85, Northumberland 55.45 -1.95, Northumberland 55.05 -2.2,
    Nottinghamshire 53.1 -1, Oxfordshire 51.8 -1.3, Shropshire 52.65 -2.75, Somerset 51.15 -2.65, Somerset 51.05 -3.25,
    South Yorkshire 53.5 -1.3, Staffordshire 52.85 -2, Suffolk 52.25 0.7, Suffolk 52.2 1.3, Surrey 51.25 -0.4,
    Tyne and Wear 54.95 -1.55, Warwickshire 52.25 -1.55, West Midlands 52.5 -1.9, West Sussex 50.95 -0.45,
    West Yorkshire 53.75 -1.65, Wiltshire 51.5 -1.95, Wiltshire 51.15 -1.9, Worcestershire 52.2 -2.2,
    Anglesey 53.3 -4.35, Gwynedd 53 -4.25, Gwynedd 52.8 -3.85, Clwyd 53.1 -3.35, Powys 52.6 -3.4, Powys 52.1 -3.35,
    Ceredigion 52.25 -4.05, Pembrokeshire 51.85 -4.9, Carmarthenshire 51.9 -4.15, Glamorgan 51.6 -3.6, Gwent 51.7 -2.95,
    Isle of Man 54.2 -4.55, Dumfries and Galloway 55.15 -3.5, Dumfries and Galloway 54.9 -4.4, Scottish Borders 55.55 -2.75,
    Ayrshire 55.45 -4.55, Lanarkshire 55.65 -3.85, Glasgow 55.87 -4.3, Lothian 55.9 -3.15, Fife 56.25 -3.1,
    Stirling 56.2 -4.2, Perth and Kinross 56.6 -3.8, Angus 56.7 -2.9, Dundee 56.48 -2.97, Aberdeenshire 57.1 -2.7, Aberdeenshire 57.45 -2.25,
    Moray 57.45 -3.25, Argyll and Bute 56.3 -5.4, Argyll and Bute 55.7 -5.8, Highland 56.9 -5.1, Highland 57.3 -4.2,
    Highland 57.35 -6.1, Highland 57.7 -5, Highland 58.2 -4.5, Highland 58.45 -3.4, Western Isles 58.15 -6.6,
    Western Isles 57.35 -7.3, Orkney 58.95 -3.05, Shetland 60.3 -1.25`,
  Ireland: `Antrim 54.85 -6.2, Armagh 54.3 -6.6, Carlow 52.7 -6.85, Cavan 54 -7.3, Clare 52.85 -9, Cork 52.05 -8.45,
    Cork 51.7 -9.15, Donegal 54.9 -8, Down 54.35 -5.9, Dublin 53.4 -6.25, Fermanagh 54.35 -7.65, Galway 53.3 -8.65,
    Galway 53.4 -9.5, Kerry 52.15 -9.7, Kildare 53.2 -6.8, Kilkenny 52.55 -7.2, Laois 53 -7.35, Leitrim 54.15 -8.05,
    Limerick 52.5 -8.75, Londonderry 54.95 -6.9, Longford 53.7 -7.7, Louth 53.9 -6.45, Mayo 53.9 -9.35, Meath 53.65 -6.7,
    Monaghan 54.15 -6.9, Offaly 53.2 -7.65, Roscommon 53.75 -8.25, Sligo 54.15 -8.6, Tipperary 52.8 -8,
    Tipperary 52.45 -7.85, Tyrone 54.6 -7.15, Waterford 52.15 -7.6, Westmeath 53.55 -7.45, Wexford 52.45 -6.55,
    Wicklow 53 -6.35`,
};

/** At these latitudes a degree of longitude is about this much of one of latitude. */
const LONGITUDE_SCALE = 0.6;

const CENTRES = { Britain: centresIn(WRITTEN.Britain), Ireland: centresIn(WRITTEN.Ireland) };

/** Undefined at sea and abroad. */
export function nearestCounty(position: Position): { county: string; island: Island } | undefined {
  const island = islandAt(position);
  if (!island) return undefined;
  const [x, y] = position;
  let county = '';
  let least = Infinity;
  for (const { name, longitude, latitude } of CENTRES[island]) {
    const east = (longitude - x) * LONGITUDE_SCALE;
    const north = latitude - y;
    const distance = east * east + north * north;
    if (distance >= least) continue;
    county = name;
    least = distance;
  }
  return { county, island };
}

function centresIn(list: string): { name: string; latitude: number; longitude: number }[] {
  return list.split(/,\s+/).map((entry) => {
    const words = entry.split(' ');
    return {
      name: words.slice(0, -2).join(' '),
      latitude: Number(words.at(-2)),
      longitude: Number(words.at(-1)),
    };
  });
}
