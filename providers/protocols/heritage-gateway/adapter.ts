// Searches a Heritage Gateway provider over SOAP. capabilities.ts says what it can be asked, connection.ts
// calls its methods, messages/ holds the XML, and xslt/ runs the provider's own stylesheets.
import { makeRecord, type HeritageRecord } from '../../../core/record.ts';
import { inSlices, mapInSlices } from '../../../core/steps.ts';
import { contentUid } from '../../formats/content-uid.ts';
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
  ResultView,
  Visitor,
} from '../../provider.ts';
import { FittingPage } from '../../transport/large-replies.ts';
import { SoapClient } from '../../transport/soap/soap-client.ts';
import { callMethod } from './connection.ts';
import { capabilitiesOf } from './capabilities.ts';
import { dialectOf, type Dialect } from './dialect.ts';
import { drawMap } from './draw-map.ts';
import { feedbackLink, feedbackTemplate } from './feedback-link.ts';
import type { FieldOverrides } from './field-overrides.ts';
import { readRecords } from './messages/read-records.ts';
import type { Resource } from './messages/read-resource.ts';
import { readResults } from './messages/read-results.ts';
import type { HeritageGatewaySettings } from './settings.ts';
import { writeRecordMessage, writeSearchMessage } from './messages/write-search-message.ts';
import { Stylesheet } from './xslt/stylesheet.ts';

/** A provider may answer a request for one record with several. No more than this many are looked through. */
const MOST_CANDIDATES = 10_000;

export interface HeritageGatewayParts {
  /** The web service's address, from the settings or the resource file. */
  readonly url: string;
  readonly resource?: Resource;
  readonly overrides?: FieldOverrides;
}

/** A web service built to the Heritage Gateway's Resource Provider Toolkit, version 1.4. */
export class HeritageGatewayProvider implements Provider {
  readonly profile: Profile;
  readonly drawMap?: Provider['drawMap'];
  readonly #pageSize = new FittingPage();
  readonly #settings: HeritageGatewaySettings;
  readonly #parts: HeritageGatewayParts;
  readonly #connections: HttpClient[];
  readonly #http: HttpClient;
  readonly #stylesheet: Stylesheet;
  readonly #feedback: string | undefined;
  #soap: SoapClient;

  constructor(settings: HeritageGatewaySettings, parts: HeritageGatewayParts) {
    const { url, resource } = parts;
    const http = new HttpClient(settings);
    this.profile = resource?.profile ?? {};
    this.#settings = settings;
    this.#parts = parts;
    this.#http = http;
    this.#connections = [http];
    this.#soap = new SoapClient(http, url, settings.wsdl);
    this.#feedback =
      settings.feedback === undefined ? resource?.feedback : feedbackTemplate(settings.feedback);
    this.#stylesheet = new Stylesheet({
      fetch: (signal) => callMethod(this.#soap, 'GetXsltTemplate', [], signal),
      baseUrl: this.profile.url,
      timeoutMs: settings.stylesheetTimeoutMs,
    });

