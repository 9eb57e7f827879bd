import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { locate } from '../../../../core/geo/location.ts';
import { allOf, anyOf, not } from '../../../../core/query/combine.ts';
import { matcher } from '../../../../core/query/matcher.ts';
import { criteriaOf, EVERYTHING } from '../../../../core/query/query.ts';
import { makeRecord } from '../../../../core/record.ts';
import { readSearchMessage } from '../../../../providers/protocols/heritage-gateway/messages/read-search-message.ts';
import { answering, results, soon, vocabulary, words } from './mock-provider.ts';

const area = (shape, relation = 'OVERLAPS') => ({ kind: 'area', shape, relation });
const near = (centre, metres, relation) => area({ type: 'circle', centre, metres }, relation);
const inBox = (minX, minY, maxX, maxY, crs = 'BRITISH_GRID') =>
  area({ type: 'box', box: { minX, minY, maxX, maxY, crs } });
const years = (from, to, relation = 'OVERLAPS') => ({ kind: 'years', years: { from, to }, relation });
const barrow = { uid: '70172', label: 'Barrow' };
const barrows = { kind: 'terms', terms: [barrow], expanded: [barrow, { label: 'Long Barrow' }] };
const oneLine = (text) => text.replace(/\n\s*/g, '');

async function sent(query, settings, more) {
  const { search, calls } = await answering(results([]), settings);
  await search(query, more);
  return calls[0].xml;
}
const queryPart = (message) => /<query>(.*)<\/query>/.exec(message)[1];
const capabilities = async (settings) => (await answering(results([]), settings)).provider.describe(soon());

