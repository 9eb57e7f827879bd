// Searches a MEDIN Discovery service over SOAP. read-service.ts learns its dialect and lists, capabilities.ts
// says what it can be asked, translate.ts translates a query, and messages/ holds the XML.
import { quote } from '../../../core/input-error.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { mapInSlices } from '../../../core/steps.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { declaredCapabilities } from '../../formats/declaration.ts';
import { HttpClient } from '../../transport/http/http-client.ts';
import { ProviderError } from '../../provider-error.ts';
import type {
  Capabilities,
  DetailRequest,
  Page,
  PageRequest,
  Profile,
  Provider,
  RecordDetail,
  Visitor,
} from '../../provider.ts';
import { FittingPage } from '../../transport/large-replies.ts';
import { SoapClient } from '../../transport/soap/soap-client.ts';
import { capabilitiesOf } from './capabilities.ts';
import { memberOf, originalFormats, presentFormats } from './lists.ts';
import { idOf, readDocuments, readFull, readSummary } from './messages/read-replies.ts';
import { writePresent, writeSearch, type Retrieval, type SearchCriteria } from './messages/requests.ts';
import { searchCriteria } from './translate.ts';
import { readService, type Service } from './messages/read-service.ts';
import type { Detail, MedinSettings } from './settings.ts';

type Found = RecordDetail | null | Error;

/** What the requests of one call share. */
interface Call {
  readonly service: Service;
  readonly soap: SoapClient;
  readonly signal: AbortSignal;
}

const LEVEL_NAMES = {
  id: ['Id', 'DocumentSimple'],
  brief: ['Brief', 'DocumentBrief'],
  summary: ['Summary', 'DocumentSummary'],
  full: [undefined, 'DocumentFull'],
} as const;

/** Formats by how much of a record they hold, most first. */
const PREFERRED_FORMATS = [/medin|iso/i, /dif/i, /./];

/** A MEDIN Discovery service, in whichever dialect its WSDL shows. */
export class MedinProvider implements Provider {
  readonly profile: Profile = {};
  readonly detailBatch = 100;
  readonly #pageSize = new FittingPage();
  readonly #settings: MedinSettings;
  readonly #connections: readonly HttpClient[];
  readonly #soap: SoapClient;
  readonly #anonymousSoap: SoapClient;
  #service: Service | undefined;

  constructor(settings: MedinSettings) {
    const [http, anonymous] = [new HttpClient(settings), new HttpClient({ ...settings, username: '' })];
    this.#settings = settings;
    this.#connections = [http, anonymous];
    this.#soap = new SoapClient(http, settings.url, settings.wsdl);
    this.#anonymousSoap = new SoapClient(anonymous, settings.url, settings.wsdl);
  }

