import { withBoxOnly } from '../../../core/box-only.ts';
import { DATA_CENTRE } from '../../../core/original.ts';
import {
  parseGrade,
  PLACE_KINDS,
  webAddress,
  type Field,
  type HeritageRecord,
  type PlaceName,
} from '../../../core/record.ts';
import { attribute, select, selectOne, textAt, textsAt, type XmlElement } from '../../../core/xml/element.ts';
import { anyDates, coverageOf, firstDayOf, spansOf, type WrittenPeriod } from '../dataset-extent.ts';
import { readExtent } from './read-extent.ts';
import { FEATURE_LEVEL, FIELD_KEYWORD_TYPE, GRADE_THESAURUS, LISTED_DATE_TYPE, PHASE } from './terms.ts';

const AUTHOR_ROLES = new Set(['originator', 'author', 'principalInvestigator', 'publisher']);

/** Reads an `MD_Metadata` element: a dataset, a series or a service. */
export function readIso19139(metadata: XmlElement): Partial<HeritageRecord> {
  const about = selectOne(metadata, 'identificationInfo/*');
  const citation = selectOne(about, 'citation/*');
  const extents = select(about, 'extent/EX_Extent');
  const level = codeAt(metadata, 'hierarchyLevel') ?? 'dataset';
  const resourceType = level === FEATURE_LEVEL ? undefined : level;
  const keywords = readKeywords(about);
  const { phases, coverages } = readTimes(extents);
  const metres = Number(textAt(about, 'spatialResolution//distance'));
  const { fault, ...footprint } = readExtent(extents, metres > 0 ? metres : undefined);
  const dateOf = (type: string): string | undefined =>
    select(citation, 'date/CI_Date')
      .filter((date) => codeAt(date, 'dateType') === type)
      .map((date) => firstDayOf(textAt(date, 'date')))
      .filter(Boolean)
      .sort()
      .at(-1);

  const record = {
    ...(textAt(metadata, 'fileIdentifier') && { uid: textAt(metadata, 'fileIdentifier') }),
    entity: resourceType ?? textAt(metadata, 'hierarchyLevelName'),
    title: textAt(citation, 'title/*'),
    summary: textAt(about, 'abstract/*'),
    description: textAt(about, 'supplementalInformation/*'),
    types: keywords.types,
    periods: keywords.periods,
    spans: spansOf(resourceType ? [...phases, ...coverages] : phases),
    places: [...keywords.places, ...extents.flatMap(readPlaceNames)],
    people: namesOf(about, (role) => AUTHOR_ROLES.has(role)),
    grade: keywords.grade,
    listed: dateOf(LISTED_DATE_TYPE),
    dates: anyDates({
      ...coverageOf(coverages),
      lastRevision: dateOf('revision'),
      metadataUpdate: firstDayOf(textAt(metadata, 'dateStamp')),
    }),
    ...footprint,
    url: textsAt(metadata, 'distributionInfo//linkage').find(webAddress),
    images: some(
      select(about, 'graphicOverview/*').flatMap((graphic) => {
        const url = textAt(graphic, 'fileName');
        return url ? [{ url, alt: textAt(graphic, 'fileDescription') }] : [];
      }),
    ),
    rights: constraintsOf(about, 'useConstraints').join(' ') || undefined,
    identifiers: some(
      select(citation, 'identifier/*').flatMap((identifier) =>
        named(textAt(identifier, 'codeSpace') ?? 'Identifier', textsAt(identifier, 'code')),
      ),
    ),
    sources: some(textsAt(metadata, 'dataQualityInfo//LI_Source/description')),
    // Named after the MEDIN term targets that search them.
    fields: some([
      ...keywords.fields,
      ...named('ResourceType', resourceType ? [resourceType] : []),
      ...named('TopicCategory', textsAt(about, 'topicCategory')),
      ...named('Lineage', ownTextsAt(metadata, 'dataQualityInfo//LI_Lineage/statement')),
      ...named('PublicAccessLimits', accessLimitsOf(about)),
      ...named('DataOriginator', resourceType ? namesOf(about, (role) => role === 'originator') : []),
      ...named('DataFormat', formatsOf(metadata)),
      ...named(DATA_CENTRE, dataCentreOf(metadata)),
    ]),
  };
  return withBoxOnly(record, fault);
}

type Keywords = Pick<HeritageRecord, 'types' | 'periods' | 'places' | 'grade'> & { fields: Field[] };

function readKeywords(about: XmlElement | undefined): Keywords {
  const groups = select(about, 'descriptiveKeywords/*').map((group) => {
    const thesaurus = textAt(group, 'thesaurusName/*/title') ?? '';
    const type = codeAt(group, 'type') ?? 'theme';
    const isGrade = thesaurus === GRADE_THESAURUS && type !== FIELD_KEYWORD_TYPE;
    return {
      type: isGrade ? 'grade' : type,
      thesaurus,
      values: select(group, 'keyword').flatMap(inEachLanguage),
    };
  });
  const ofType = (wanted: string): typeof groups => groups.filter(({ type }) => type === wanted);
  const apart = ['grade', 'place', 'temporal', FIELD_KEYWORD_TYPE];
  return {
    types: groups.flatMap(({ type, values }) => (apart.includes(type) ? [] : values)),
    periods: ofType('temporal').flatMap(({ values }) => values),
    places: ofType('place').flatMap(({ thesaurus, values }) => {
      const kind = PLACE_KINDS.find((name) => name === thesaurus.toUpperCase()) ?? 'LOCALITY';
      return values.map((name) => ({ kind, name }));
    }),
    grade: parseGrade(ofType('grade')[0]?.values[0] ?? ''),
    fields: ofType(FIELD_KEYWORD_TYPE).flatMap(({ thesaurus, values }) => named(thesaurus, values)),
  };
}

