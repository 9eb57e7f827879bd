// The national services' layers as others have reported them: their paths, fields, sizes, limits and habits.
// Nothing here is taken from providers/registers. The rows are model-written.
import proj4 from 'proj4';

const ITM = proj4(
  'WGS84',
  '+proj=tmerc +lat_0=53.5 +lon_0=-8 +k=0.99982 +x_0=600000 +y_0=750000 +ellps=GRS80 +units=m',
);

/** Every twenty-fifth row is a castle. */
const KINDS = (
  'Castle,Farmhouse,Barn,Church,Cottage,Bridge,Cairn,Mill,Enclosure,Cross,Well,Inn,Chapel,School,Barrow,' +
  'Hillfort,Lodge,Milestone,Manor,Stable,Kiln,Quarry,Hall,Tomb,Wall'
).split(',');
const STARTS = 'Ash,Brad,Kil,Dun,Stan,Wel,Thorn,Oak,Mar,Hol,Pen,Glen,Ever,Lang,Red,Nor,Bal'.split(',');
const ENDS = 'ford,ton,by,wick,more,field,ley,combe,stead,dale,holm,bury,worth'.split(',');
const PERIODS = ['Medieval', 'Post Medieval', 'Bronze Age', 'Iron Age', 'Roman', 'Neolithic', 'Modern'];

const pick = (values, n) => values[n % values.length];
const kind = (n) => pick(KINDS, n);
const village = (n) => pick(STARTS, n) + pick(ENDS, n);
const name = (n) => `${village(n)} ${kind(n)}`;
const period = (n) => pick(PERIODS, n);
const day = (n) => new Date(Date.UTC(1950 + (n % 70), n % 12, 1 + (n % 28)));
const digits = (n, width) => String(n).padStart(width, '0');
const capitals = (text) => text.toUpperCase();

/** Rows are scattered round these: each is x, y and how far they spread. */
const ENGLAND = [
  [410e3, 170e3, 60e3], [520e3, 185e3, 50e3], [430e3, 280e3, 80e3], [575e3, 285e3, 45e3], [410e3, 420e3, 60e3],
  [280e3, 105e3, 35e3], [385e3, 550e3, 45e3], [490e3, 350e3, 45e3], [480e3, 140e3, 35e3], [365e3, 300e3, 35e3],
]; // prettier-ignore
const SCOTLAND = [[300e3, 650e3, 50e3], [300e3, 750e3, 45e3], [345e3, 820e3, 40e3], [230e3, 820e3, 45e3], [245e3, 920e3, 30e3], [270e3, 595e3, 35e3]]; // prettier-ignore
const WALES = [[290e3, 225e3, 40e3], [295e3, 290e3, 28e3], [290e3, 350e3, 28e3], [220e3, 225e3, 18e3]]; // prettier-ignore
const ULSTER = [[315e3, 365e3, 25e3], [260e3, 385e3, 28e3], [300e3, 410e3, 22e3]]; // prettier-ignore
const IRELAND_IN_DEGREES = [[-7.6, 53.2, 0.9], [-8.5, 52.3, 0.5], [-8.7, 53.8, 0.4], [-7, 52.7, 0.45]]; // prettier-ignore
const ENGLAND_IN_DEGREES = [[-1.6, 52.2, 1], [-1.8, 53.8, 0.7]]; // prettier-ignore

/** Row 0 is at the first centre. The rest fill each circle evenly. */
export function positionOf(layer, n) {
  const { centres, size, isSecondPart } = layer;
  if (isSecondPart?.(n)) return positionOf(layer, n - 1).map((metres) => metres + 30);
  const [x, y, spread] = pick(centres, n);
  const [turn, reach] = [n * 2.399963 + size, ((n * 0.754877666) % 1) ** 0.7 * spread];
  const round = spread > 100 ? Math.round : (degrees) => Number(degrees.toFixed(6));
  return [round(x + reach * Math.cos(turn)), round(y + reach * Math.sin(turn))];
}

