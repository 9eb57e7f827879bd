import type { Extent } from '../../../../core/geo/box.ts';
import {
  attribute,
  elementsOf,
  rawText,
  select,
  selectOne,
  textAt,
  textsAt,
  type XmlElement,
} from '../../../../core/xml/element.ts';
import { formatDecimal } from '../../../formats/dataset-extent.ts';
import type { SoapArguments } from '../../../transport/soap/read-wsdl.ts';
import type { Dialect } from '../dialect.ts';

/** What doSearch asks, in any dialect. Names are members of the service's lists. */
export interface SearchCriteria {
  readonly terms: readonly TermSearch[];
  readonly spatial?: SpatialSearch;
  readonly temporal?: TemporalSearch;
  readonly scopes: readonly string[];
  readonly originalFormat?: string;
}

export interface TermSearch {
  /** White space is OR, and "+" is AND. Empty matches every record. */
  readonly term: string;
  /** Only the draft allows several. */
  readonly targets: readonly string[];
  /** How it joins the terms before it: AND, OR, AND_NOT or OR_NOT. The draft has none. */
  readonly operator?: string;
}

export interface SpatialSearch {
  readonly box: Extent;
  readonly operator?: string;
  readonly system?: string;
}

export interface TemporalSearch {
  readonly dates: readonly { readonly value: string; readonly operator?: string }[];
  readonly target?: string;
}

export interface Retrieval {
  /** From 1. */
  readonly start?: number;
  readonly howMany?: number;
  readonly orderBy: readonly { readonly field: string; readonly direction?: string }[];
  readonly detail?: string;
  readonly format?: string;
  readonly ticket?: string;
}

export interface Present {
  readonly ids: readonly string[];
  readonly format?: string;
  readonly ticket?: string;
}

/** The 2013 service wraps whatever is sent to it. */
export function wrapped(dialect: Dialect, request: SoapArguments): SoapArguments {
  return dialect === 'revitalization' ? { request } : request;
}

export function writeSearch(dialect: Dialect, criteria: SearchCriteria, retrieval: Retrieval): SoapArguments {
  const { terms, spatial, temporal, scopes, originalFormat } = criteria;
  const SearchCriteria = {
    TermSearch: terms.map(({ term, targets, operator }, index) =>
      dialect === 'draft'
        ? { Term: term, TermTarget: targets }
        : {
            attributes: { id: index + 1, ...(operator && { operator }) },
            Term: term || undefined,
            TermTarget: targets,
          },
    ),
    SpatialSearch: spatial && writeSpatial(dialect, spatial),
    TemporalSearch: temporal && writeTemporal(dialect, temporal),
    // True would find only the records that have a web address.
    ResourceLocator: dialect === 'revitalization' ? false : undefined,
  };
  const page = { Start: retrieval.start, HowMany: retrieval.howMany };
  const OrderBy = retrieval.orderBy.map(({ field, direction }) => ({
    OrderByField: field,
    OrderByDirection: direction,
  }));
  const RecordDetail = retrieval.detail;
  if (dialect === 'draft') {
    return { SearchCriteria, ...page, OrderBy, Scope: scopes, Format: originalFormat, RecordDetail };
  }
  return wrapped(dialect, {
    SearchCriteria,
    RetrieveCriteria: { OrderBy, RecordDetail, MetadataFormat: retrieval.format },
    ...page,
    Scope: scopes,
    OriginalFormat: originalFormat,
    TicketId: retrieval.ticket,
  });
}

export function writePresent(dialect: Dialect, { ids, format }: Present): SoapArguments {
  if (dialect === 'draft') return { Documents: { DocumentId: ids }, Format: format };
  return wrapped(dialect, {
    Documents: ids.map((DocumentId) => ({ DocumentId })),
    RetrieveCriteria: { RecordDetail: 'DocumentFull', MetadataFormat: format },
  });
}