describe('the search message', () => {
  const wholeForm = allOf([
    near([414299, 185015], 500),
    words('Swindon', 'place'),
    { kind: 'admin', level: 'COUNTY', name: 'Wiltshire' },
    { kind: 'admin', level: 'DISTRICT', name: 'Kennet' },
    { kind: 'admin', level: 'PARISH', name: 'Avebury' },
    barrows,
    words('bell', 'type'),
    words('mound', 'what'),
    { kind: 'grade', grade: 'II*' },
    { ...years(-800, 43), period: 'Iron Age' },
    { kind: 'listed', year: 1989, month: 10 },
    words('Stukeley', 'who'),
    words('west kennet', 'any', 'EXACT'),
    { kind: 'uid', uid: '00123' },
    { kind: 'entities', entities: ['Event', 'Monument'] },
  ]);

  it('carries every box of the form, with the degrees on the OSGB36 datum', async () => {
    expect((await sent(wholeForm)).replace(/"\d\d\/\d\d\/\d{4} \d\d:\d\d:\d\d"/, '"NOW"')).toBe(
      oneLine(`<request><userInfo><source_app source_app_uid="1">Lychgate</source_app><passport_uid/>
        <user_level>0</user_level><browserInfo><urlReferrer/><browser/><userLanguages/></browserInfo>
        <visitInfo timeRequested="NOW"><ip/></visitInfo></userInfo>
        <entities><entity>Event</entity><entity>Monument</entity></entities>
        <query><where><county>Wiltshire</county><district>Kennet</district><parish>Avebury</parish>
          <spatial><gridref>414299185015</gridref><osgridref>SU142850</osgridref>
            <latitude>51.563355</latitude><longitude>-1.793694</longitude><range>500</range></spatial>
          <freetext_where>Swindon</freetext_where></where>
        <what><grade>II*</grade><thesaurus_items><term uid="70172" value="Barrow"/></thesaurus_items>
          <specific_type>bell</specific_type><freetext_what>mound</freetext_what></what>
        <when><listing_date><listing_year>1989</listing_year><listing_month>10</listing_month></listing_date>
          <period>Iron Age</period><year_from adbc="bc" year="800"/><year_to adbc="ad" year="43"/></when>
        <who><surname>Stukeley</surname></who>
        <other><homepage_search><search_text>west kennet</search_text><search_type>exact</search_type></homepage_search>
          <uid_search>00123</uid_search></other></query></request>`),
    );
  });

  it('is read back by the toolkit as the same search', async () => {
    const read = readSearchMessage(await sent(wholeForm, { expandsTerms: false }), vocabulary);
    const besidesTermsAndYears = (query) =>
      query.parts.filter(({ kind }) => kind !== 'terms' && kind !== 'years');
    expect(besidesTermsAndYears(read)).toEqual(besidesTermsAndYears(wholeForm));
    expect(read.parts).toContainEqual({ ...years(-800, 43), periodEnds: 'both' });
    expect(read.parts.find(({ kind }) => kind === 'terms').expanded.map(({ label }) => label)).toEqual([
      'Barrow',
      'Long Barrow',
    ]);
  });

  it('says who the visitor is, when the gateway passes that on', async () => {
    const client = { ip: '192.0.2.7', browser: 'Lynx <2>', languages: 'cy', referrer: '/search' };
    const message = await sent(words('a'), {}, { visitor: { level: 1, passportUid: 'p-9', client } });
    expect(/<passport_uid>.*<\/userInfo>/.exec(message)[0].replace(/ timeRequested="[^"]*"/, '')).toBe(
      oneLine(`<passport_uid>p-9</passport_uid><user_level>1</user_level><browserInfo><urlReferrer>/search</urlReferrer>
        <browser>Lynx &lt;2&gt;</browser><userLanguages>cy</userLanguages></browserInfo>
        <visitInfo><ip>192.0.2.7</ip></visitInfo></userInfo>`),
    );
  });

  it("follows a provider's own element names and datum", async () => {
    const query = allOf([{ kind: 'admin', level: 'COUNTY', name: 'Devon' }, near([414299, 185015], 100)]);
    const message = await sent(query, { elements: { county: 'where/cdp/county_name' }, datum: 'WGS84' });
    expect(queryPart(message)).toMatch(
      /^<where><cdp><county_name>Devon<\/county_name><\/cdp><spatial>.*<latitude>51\.5638\d+<\/latitude><longitude>-1\.7951\d+</,
    );
  });

  it.each([
    [[91_234, 8_765], '091234008765', 'SV912087'],
    [[439_600, 1_175_300], '4396001175300', 'HU396753'],
  ])('states the point %j in full', async (centre, figures, lettered) => {
    const message = await sent(near(centre, 100));
    expect(message).toContain(`<gridref>${figures}</gridref><osgridref>${lettered}</osgridref>`);
    expect(readSearchMessage(message, vocabulary)).toEqual(near(centre, 100));
  });

  it('pages from 1, both ends included, under one sessionID', async () => {
    const { search, calls } = await answering(results([]), { resourceId: 104 });
    await search(words('a'), { token: 'one', count: 10 });
    await search(words('a'), { token: 'one', offset: 10, count: 10 });
    const common = { guid: 'one', level: '0', xml: expect.any(String), resource: '104' };
    expect(calls).toEqual([
      { ...common, method: 'GetTopRecords', howMany: '10' },
      { ...common, method: 'GetSummaryResults', from: '11', to: '20' },
    ]);
  });
});

