import type { IHttpClient, SoapMethod, WSDL } from 'soap';
import { z } from 'zod';
import { giveWay } from '../../../core/steps.ts';
import { namespaceOf, select, type XmlElement } from '../../../core/xml/element.ts';
import { SMALL_XML } from '../../../core/xml/limits.ts';
import { repairXml } from '../../../core/xml/parse-xml.ts';
import { escapeXml } from '../../../core/xml/write-xml.ts';
import type { HttpClient, HttpRequest } from '../http/http-client.ts';
import { ProviderError, ReplyTooLarge } from '../../provider-error.ts';
import { readXml } from '../read-xml.ts';

/** A call's content, by element name. A list repeats its element; the key `attributes` holds attributes. */
export interface SoapArguments {
  readonly [name: string]: SoapValue;
}
export type SoapValue = string | number | boolean | undefined | SoapArguments | readonly SoapValue[];

export interface SoapOperation {
  /** The names of its request's parts, in order. */
  readonly parameters: readonly string[];
  /** The envelope and headers of a call. */
  request(args: SoapArguments): Omit<HttpRequest, 'url'>;
}

export interface SoapService {
  /** By name, in lower case. */
  readonly operations: ReadonlyMap<string, SoapOperation>;
  /** The WSDL and whatever it imports. */
  readonly documents: readonly XmlElement[];
}

// The soap package cannot pause, so it is given no more than it can read in one step.
const MAX_DOCUMENTS = 30;
const MAX_CHARACTERS = 512 * 1024;
const MAX_ELEMENTS = 8000;
const MAX_PORTS = 20;
const MAX_OPERATIONS = 500;
/** Types that extend one another can double the work of describing a request with each level. */
const MAX_TYPE_LOOKUPS = 5000;

const SOAP_11_BINDING = 'http://schemas.xmlsoap.org/wsdl/soap/';
/** The standards' own schemas, which add nothing that a call needs. */
const STANDARD_SCHEMA = /^https?:\/\/(www\.w3\.org|schemas\.xmlsoap\.org)\//;
const EMPTY_SCHEMA = '<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:empty"/>';

/** The package describes a request as an object keyed by its parts, among notes of its own. */
const described = z.object({ input: z.record(z.string(), z.unknown()).catch({}) });
const NOTES = ['targetNSAlias', 'targetNamespace'];

/** Fetches a WSDL, and its imports from the same host only. The address that it states is never used. */
export async function readWsdl(url: URL, http: HttpClient, signal: AbortSignal): Promise<SoapService> {
  const soap = await import('soap');
  const documents: XmlElement[] = [];
  let characters = 0;
  const fetchDocument = async (address: string): Promise<string> => {
    if (STANDARD_SCHEMA.test(address)) return EMPTY_SCHEMA;
    if (documents.length === MAX_DOCUMENTS) throw new RangeError('Too many imports.');
    const text = await (await http.send({ url: address }, signal)).readText();
    characters += text.length;
    checkCount(characters, MAX_CHARACTERS, 'characters');
    documents.push(await readXml(text, SMALL_XML, signal));
    checkCount(select(documents, '//*').length, MAX_ELEMENTS, 'elements');
    checkCount(select(documents, 'service/port').length, MAX_PORTS, 'ports');
    checkCount(select(documents, 'binding/operation').length, MAX_OPERATIONS, 'operations');
    return repairXml(text);
  };
  try {
    const text = await fetchDocument(url.href);
    const wsdl = new soap.WSDL(text, url.href, {
      escapeXML: false,
      httpClient: transport((address, _body, done) => {
        fetchDocument(address).then((imported) => done(null, { status: 200 }, imported), done);
      }),
      wsdl_options: { overrideImportLocation: (address: string) => importAddress(address, url) },
    });
    await new Promise<void>((resolve, reject) =>
      wsdl.onReady((error?: Error | null) => (error ? reject(error) : resolve())),
    );
    await giveWay(signal);
    const bindings = select(documents, 'binding/binding');
    const soap12 = !bindings.some((binding) => namespaceOf(binding) === SOAP_11_BINDING);
    return { operations: operationsOf(wsdl, soap.Client, soap12), documents };
  } catch (cause) {
    signal.throwIfAborted();
    if (cause instanceof ProviderError) throw cause;
    throw new ProviderError("The provider's service description (WSDL) could not be read.", { cause });
  }
}

