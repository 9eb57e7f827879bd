import type { PlaceEntry } from './place-entry.ts';

/** England's ceremonial counties, each with the unitary authorities in it that go by another name. */
export const ENGLISH_COUNTIES: Readonly<Record<string, readonly string[]>> = {
  Bedfordshire: ['Bedford', 'Central Bedfordshire', 'Luton'],
  Berkshire: [
    'Bracknell Forest',
    'Reading',
    'Slough',
    'West Berkshire',
    'Windsor and Maidenhead',
    'Wokingham',
  ],
  Bristol: [],
  Buckinghamshire: ['Milton Keynes'],
  Cambridgeshire: ['Peterborough'],
  Cheshire: ['Cheshire East', 'Cheshire West and Chester', 'Halton', 'Warrington'],
  Cornwall: ['Isles of Scilly'],
  'County Durham': ['Darlington', 'Hartlepool', 'Stockton-on-Tees'],
  Cumbria: ['Cumberland', 'Westmorland and Furness'],
  Derbyshire: ['Derby'],
  Devon: ['Plymouth', 'Torbay'],
  Dorset: ['Bournemouth, Christchurch and Poole', 'Bournemouth', 'Poole'],
  'East Riding of Yorkshire': ['Kingston upon Hull'],
  'East Sussex': ['Brighton and Hove'],
  Essex: ['Southend-on-Sea', 'Thurrock'],
  Gloucestershire: ['South Gloucestershire'],
  'Greater London': [],
  'Greater Manchester': [],
  Hampshire: ['Portsmouth', 'Southampton'],
  Herefordshire: [],
  Hertfordshire: [],
  'Isle of Wight': [],
  Kent: ['Medway'],
  Lancashire: ['Blackburn with Darwen', 'Blackpool'],
  Leicestershire: ['Leicester'],
  Lincolnshire: ['North East Lincolnshire', 'North Lincolnshire'],
  Merseyside: [],
  Norfolk: [],
  'North Yorkshire': ['Middlesbrough', 'Redcar and Cleveland', 'Stockton-on-Tees', 'York'],
  Northamptonshire: ['North Northamptonshire', 'West Northamptonshire'],
  Northumberland: [],
  Nottinghamshire: ['Nottingham'],
  Oxfordshire: [],
  Rutland: [],
  Shropshire: ['Telford and Wrekin'],
  Somerset: ['Bath and North East Somerset', 'North Somerset'],
  'South Yorkshire': [],
  Staffordshire: ['Stoke-on-Trent'],
  Suffolk: [],
  Surrey: [],
  'Tyne and Wear': [],
  Warwickshire: [],
  'West Midlands': [],
  'West Sussex': [],
  'West Yorkshire': [],
  Wiltshire: ['Swindon'],
  Worcestershire: [],
};

/** The counties that those authorities fill. Each of the others has a council of its own name besides. */
export const WITHOUT_COUNCIL = ['Bedfordshire', 'Berkshire', 'Cheshire', 'Cumbria', 'Northamptonshire'];

const WALES =
  'Blaenau Gwent, Bridgend, Caerphilly, Cardiff, Carmarthenshire, Ceredigion, Conwy, Denbighshire, ' +
  'Flintshire, Gwynedd, Isle of Anglesey, Merthyr Tydfil, Monmouthshire, Neath Port Talbot, Newport, ' +
  'Pembrokeshire, Powys, Rhondda Cynon Taf, Swansea, Torfaen, Vale of Glamorgan, Wrexham';

const SCOTLAND =
  'Aberdeen, Aberdeenshire, Angus, Argyll and Bute, Clackmannanshire, Dumfries and Galloway, Dundee, ' +
  'East Ayrshire, East Dunbartonshire, East Lothian, East Renfrewshire, Edinburgh, Falkirk, Fife, Glasgow, ' +
  'Highland, Inverclyde, Midlothian, Moray, Na h-Eileanan Siar, North Ayrshire, North Lanarkshire, Orkney, ' +
  'Perth and Kinross, Renfrewshire, Scottish Borders, Shetland, South Ayrshire, South Lanarkshire, Stirling, ' +
  'West Dunbartonshire, West Lothian';

const NORTHERN_IRELAND = 'Antrim, Armagh, Down, Fermanagh, Londonderry, Tyrone';

const IRELAND =
  'Carlow, Cavan, Clare, Cork, Donegal, Dublin, Galway, Kerry, Kildare, Kilkenny, Laois, Leitrim, Limerick, ' +
  'Longford, Louth, Mayo, Meath, Monaghan, Offaly, Roscommon, Sligo, Tipperary, Waterford, Westmeath, Wexford, Wicklow';

/** The counties of England, Northern Ireland and Ireland, and the council areas of Wales and Scotland. */
export const COUNTIES_OF = {
  England: Object.keys(ENGLISH_COUNTIES),
  Wales: WALES.split(', '),
  Scotland: SCOTLAND.split(', '),
  'Northern Ireland': NORTHERN_IRELAND.split(', '),
  Ireland: IRELAND.split(', '),
} as const;

/** Names only. */
export const BUILT_IN_PLACES: readonly PlaceEntry[] = Object.values(COUNTIES_OF)
  .flat()
  .map((name) => ({ kind: 'COUNTY', name }));