    const wms = resource?.wms;
    if (!wms) return;
    // The credentials are for the web service, so a map on another host is not given them.
    const isSameHost = new URL(wms.path).origin === new URL(url).origin;
    const mapHttp = new HttpClient(isSameHost ? settings : { ...settings, username: undefined });
    this.#connections.push(mapHttp);
    this.drawMap = (request, signal) => drawMap(wms, request, mapHttp, signal);
  }

  /** The WSDL is read afresh, since what it declares changes when a published table is saved again. */
  async describe(signal: AbortSignal): Promise<Capabilities> {
    const { url, resource } = this.#parts;
    this.#soap = new SoapClient(this.#http, url, this.#settings.wsdl);
    const dialect = await this.#dialect(signal).catch((error: unknown) => {
      // A resource file describes a provider that is out of reach. Its searches will report the fault.
      if (resource && error instanceof ProviderError) return dialectOf(this.#settings, undefined);
      throw error;
    });
    return capabilitiesOf(this.#settings, resource, dialect);
  }

  search(request: PageRequest, signal: AbortSignal): Promise<Page> {
    return this.#pageSize.fetch(request.count, (count) => this.#search({ ...request, count }, signal));
  }

  details({ uids, visitor }: DetailRequest, signal: AbortSignal): Promise<(RecordDetail | null)[]> {
    return Promise.all(uids.map((uid) => this.#detail(uid, visitor, signal)));
  }

  async renderPage(request: PageRequest, view: ResultView, signal: AbortSignal): Promise<string | undefined> {
    const results = await readResults(
      await this.#fetchPage(request, view, signal),
      this.#settings.noMatches,
      signal,
    );
    return (
      results && this.#stylesheet.render(results, view === 'TOP_LEVEL' ? 'TopLevel' : 'Application', signal)
    );
  }

  async renderRecord({ source }: RecordDetail, signal: AbortSignal): Promise<string | undefined> {
    const results = await readResults(source, this.#settings.noMatches, signal);
    return results && (await this.#stylesheet.render(results, 'SingleResult', signal));
  }

  feedbackUrl(uid: string): string | undefined {
    return this.#feedback && feedbackLink(this.#feedback, uid);
  }

  async close(): Promise<void> {
    await Promise.all(this.#connections.map((http) => http.close()));
  }

  async #search(request: PageRequest, signal: AbortSignal): Promise<Page> {
    const results = await readResults(
      await this.#fetchPage(request, 'TOP_LEVEL', signal),
      this.#settings.noMatches,
      signal,
    );
    // Past the first page, "no matches" says only that there are no more.
    if (!results) return { total: request.offset === 0 ? 0 : undefined, records: [], last: true };
    const items = results.items.slice(0, request.count);
    const found = await inSlices(readRecords(items, this.#parts.overrides), signal);
    const made = await mapInSlices(
      items,
      (item, index) =>
        found[index] && makeRecord({ ...found[index], uid: found[index].uid || contentUid(item) }),
      signal,
    );
    const records = made.filter((record) => record !== undefined);
    const { total, limit, bounds } = results;
    return { total, records, unreadable: items.length - records.length, limit, bounds };
  }

  async #dialect(signal: AbortSignal): Promise<Dialect> {
    const { documents } = await this.#soap.service(signal);
    return dialectOf(this.#settings, documents[0]);
  }

  /** Records are numbered from 1, and a page includes both its ends. */
  async #fetchPage(request: PageRequest, view: ResultView, signal: AbortSignal): Promise<string> {
    const { query, token, offset, visitor } = request;
    const { resourceId } = this.#settings;
    // Providers differ on what asking for no records means.
    const count = Math.max(1, request.count);
    const search = [token, visitor.level, writeSearchMessage(query, visitor, await this.#dialect(signal))];
    return view === 'TOP_LEVEL' && offset === 0
      ? callMethod(this.#soap, 'GetTopRecords', [...search, count, resourceId], signal)
      : callMethod(
          this.#soap,
          'GetSummaryResults',
          [...search, offset + 1, offset + count, resourceId],
          signal,
        );
  }

  async #detail(uid: string, visitor: Visitor, signal: AbortSignal): Promise<RecordDetail | null> {
    const { resourceId, noMatches } = this.#settings;
    const message = writeRecordMessage(uid, visitor, this.#settings);
    const source = await callMethod(
      this.#soap,
      'GetFullSingle',
      [visitor.level, message, resourceId],
      signal,
    );
    const items = (await readResults(source, noMatches, signal))?.items ?? [];
    if (items.length === 0) return null;
    const records = await inSlices(
      readRecords(items.slice(0, MOST_CANDIDATES), this.#parts.overrides),
      signal,
    );
    const found = records.find((record) => record && answersTo(record, uid));
    if (!found)
      throw new ProviderError('The provider answered with something other than the record asked for.');
    return { record: makeRecord({ ...found, uid }), source };
  }
}

/**
 * Whether a full record is the one asked for. It may list its numbers in a different order from its summary,
 * or give no number at all.
 */
function answersTo({ uid, identifiers = [], fields = [] }: Partial<HeritageRecord>, wanted: string): boolean {
  const numbers = [uid || wanted, ...[...identifiers, ...fields].map(({ value }) => value)];
  return numbers.some((number) => number.toLowerCase() === wanted.toLowerCase());
}