  async describe(signal: AbortSignal): Promise<Capabilities> {
    const service = await this.#readService(signal);
    return capabilitiesOf(
      service,
      this.#detail(service),
      declaredCapabilities(service.declaration, !this.#settings.registeredOnly),
    );
  }

  search(request: PageRequest, signal: AbortSignal): Promise<Page> {
    return this.#pageSize.fetch(request.count, (count) => this.#search({ ...request, count }, signal));
  }

  async details({ uids, format, visitor }: DetailRequest, signal: AbortSignal): Promise<Found[]> {
    return this.#present(uids, await this.#begin(visitor, signal), format);
  }

  async close(): Promise<void> {
    await Promise.all(this.#connections.map((http) => http.close()));
  }

  async #search(request: PageRequest, signal: AbortSignal): Promise<Page> {
    const { query, offset, count, order, token, visitor } = request;
    const call = await this.#begin(visitor, signal);
    const { service, soap } = call;
    if (query.kind === 'uid') {
      const [found] = await this.#present([query.uid], call);
      if (found instanceof Error) throw found;
      const records = found ? [found.record] : [];
      return { total: records.length, records: records.slice(offset, offset + count) };
    }
    const asked = searchCriteria(query, service);
    if (!asked) throw unsupported('The provider cannot take this combination of criteria.');
    const criteria = withListedValues(asked, service);

    const detail = this.#detail(service);
    const level = levelName(service, detail);
    const retrieval: Retrieval = {
      start: offset + 1,
      // The service cannot be asked for zero records, and it sends them all if no number is given.
      howMany: Math.max(1, count),
      orderBy: order ? [orderBy(order, criteria, service)] : [],
      detail: level ?? levelName(service, 'id'),
      format: detail === 'full' ? this.#format(service, undefined) : undefined,
      ticket: token,
    };
    const reply = await soap.call('doSearch', writeSearch(service.dialect, criteria, retrieval), signal);
    const { hits, documents: all } = readDocuments(reply, this.#settings.noMatches);
    const documents = all.slice(0, count);

    let read: (HeritageRecord | undefined)[];
    if (level === undefined) {
      read = (await this.#present(await mapInSlices(documents, idOf, signal), call)).map(recordOf);
    } else {
      read = await mapInSlices(
        documents,
        (document) => (detail === 'full' ? recordOf(readFull(document)) : readSummary(document)),
        signal,
      );
    }
    const records = read.filter((record) => record !== undefined);
    return { total: hits, records, unreadable: read.length - records.length, limit: service.recordLimit };
  }

  async #begin({ level }: Visitor, signal: AbortSignal): Promise<Call> {
    const service = this.#service ?? (await this.#readService(signal));
    // At the toolkit's server the password opens the restricted records, so it is not sent for just anyone.
    const isWithheld = service.exact && level === 0 && this.#settings.username !== undefined;
    return { service, soap: isWithheld ? this.#anonymousSoap : this.#soap, signal };
  }

  async #readService(signal: AbortSignal): Promise<Service> {
    this.#service = await readService(this.#soap, signal);
    return this.#service;
  }

  async #present(ids: readonly string[], { service, soap, signal }: Call, format?: string): Promise<Found[]> {
    if (ids.length === 0) return [];
    const request = writePresent(service.dialect, { ids, format: this.#format(service, format) });
    const reply = await soap.call('doPresent', request, signal);
    const { documents } = readDocuments(reply, this.#settings.noMatches);
    const wanted = new Set(ids);
    const sentIds = await mapInSlices(documents, idOf, signal);
    const byId = new Map<string, XmlElement | undefined>();
    for (const [index, id] of sentIds.entries()) if (wanted.has(id)) byId.set(id, documents[index]);
    const read = (id: string): Found => {
      const document = byId.get(id);
      return document ? readFull(document) : null;
    };
    return mapInSlices(ids, read, signal);
  }

  #detail(service: Service): Detail {
    const wanted = this.#settings.detail ?? (service.exact ? 'full' : 'summary');
    return levelName(service, wanted) === undefined ? 'full' : wanted;
  }

  #format({ lists }: Service, asked = this.#settings.format): string | undefined {
    const formats = presentFormats(lists);
    if (asked !== undefined) return listed('format', asked, formats);
    return PREFERRED_FORMATS.map((kind) => formats.find((format) => kind.test(format))).find(Boolean);
  }
}

/** Undefined when doSearch does not offer the level. */
function levelName({ dialect, lists }: Service, level: Detail | 'id'): string | undefined {
  const usual = LEVEL_NAMES[level][dialect === 'draft' ? 0 : 1];
  const levels = lists.get('RecordDetailList');
  return levels && usual ? memberOf(levels, level) : usual;
}

/** A service may answer a value that it does not know with no matches, which would look like an answer. */
function withListedValues(criteria: SearchCriteria, { lists }: Service): SearchCriteria {
  const { scopes, originalFormat: format } = criteria;
  return {
    ...criteria,
    scopes: scopes.map((scope) => listed('scope', scope, lists.get('ScopeList'))),
    originalFormat: format === undefined ? format : listed('original format', format, originalFormats(lists)),
  };
}

function orderBy(
  { by, descending }: NonNullable<PageRequest['order']>,
  { spatial }: SearchCriteria,
  { lists }: Service,
): Retrieval['orderBy'][number] {
  const field = listed('order', by, lists.get('OrderByFieldList'));
  // Without a box the service measures from 0°N 0°E, and leaves out every record that has no position.
  if (/^proximity/i.test(field) && !(spatial && !/not/i.test(spatial.operator ?? ''))) {
    throw unsupported(`The order ${quote(field)} needs an area to search in.`);
  }
  return { field, direction: descending ? 'descending' : 'ascending' };
}

function listed(kind: string, value: string, members: readonly string[] = []): string {
  const member = members.length === 0 ? value : memberOf(members, value);
  if (member !== undefined) return member;
  throw unsupported(`The provider has no ${kind} ${quote(value)}. It has ${members.map(quote).join(', ')}.`);
}

function unsupported(message: string): ProviderError {
  return new ProviderError(message, { unsupported: true });
}

function recordOf(found: Found): HeritageRecord | undefined {
  return found instanceof Error ? undefined : found?.record;
}