describe('what a provider is offered', () => {
  it.each([
    ['a listed range', near([412245, 142195], 2000), near([412245, 142195], 2000), 'exact'],
    ['the next range up', near([412245, 142195], 1500), near([412245, 142195], 2000), 'wider'],
    ['a centre between metres', near([412245.4, 142195], 2000), near([412245, 142195], 5000), 'wider'],
    ['a centre off the grid', near([-300, 5000], 500), near([0, 5000], 1000), 'wider'],
    ['a centre in Shetland', near([439600, 1175300], 500), near([439600, 1175300], 500), 'wider'],
    ['WITHIN a circle', near([412245, 142195], 500, 'WITHIN'), near([412245, 142195], 500), 'wider'],
    ['a box', inBox(405000, 165000, 415000, 173000), near([410000, 169000], 10_000), 'wider'],
    ['a title', words('mill', 'title'), words('mill'), 'wider'],
    ['a phrase in a box without modes', words('a b', 'what', 'EXACT'), words('a b', 'what'), 'wider'],
    [
      'any word in a box without modes',
      words('a, b', 'who', 'ANY'),
      anyOf([words('a', 'who'), words('b', 'who')]),
      'exact',
    ],
    ['years WITHIN', years(43, 410, 'WITHIN'), years(43, 410), 'wider'],
    ['open-ended years', years(1900, undefined), years(1900, 9999), 'exact'],
  ])('for %s', async (_, criterion, send, fit) => {
    expect((await capabilities()).offer(criterion)).toEqual({ send, fit });
  });

  it('is any range when the provider takes that', async () => {
    const wide = near([412245, 142195], 61_500);
    expect((await capabilities({ anyRange: true })).offer(wide)).toEqual({ send: wide, fit: 'exact' });
  });

  it('is nothing for an area that circles cannot hold', async () => {
    const [plain, anyRange] = [await capabilities(), await capabilities({ anyRange: true })];
    expect(plain.offer(near([412245, 142195], 100_000))).toBeUndefined();
    expect(anyRange.offer(near([412245, 142195], 100, 'DOES_NOT_OVERLAP'))).toBeUndefined();
    expect(anyRange.offer(inBox(-10, 40, 20, 60, 'WGS84'))).toBeUndefined();
  });

  it('never loses a point of the area, and uses only listed ranges', async () => {
    const { offer } = await capabilities();
    const real = (min, max) => fc.double({ min, max, noNaN: true });
    const share = fc.oneof(fc.constantFrom(-1, 1), real(-1, 1));
    const size = fc.integer({ min: 0, max: 38_000 });
    fc.assert(
      fc.property(
        real(5e4, 6e5),
        real(5e4, 12e5),
        size,
        size,
        share,
        share,
        fc.boolean(),
        (x, y, w, h, dx, dy, isBox) => {
          const criterion = isBox ? inBox(x - w, y - h, x + w, y + h) : near([x, y], w);
          const location = locate(
            [x + dx * w, y + dy * (isBox ? h : w * Math.sqrt(1 - dx * dx))],
            'BRITISH_GRID',
          );
          const record = makeRecord({ uid: '1', location });
          const { send, costly } = offer(criterion);
          const circles = criteriaOf(send).map(({ shape }) => shape);
          expect(
            circles.every(({ metres }) => [100, 250, 500, 1000, 2000, 5000, 10_000].includes(metres)),
          ).toBe(true);
          expect(circles.length === 1 || costly).toBe(true);
          expect(matcher(send)(record) || !matcher(criterion)(record)).toBe(true);
        },
      ),
      { numRuns: 500 },
    );
  });

  it('is one filled-in form to a request', async () => {
    const { accepts } = await capabilities({ expandsTerms: false, maxTerms: 1 });
    const refused = [
      EVERYTHING,
      { kind: 'entities', entities: ['Monument'] },
      not(words('a')),
      anyOf([words('a'), words('b')]),
      allOf([words('a'), words('b')]),
      allOf([years(1, 2), { ...years(43, 410), period: 'Roman' }]),
      barrows,
    ];
    expect(refused.filter(accepts)).toEqual([]);
    expect(accepts(allOf([words('a'), words('b', 'what'), years(1, 2)]))).toBe(true);
    expect((await capabilities({ listsAll: true })).accepts(EVERYTHING)).toBe(true);
  });

  it('assumes uid search and no listed buildings without a resource file', async () => {
    expect(Object.keys((await capabilities()).refuses)).toEqual(['what.grade', 'when.listed']);
    expect(Object.keys((await capabilities({ listedBuildings: true, uidSearch: false })).refuses)).toEqual([
      'uid',
    ]);
  });
});