/** Reads doSearch in any dialect. A number that cannot be read is NaN, for the server to refuse. */
export function readSearch(request: XmlElement): SearchCriteria & Retrieval {
  const criteria = selectOne(request, 'SearchCriteria');
  const [spatial, temporal] = [selectOne(criteria, 'SpatialSearch'), selectOne(criteria, 'TemporalSearch')];
  const place = (term: XmlElement): number => Number(attribute(term, 'id')) || 0;
  const numberAt = (path: string): number | undefined =>
    selectOne(request, path) && Number(textAt(request, path));
  return {
    terms: select(criteria, 'TermSearch')
      .sort((a, b) => place(a) - place(b))
      .map((term) => ({
        term: textAt(term, 'Term') ?? '',
        targets: textsAt(term, 'TermTarget'),
        operator: attribute(term, 'operator'),
      })),
    spatial: spatial && readSpatial(spatial),
    temporal: temporal && readTemporal(temporal),
    scopes: textsAt(request, 'Scope'),
    // As production, the draft's WSDL and the specification's text name it.
    originalFormat: ['OriginalFormat', 'Format', 'MetadataFormat'].flatMap((name) =>
      textsAt(request, name),
    )[0],
    start: numberAt('Start'),
    howMany: numberAt('HowMany'),
    orderBy: select(request, '//OrderBy').flatMap(readOrders),
    detail: textAt(request, '//RecordDetail'),
    format: textAt(request, 'RetrieveCriteria/MetadataFormat'),
    ticket: textAt(request, 'TicketId'),
  };
}

/** The specification lets one OrderBy hold several fields, each followed by its direction if it has one. */
function readOrders(orderBy: XmlElement): Retrieval['orderBy'] {
  const parts = elementsOf(orderBy);
  const fields = select(orderBy, 'OrderByField');
  if (fields.length <= 1)
    return [{ field: textAt(fields) ?? '', direction: textAt(orderBy, 'OrderByDirection') }];
  return parts.flatMap((part, index) => {
    const next = parts[index + 1];
    const direction = next?.name === 'orderbydirection' ? textAt(next) : undefined;
    return part.name === 'orderbyfield' ? { field: textAt(part) ?? '', direction } : [];
  });
}

export function readPresent(request: XmlElement): Present {
  return {
    ids: select(request, 'Documents/DocumentId').map(documentId),
    format: textAt(request, 'Format') ?? textAt(request, 'RetrieveCriteria/MetadataFormat'),
    ticket: textAt(request, 'TicketId'),
  };
}

/** Spaces inside an id are part of it. */
export function documentId(element: XmlElement | undefined): string {
  return element ? rawText(element).trim() : '';
}

export function readSpatial(spatial: XmlElement): SpatialSearch {
  const limit = (edge: string): number => Number(textAt(spatial, `*/Limit${edge}`));
  return {
    box: { minX: limit('West'), minY: limit('South'), maxX: limit('East'), maxY: limit('North') },
    operator: textAt(spatial, 'SpatialOperator'),
    system: textAt(spatial, 'SpatialReferenceSystem'),
  };
}

export function readTemporal(temporal: XmlElement): TemporalSearch {
  return {
    dates: select(temporal, 'DateRange/Date').map((date) => ({
      value: textAt(date, 'DateValue') ?? '',
      operator: textAt(date, 'TemporalOperator'),
    })),
    target: textAt(temporal, 'DateRange/DateRangeTarget'),
  };
}

export function writeSpatial(dialect: Dialect, { box, operator, system }: SpatialSearch): SoapArguments {
  const limits = {
    LimitNorth: formatDecimal(box.maxY),
    LimitSouth: formatDecimal(box.minY),
    LimitWest: formatDecimal(box.minX),
    LimitEast: formatDecimal(box.maxX),
  };
  const comparison = { SpatialOperator: operator, SpatialReferenceSystem: system };
  return dialect === 'revitalization'
    ? { ...comparison, BoundingBoxContour: limits }
    : { BoundingBox: limits, ...comparison };
}

export function writeTemporal(dialect: Dialect, { dates, target }: TemporalSearch): SoapArguments {
  return {
    DateRange: {
      ...(dialect === 'revitalization' && { attributes: { overlap: true } }),
      Date: dates.map(({ value, operator }) => ({ DateValue: value, TemporalOperator: operator })),
      DateRangeTarget: target,
    },
  };
}
