// Reads a repository's answers: what it says of itself, its formats, and the pages of its lists.
import { hexDigest } from '../../../core/digest.ts';
import { makeRecord, type HeritageRecord } from '../../../core/record.ts';
import { mapInSlices } from '../../../core/steps.ts';
import { parseIsoDate } from '../../../core/time/iso-date.ts';
import type { Periods } from '../../../core/time/periods.ts';
import {
  attribute,
  briefTextAt,
  rawText,
  select,
  selectOne,
  type XmlElement,
} from '../../../core/xml/element.ts';
import { isSmallXml } from '../../../core/xml/limits.ts';
import { escapeXml } from '../../../core/xml/write-xml.ts';
import { countIn } from '../../families/ogc/ows.ts';
import { readXmlRecord, withOriginal } from '../../formats/read-xml-record.ts';
import type { Profile } from '../../provider.ts';
import type { Answer } from './connection.ts';
import { recordStarts, writtenDocument } from './written-records.ts';

export interface Identity {
  readonly profile: Profile;
  /** The repository's own time, in the form that its `from` takes. Absent if it could not be read. */
  readonly now?: string;
  readonly reportsDeletions: boolean;
}

export interface Format {
  readonly prefix: string;
  readonly namespace: string;
}

/** One place in a list. It has no record if that was deleted or could not be read. */
export interface Item {
  readonly uid: string;
  readonly datestamp?: string;
  readonly isDeleted: boolean;
  readonly record?: HeritageRecord;
}

export interface Resumption {
  /** Absent on the last page. */
  readonly token?: string;
  /** How many items all the pages hold. The last page's figure is left out, since some repositories overstate it. */
  readonly size?: number;
}

const INVENTED_UID_DIGITS = 16;

export function readIdentity({ body, responseDate = '' }: Answer): Identity {
  const email = briefTextAt(body, 'adminEmail');
  const hasSeconds = /hh:mm:ss/i.test(briefTextAt(body, 'granularity') ?? '');
  return {
    profile: { title: briefTextAt(body, 'repositoryName'), contacts: email ? [{ email }] : undefined },
    now: asDatestamp(responseDate, hasSeconds),
    reportsDeletions: /^(persistent|transient)$/i.test(briefTextAt(body, 'deletedRecord') ?? ''),
  };
}

function asDatestamp(time: string, hasSeconds: boolean): string | undefined {
  // The protocol's times are all in UTC, but JavaScript takes one without a zone to be local.
  const hasZone = /(Z|[+-]\d\d:?\d\d)$/.test(time);
  const moment = new Date(hasZone ? time : `${time}Z`);
  if (!/^\d{4}-\d\d-\d\dT/.test(time) || Number.isNaN(moment.getTime())) return undefined;
  return hasSeconds ? moment.toISOString().replace(/\.\d+/, '') : moment.toISOString().replace(/T.*/, '');
}

export function readFormats({ body }: Answer): Format[] {
  return select(body, 'metadataFormat').flatMap((format) => {
    const prefix = briefTextAt(format, 'metadataPrefix');
    return prefix ? { prefix, namespace: briefTextAt(format, 'metadataNamespace') ?? '' } : [];
  });
}

export function readResumption({ body }: Answer): Resumption {
  const element = selectOne(body, 'resumptionToken');
  // A token is opaque, so any spaces within it are kept.
  const token = element && rawText(element).trim();
  return token ? { token, size: countIn(attribute(element, 'completeListSize')) } : {};
}

export function readItems({ body, text }: Answer, periods: Periods, signal: AbortSignal): Promise<Item[]> {
  const elements = select(body, 'record');
  const starts = recordStarts(text);
  // Where the text shows other records than the parser found, there is no telling which is which.
  const writtenAt = (place: number): string =>
    starts.length === elements.length ? text.slice(starts[place], starts[place + 1]) : '';
  return mapInSlices(elements, (element, place) => readItem(element, writtenAt(place), periods), signal);
}

/** The uid is the header's identifier, because that is all that a deletion gives. */
function readItem(element: XmlElement, written: string, periods: Periods): Item {
  const header = selectOne(element, 'header');
  const uid = briefTextAt(header, 'identifier');
  if (!uid)
    return {
      uid: `unnumbered-${hexDigest(briefTextAt(element) ?? '', INVENTED_UID_DIGITS)}`,
      isDeleted: false,
    };

  const datestamp = briefTextAt(header, 'datestamp');
  const isDeleted = attribute(header, 'status') === 'deleted';
  const metadata = selectOne(element, 'metadata');
  const document = selectOne(metadata, '*');
  if (isDeleted || !metadata || !document || !isSmallXml(document)) return { uid, datestamp, isDeleted };
  const found = readXmlRecord(document, periods);
  const original = written.includes(escapeXml(uid))
    ? writtenDocument(written, metadata, document)
    : undefined;
  const record = found && withHeader(withOriginal(found, document, original), uid, datestamp);
  return { uid, datestamp, isDeleted, record };
}

function withHeader(found: Partial<HeritageRecord>, uid: string, datestamp = ''): HeritageRecord {
  const { uid: own = uid, identifiers = [], dates } = found;
  const isKept = own === uid || identifiers.some(({ value }) => value === own);
  const metadataUpdate = dates?.metadataUpdate ?? parseIsoDate(datestamp);
  return makeRecord({
    ...found,
    uid,
    identifiers: isKept ? found.identifiers : [{ name: 'Identifier', value: own }, ...identifiers],
    dates: metadataUpdate ? { ...dates, metadataUpdate } : dates,
  });
}
