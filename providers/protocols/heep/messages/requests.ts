import {
  attribute,
  elementsOf,
  rawText,
  select,
  selectOne,
  textAt,
  type XmlElement,
} from '../../../../core/xml/element.ts';
import { optionalXml, xml } from '../../../../core/xml/write-xml.ts';

export const SERVICE_NAME = 'FISH:HEEP';
export const GZIP = 'binary/gzip';

/** Each operation's name in a request, by its name in the capabilities. */
export const OPERATIONS = {
  getCap: 'GetCap',
  getQuerySummary: 'GetQuerySummary',
  getData: 'GetData',
} as const;
export type HeepOperationName = keyof typeof OPERATIONS;

export interface Login {
  readonly username: string;
  readonly password: string;
}

export interface HeepRequest {
  readonly version?: string;
  readonly sessionId?: string;
  readonly login?: Login;
  readonly charset?: string;
  readonly format?: string;
  readonly schema?: string;
  readonly type: string;
  readonly dataset?: string;
  readonly filter?: HeepFilter;
  readonly resultSet?: HeepResultSet;
}

export type HeepFilter = Condition | { readonly logic: string; readonly parts: readonly HeepFilter[] };

export interface Condition {
  /** An XPath into a record. */
  readonly object: string;
  readonly operation: string;
  readonly parameters: readonly string[];
}

export interface Sort {
  readonly object: string;
  readonly descending: boolean;
}

/** Which parts of each record to send, and in what order. */
export interface Layout {
  readonly objects: readonly string[];
  readonly sort: readonly Sort[];
}

export interface HeepResultSet extends Layout {
  readonly start?: number;
  readonly limit?: number;
}

export function writeRequest(request: HeepRequest): XmlElement {
  const { login, filter, resultSet } = request;
  return xml(
    'FISHXML_Request',
    { version: request.version },
    optionalXml('sessionID', request.sessionId),
    login && xml('auth', {}, xml('username', {}, login.username), xml('password', {}, login.password)),
    optionalXml('charset', request.charset),
    optionalXml('format', request.format),
    optionalXml('schema', request.schema),
    xml(
      'request',
      {},
      xml('service', {}, SERVICE_NAME),
      xml('type', {}, request.type),
      optionalXml('dataset', request.dataset),
      filter && writeFilter('logic' in filter ? filter : { logic: 'and', parts: [filter] }),
      resultSet &&
        xml(
          'resultset',
          {},
          writeLayout(resultSet),
          optionalXml('start', resultSet.start),
          optionalXml('limit', resultSet.limit),
        ),
    ),
  );
}

/** A number that cannot be read is NaN, for the server to refuse. */
export function readRequest(root: XmlElement): HeepRequest {
  const [auth, request] = [selectOne(root, 'auth'), selectOne(root, 'request')];
  // The nesting is a guess, so a client may put these beside the request, and they must not be passed over.
  const resultSet = selectOne(root, '//resultset');
  const filters = [request, root].flatMap(filtersIn);
  const secret = (name: string): string => select(auth, name).map(rawText).join('');
  const numberAt = (name: string): number | undefined =>
    selectOne(resultSet, name) && Number(textAt(resultSet, name));
  return {
    version: attribute(root, 'version'),
    sessionId: textAt(root, 'sessionID'),
    login:
      textAt(auth) === undefined ? undefined : { username: secret('username'), password: secret('password') },
    charset: textAt(root, 'charset'),
    format: textAt(root, 'format'),
    schema: textAt(root, 'schema'),
    type: textAt(request, 'type') ?? '',
    dataset: textAt(request, 'dataset'),
    filter: { logic: 'and', parts: filters },
    resultSet: resultSet && { ...readLayout(resultSet), start: numberAt('start'), limit: numberAt('limit') },
  };
}

export function writeLayout({ objects, sort }: Layout): (XmlElement | undefined)[] {
  const keys = sort.map(({ object, descending }) =>
    xml('object', { name: object, sorttype: descending ? 'desc' : 'asc' }),
  );
  return [...objects.map((name) => xml('object', { name })), optionalXml('sort', keys)];
}

export function readLayout(parent: XmlElement | undefined): Layout {
  return {
    objects: select(parent, 'object').flatMap((object) => attribute(object, 'name') ?? []),
    sort: select(parent, 'sort/object').map((object) => ({
      object: attribute(object, 'name') ?? '',
      descending: /^desc/i.test(attribute(object, 'sorttype') ?? ''),
    })),
  };
}

function writeFilter(filter: HeepFilter): XmlElement {
  if ('logic' in filter) {
    const logic = filter.logic === 'and' ? undefined : filter.logic;
    return xml('queryset', { logic }, filter.parts.map(writeFilter));
  }
  return xml(
    'query',
    {},
    xml('object', { name: filter.object }),
    xml('operation', {}, filter.operation),
    filter.parameters.map((parameter) => xml('parameter', {}, parameter)),
  );
}

function filtersIn(parent: XmlElement | undefined): HeepFilter[] {
  return elementsOf(parent).flatMap((element): HeepFilter[] => {
    if (element.name === 'queryset') {
      return [{ logic: attribute(element, 'logic')?.toLowerCase() ?? 'and', parts: filtersIn(element) }];
    }
    // Anything else in a queryset is read as a query, so that it is refused and not passed over.
    if (element.name !== 'query' && parent?.name !== 'queryset') return [];
    return [
      {
        object: attribute(selectOne(element, 'object'), 'name') ?? '',
        operation: textAt(element, 'operation') ?? '',
        parameters: select(element, 'parameter').map((parameter) => rawText(parameter).trim()),
      },
    ];
  });
}