const HE = '/ZOdPfBS3aqqDYPUQ/arcgis/rest/services';
const english = (path, size, shape, row, more) => ({
  path: `${HE}/${path}`, size, shape, row, wkid: 27700, limit: 2000, centres: ENGLAND, ...more,
}); // prettier-ignore
const onTheList = (layer, size, shape, own) =>
  english(`National_Heritage_List_for_England_NHLE_v02_VIEW/FeatureServer/${layer}`, size, shape, (n, at) => {
    const ListEntry = 1_000_000 + (layer === 0 ? 0 : 400_000 + layer * 30_000) + n;
    const hyperlink = `https://historicengland.org.uk/listing/the-list/list-entry/${ListEntry}`;
    return {
      OBJECTID: n + 1,
      ListEntry,
      Name: n % 2 ? capitals(name(n)) : name(n),
      hyperlink,
      ...own?.(n, at),
    };
  });
const placed = (n, [Easting, Northing]) => ({ AmendDate: day(n + 9), CaptureScale: '1:2500', NGR: 'SU 10000 70000', Easting, Northing }); // prettier-ignore
const englishGrade = (n) => (n % 40 === 0 ? 'I' : n % 17 === 0 ? 'II*' : 'II');

const HES = '/arcgis/rest/services';
const scottish = { wkid: 27700, pages: false, centres: SCOTLAND };
const canmore = (layer, size) => ({
  ...scottish,
  path: `${HES}/CANMORE/Canmore_Points/MapServer/${layer}`,
  size,
  limit: 1000,
  shape: 'point',
  row: (n, [XCOORD, YCOORD], CANMOREID = 1 + layer * 400_000 + n) => ({
    FID: n, CANMOREID, SITENUMBER: `NT27SE ${n}`, NMRSNAME: capitals(village(n)),
    ALTNAME: n % 9 ? ' ' : 'AN DUN', BROADCLASS: 'DEFENCE, MONUMENT (BY FORM)',
    SITETYPE: capitals(`${kind(n)} (${period(n)})${n % 4 ? '' : ', FINDSPOT (PERIOD UNASSIGNED)'}`),
    COUNTY: 'LANARKSHIRE', COUNCIL: pick(['SOUTH LANARKSHIRE', 'HIGHLAND', 'EDINBURGH, CITY OF'], n), PARISH: 'CARNWATH',
    ARCHITECTU: 'Y', ARCHAEOLOG: 'Y', FORM: ' ', GRIDREF: 'NT 00000 50000', ACCURACY: 'NGR given to the nearest 1m',
    URL: `https://www.trove.scot/place/${CANMOREID}`, ENTRYDATE: day(n), LASTUPDATE: n % 3 ? day(n) : new Date('1899-12-30'),
    XCOORD, YCOORD, COMPILER: 'Historic Environment Scotland', LICENCE: 'Open Government Licence',
  }), // prettier-ignore
});
const designation = (layer, size, prefix, own) => ({
  ...scottish,
  path: `${HES}/HES/HES_Designations/MapServer/${layer}`,
  size,
  limit: 10_000,
  shape: layer === 0 ? 'point' : 'outline',
  // One listed building in twenty is a second part of the listing before it.
  isSecondPart: (row) => layer === 0 && row % 20 === 1,
  row(row) {
    const n = this.isSecondPart(row) ? row - 1 : row;
    const DES_REF = prefix + (n + 1);
    return {
      FID: row, DES_REF, DES_TITLE: name(n), DES_TYPE: 'DESIGNATION', CATEGORY: ' ', DESIGNATED: day(n), LOCAL_AUTH: 'Highland',
      PARISH: 'Kiltarlity', LINK: `https://portal.historicenvironment.scot/designation/${DES_REF}`, ...own?.(n, row),
    }; // prettier-ignore
  },
});