function checkCount(count: number, most: number, what: string): void {
  if (count > most)
    throw ReplyTooLarge.having(`more than ${most.toLocaleString('en-GB')} ${what} in its WSDL`);
}

/** The same definitions, but failing once too many types have been looked up in them. */
function rationed(definitions: WSDL['definitions']): WSDL['definitions'] {
  let lookups = 0;
  return new Proxy(definitions, {
    get(target, key): unknown {
      if (key === 'schemas') lookups++;
      checkCount(lookups, MAX_TYPE_LOOKUPS, 'references to types');
      return Reflect.get(target, key);
    },
  });
}

/**
 * Behind a proxy a server names its imports by its internal host, so each is asked of the configured one.
 * This also stops the package reading an address that is not http from the gateway's own disk.
 */
function importAddress(address: string, wsdlUrl: URL): string {
  if (STANDARD_SCHEMA.test(address)) return address;
  const { pathname, search } = new URL(address, wsdlUrl);
  return Object.assign(new URL(wsdlUrl), { pathname, search }).href;
}

function operationsOf(
  wsdl: WSDL,
  Client: typeof import('soap').Client,
  forceSoap12Headers: boolean,
): Map<string, SoapOperation> {
  // The package builds each request at once and hands it to its transport, which here only keeps it.
  let built: Omit<HttpRequest, 'url'> = {};
  const httpClient = transport((_address, body, _done, headers) => (built = { body, headers }));
  const client: Record<string, Record<string, Record<string, SoapMethod>> | undefined> = new Client(
    wsdl,
    wsdl.uri,
    { httpClient, forceSoap12Headers },
  );

  const definitions = rationed(wsdl.definitions);
  const operations = new Map<string, SoapOperation>();
  for (const [serviceName, { ports }] of Object.entries(wsdl.definitions.services)) {
    for (const [portName, { binding }] of Object.entries(ports)) {
      // ASP.NET also lists plain GET and POST bindings, which have no SOAP transport.
      if (!binding.transport) continue;
      for (const [name, method] of Object.entries(binding.methods)) {
        const invoke = client[serviceName]?.[portName]?.[name];
        if (!invoke || operations.has(name.toLowerCase())) continue;
        const { input } = described.parse(method.description(definitions));
        // The package cannot otherwise make an RPC call that has no parameters.
        if (method.style === 'rpc') method.input.parts ??= {};
        operations.set(name.toLowerCase(), {
          parameters: Object.keys(input)
            .filter((key) => !NOTES.includes(key))
            .map((key) => key.replace('[]', '')),
          request(args) {
            invoke(escaped(args), () => undefined);
            return built;
          },
        });
      }
    }
  }
  return operations;
}

type Send = (
  address: string,
  body: string,
  done: (error: unknown, response?: { status: number }, body?: string) => void,
  headers?: Record<string, string>,
) => unknown;

/** Stands in for the package's own HTTP client, which decodes wrongly and cannot stop a reply that drips. */
function transport(send: Send): IHttpClient {
  return {
    request(address, body: string, done, headers) {
      send(address, body, done, headers);
      return new Promise<never>(() => undefined);
    },
  };
}

/**
 * The package sends text that starts `<![CDATA[` as it stands, which would let a search inject elements.
 * So every text is escaped here, and marked as ready to send.
 */
function escaped(value: SoapValue): unknown {
  if (value === undefined) return undefined;
  if (typeof value !== 'object') return { $xml: escapeXml(String(value)) };
  if (Array.isArray(value)) return value.map(escaped);
  return Object.fromEntries(
    Object.entries(value).map(([name, part]) => [name, name === 'attributes' ? part : escaped(part)]),
  );
}