function readPlaceNames(extent: XmlElement): PlaceName[] {
  // MEDIN has a dataset that is about nowhere say so in this element.
  return textsAt(extent, 'geographicElement/EX_GeographicDescription/geographicIdentifier/*/code')
    .filter((name) => !/^(inapplicable|unknown)$/i.test(name))
    .map((name) => ({ kind: 'LOCALITY', name }));
}

function readTimes(extents: readonly XmlElement[]): Record<'phases' | 'coverages', WrittenPeriod[]> {
  const times: Record<'phases' | 'coverages', WrittenPeriod[]> = { phases: [], coverages: [] };
  for (const time of select(extents, 'temporalElement/*/extent/*')) {
    const end = (name: string): string | undefined =>
      textAt(time, `${name}Position`) ??
      textAt(time, `${name}//timePosition`) ??
      textAt(time, 'timePosition');
    times[textAt(time, 'name') === PHASE ? 'phases' : 'coverages'].push([end('begin'), end('end')]);
  }
  return times;
}

function namesOf(about: XmlElement | undefined, hasRole: (role: string) => boolean): string[] {
  return [...select(about, 'citation/*/citedResponsibleParty/*'), ...select(about, 'pointOfContact/*')]
    .filter((party) => hasRole(codeAt(party, 'role') ?? ''))
    .flatMap((party) => [...ownTextsAt(party, 'individualName'), ...ownTextsAt(party, 'organisationName')]);
}

/** "otherRestrictions" only points to the text that follows it. */
function accessLimitsOf(about: XmlElement | undefined): string[] {
  const codes = select(about, 'resourceConstraints/*/accessConstraints').flatMap(
    (each) => codeOf(each) ?? [],
  );
  const texts = constraintsOf(about, 'accessConstraints');
  return [...codes.filter((code) => code !== 'otherRestrictions' || texts.length === 0), ...texts];
}

function formatsOf(metadata: XmlElement): string[] {
  const paths = ['identificationInfo/*/resourceFormat/*/name', 'distributionInfo//MD_Format/name'];
  return [...new Set(paths.flatMap((path) => ownTextsAt(metadata, path)))];
}

/** The body that supplies the record: its distributor, or else its custodian, or else the contact for its metadata. */
function dataCentreOf(metadata: XmlElement): string[] {
  const parties = select(metadata, 'identificationInfo/*/pointOfContact/*');
  const candidates = [
    ...select(metadata, 'distributionInfo/*/distributor//distributorContact/*'),
    ...['distributor', 'custodian'].flatMap((role) =>
      parties.filter((party) => codeAt(party, 'role') === role),
    ),
    ...select(metadata, 'contact/*'),
    // A format's distributor may be only the maker of its software.
    ...select(metadata, 'distributionInfo//distributorContact/*'),
  ];
  return ownTextsAt(candidates, 'organisationName').slice(0, 1);
}

function constraintsOf(
  about: XmlElement | undefined,
  kind: 'accessConstraints' | 'useConstraints',
): string[] {
  return select(about, 'resourceConstraints/*').flatMap((constraints) => [
    ...(kind === 'useConstraints' ? ownTextsAt(constraints, 'useLimitation') : []),
    ...(selectOne(constraints, kind) ? ownTextsAt(constraints, 'otherConstraints') : []),
  ]);
}

/** A text and its translations, which follow it in the same element. */
function inEachLanguage(holder: XmlElement): string[] {
  const translations = textsAt(holder, 'PT_FreeText//LocalisedCharacterString');
  if (translations.length === 0) return textsAt(holder, '');
  const own = ['CharacterString', 'Anchor'].flatMap((name) => textsAt(holder, name));
  return [...new Set([...own, ...translations])];
}

/** Each text at a path, in the record's own language. */
function ownTextsAt(from: XmlElement | readonly XmlElement[], path: string): string[] {
  return select(from, path).flatMap((holder) => inEachLanguage(holder).slice(0, 1));
}

function codeAt(parent: XmlElement, path: string): string | undefined {
  return codeOf(selectOne(parent, path));
}

/** A code is its attribute; the element's text is only a label, and is often left out. */
function codeOf(holder: XmlElement | undefined): string | undefined {
  return attribute(selectOne(holder, '*'), 'codeListValue')?.trim() || textAt(holder);
}

function named(name: string, values: readonly string[]): Field[] {
  return values.map((value) => ({ name, value }));
}

function some<T>(values: T[]): T[] | undefined {
  return values.length > 0 ? values : undefined;
}