const welsh = (typeName, size, shape, row) => ({
  typeName,
  size,
  shape,
  row,
  limit: 1_000_000,
  centres: WALES,
});

const ulster = (layer, size, shape, row) => ({
  path: `/BdBkthNLO9mzGAMO/arcgis/rest/services/Historic_Environment_Division_GIS_Data/FeatureServer/${layer}`,
  size, shape, row, wkid: 29900, latestWkid: 29902, limit: 2000, centres: ULSTER,
}); // prettier-ignore

const irish = (service, size, row) => ({
  path: `/HyjXgkV6KGMSF3jt/arcgis/rest/services/${service}/FeatureServer/0`,
  size, row, shape: 'point', wkid: 2157, extent: [400e3, 500e3, 780e3, 980e3], limit: 2000, centres: IRELAND_IN_DEGREES,
}); // prettier-ignore

/** By register. In an ArcGIS layer the first field is the object id. */
// prettier-ignore
export const LAYERS = {
  'nhle-listed-buildings': onTheList(0, 379_685, 'multipoint', (n, at) => ({ Grade: englishGrade(n), ListDate: day(n), ...placed(n, at) })),
  'nhle-scheduled-monuments': onTheList(6, 20_006, 'outline', (n, at) => ({ SchedDate: day(n), area_ha: 0.5, ...placed(n, at) })),
  'nhle-parks': onTheList(7, 1721, 'outline', (n, at) => ({ Grade: englishGrade(n), RegDate: day(n), ...placed(n, at) })),
  'nhle-battlefields': onTheList(8, 47, 'outline'),
  'nhle-wrecks': onTheList(9, 57, 'outline', () => ({ Latitude: 50.5, Longitude: -1.3 })),
  'nhle-world-heritage': onTheList(10, 27, 'outline'),
  'he-at-risk': english('HAR_2026_OTHR_WGS84/FeatureServer/0', 4989, 'outline', (n) => ({
    FID: n + 1, uid: `{051F7210-B717-42F4-A127-${digits(n, 12)}}`, List_Entry: n % 3 ? n : 1_580_000 + n, EntryName: name(n),
    HeritageCa: n % 3 ? 'Conservation Area' : 'Scheduled Monument', Risk_Metho: 'Archaeology',
    URL: `https://historicengland.org.uk/advice/heritage-at-risk/search-register/list-entry/${n + 7}`,
  }), { wkid: 3857, extent: [-720e3, 6.42e6, 200e3, 7.53e6], centres: ENGLAND_IN_DEGREES }),
  'he-conservation-areas': english('Conservation_Areas/FeatureServer/0', 8749, 'outline', (n) => ({ OBJECTID: n + 1, UID: n + 100, NAME: name(n), LPA: 'Wiltshire', DATE_OF_DE: '01/02/1975' })),
  'he-aerial-mapping': english('HE_AIM_data/FeatureServer/0', 498_295, 'outline', (n) => ({
    OBJECTID: n + 1, MONUMENT_TYPE: capitals(n % 2 ? kind(n) : `${kind(n)}\\DITCH`), PERIOD: capitals(n % 2 ? period(n) : `${period(n)}\\20TH CENTURY`),
    EVIDENCE_1: 'EARTHWORK', LAYER: 'BANK', project: 'A mapping project', HER_NO: `MDO${n}`, HE_UID: ' NONE GIVEN', her_link_1: `https://her.example/MDO${n}`,
  })),
  'he-research-reports': english('Historic_England_Research_Spatial_Reports/FeatureServer/475', 13_543, 'point', (n) => ({
    OBJECTID: n + 1, Report_title: `A survey of ${name(n)}`, Report_URL: `https://reports.example/${n}`, Project_type: 'Survey', Year: 1990 + (n % 30), Report_Num: `${n % 10}/2001`,
  })),
  'he-delisted': english('Delisted/FeatureServer/0', 2733, 'point', (n) => ({ OBJECTID: n + 1, ARTICLEUID: 1_900_000 + n, ARTICLEVERSIONNAME: name(n), DateRemovedFromList: day(n) })),
  'he-her-areas': english('HER_boundaries_ODH/FeatureServer/2', 83, 'outline', (n) => ({ OBJECTID: n + 1, HER_NAME: name(n) })),

  canmore: canmore(0, 314_598),
  'canmore-maritime': canmore(1, 25_913),
  'hes-listed-buildings': designation(0, 67_478, 'LB', (n, row) => ({ CATEGORY: pick('ABC', n), ENT_TITLE: n === row ? 'House' : 'Doocot' })),
  'hes-marine-areas': designation(1, 27, 'HMPA'),
  'hes-conservation-areas': designation(2, 670, 'CA'),
  'hes-battlefields': designation(3, 40, 'BTL'),
  'hes-gardens': designation(4, 371, 'GDL'),
  'hes-scheduled-monuments': designation(5, 8076, 'SM', () => ({ CATEGORY: 'Secular' })),
  'hes-world-heritage': designation(6, 10, 'WHS'),

  'cadw-scheduled-monuments': welsh('inspire-wg:Cadw_SAM', 4239, 'outline', (n, [easting, northing]) => ({
    RecordNumber: n + 1, SAMNumber: `${pick(['GM', 'BR', 'CM', 'PE', 'AN'], Math.floor(n / 1000))}${digits(n % 1000, 3)}`.padEnd(10),
    Name: name(n).padEnd(150), Name_cy: (n % 25 ? name(n) : `Castell ${village(n)}`).padEnd(150), DesignationDate: day(n),
    BroadClass: 'Defence', BroadClass_cy: 'Amddiffyn', Period: period(n), Period_cy: 'Canoloesol', SiteType: kind(n), SiteType_cy: n % 25 ? 'Arall' : 'Castell',
    UnitaryAuthority: 'Carmarthenshire', UnitaryAuthority_cy: 'Sir Gaerfyrddin', Community: 'Myddfai',
    Report: `http://cadwpublic-api.azurewebsites.net/reports/sam/FullReport?lang=en&id=${n + 1}`, easting, northing,
  })),
  'cadw-listed-buildings': welsh('inspire-wg:Cadw_ListedBuildings', 30_110, 'point', (n, [Easting, Northing]) => ({
    RecordNumber: n + 1, Name: name(n).padEnd(150), Grade: englishGrade(n).padEnd(3), BroadClass: 'Domestic', DesignationDate: day(n), Easting, Northing, Report: `https://cadw.example/${n + 1}`,
  })),
  'cadw-parks': welsh('geonode:cadw_rhpg_registeredareas', 385, 'outline', (n) => ({
    reference_number: `PGW(Gm)${n + 1}`, site_name_en: name(n), grade_gradd: englishGrade(n), site_type_en: 'Landscape park; walled garden', main_phase_en: 'Late eighteenth century', report_en: `https://cadw.example/park/${n}`,
  })),
  'cadw-landscapes': welsh('inspire-wg:Cadw_HistoricLandscapes', 58, 'outline', (n) => ({ RecordNumber: `HLW (D) ${n + 1}`, Name: name(n), Report: `https://cadw.example/landscape/${n}` })),
  coflein: welsh('geonode:rcahmw_nmrw_terrestrialsites_rcahmw_bng', 112_894, 'point', (n, [osgb36east, osgb36notr]) => ({
    nprn: n + 1, name: capitals(village(n)), site_type: capitals(kind(n)), period: period(n), evidence: 'EARTHWORK', osgb_ngr: 'SN9000025000',
    community: 'Myddfai', unitary_au: 'Powys', old_county: 'Brecknockshire', osgb36east, osgb36notr, url: `https://coflein.gov.uk/en/site/${n + 1}`,
  })),
  'wales-place-names': welsh('geonode:rcahmw_historicplacenames_wales_recordednames', 666_308, 'point', (n) => ({
    enw_name: name(n), place_type: 'Settlement', parish: 'Myddfai', county: 'Carmarthenshire', url_en: `https://names.example/${n}`,
  })),

  'ni-monuments': ulster(0, 18_521, 'point', (n, [X, Y]) => ({
    OBJECTID: n + 1, SMRNo: `ARM${digits(Math.floor(n / 1000), 3)}:${digits(n % 1000, 3)}`, MONID: n + 500, Edited_Type: capitals(kind(n)), General_Type: capitals(kind(n)),
    General_Period: capitals(period(n)), Protection: 'Scheduled', Townland_s_: capitals(village(n)), Council: 'Belfast', Grid_Reference: 'J1500065000', X, Y,
    Located: n % 11 === 3 ? 'Unlocated' : 'Located',
  })),
  'ni-buildings': ulster(1, 15_884, 'point', (n) => ({
    OBJECTID_1: n + 1, HB_ref: `HB02/${digits(Math.floor(n / 1000), 2)}/${digits(n % 1000, 3)}`, Address: `${name(n)}\r\nBelfast`,
    CurrentGra: pick(['B+', 'A', 'B1', 'B2', 'B', 'Record Only', 'D1 Record Only', 'Delisted'], n), Date_Const: '1860 - 1879', CurrentUse: 'House',
    Townland: village(n), Council: 'Belfast', TxtIGRef: 'J1500 6500', MainID: n + 900,
  })),
  'ni-battles': ulster(8, 324, 'point', (n) => ({ OBJECTID: n + 1, BATTLE: name(n), CENTURY: '17th century' })),
  'ni-parks': ulster(9, 252, 'outline', (n) => ({ OBJECTID: n + 1, REF_NO: `AN-${n}`, SITE: capitals(name(n)), Grade: 'A' })),
  'ni-scheduled-zones': ulster(10, 2099, 'outline', (n) => ({ OBJECTID: n + 1, SMNO: `099:${digits(n % 50, 3)}`, EDITED_TYP: kind(n) })),

  'ie-monuments': irish('SMROpenData', 151_308, (n, at) => {
    const [ITM_E, ITM_N] = ITM.forward(at).map(Math.round);
    return {
      OBJECTID: n + 1, SMRS: `WA${digits(Math.floor(n / 1000), 3)}-${digits(n % 1000, 3)}----`,
      MONUMENT_CLASS: n % 25 === 23 ? 'Megalithic tomb - passage tomb' : n % 25 ? kind(n) : 'Castle - tower house', TOWNLAND: capitals(village(n)), COUNTY: 'OFFALY',
      WEB_NOTES: 'On a low rise in pasture, with wide views to the south and west. '.repeat(1 + (n % 8)), ITM_E, ITM_N, LATITUDE: at[1], LONGITUDE: at[0], WEBSITE_LINK: `https://monuments.example/${n}`,
    };
  }),
  // No one has reported its size.
  'ie-buildings': irish('NIAHBuildingsOpenData', 50_000, (n, at) => ({
    OBJECTID_1: n + 1, REG_NO: String(11_324_010 + n), NAME: n % 2 ? ' ' : name(n), ORIGINAL_TYPE: kind(n).toLowerCase(),
    DESCRIPTION: 'Detached three-bay two-storey building, with a pitched slate roof. '.repeat(4), APPRAISAL: 'It keeps much of its early form. '.repeat(6),
    DATEFROM: '1820', DATETO: '1840', RATING: 'Regional', TOWN: village(n), TOWNLAND: capitals(village(n + 1)), COUNTY: 'OFFALY', LATITUDE: at[1], LONGITUDE: at[0],
    IMAGE_LINK: ' ', WEBSITE_LINK: `https://buildings.example/${n}`,
  })),
};
