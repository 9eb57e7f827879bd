import { attribute, select, textAt, type XmlElement } from '../../../core/xml/element.ts';
import { standardPeriods } from '../../../core/time/periods.ts';
import { HttpClient } from '../../transport/http/http-client.ts';
import { ProviderError } from '../../provider-error.ts';
import { isDiagnostic, SRU } from './diagnostic.ts';
import { fetchExplain } from './explain.ts';
import { baseAddress, readSearchRetrieve, writeSearchRetrieve } from './messages.ts';
import { settings } from './settings.ts';

/** The record schemas that can be read, by their identifiers, richest first. */
const READABLE = [/midas/i, /marcxml|MARC21\/slim/i, /\/dc-v1\.1$|oai_dc/i];

/** Asks for the server's Explain record, which may also give its title and a schema that can be read. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const parsed = settings.safeParse({ id: 'candidate', protocol: 'sru', url });
  if (!parsed.success) return undefined;
  const http = new HttpClient(parsed.data);
  try {
    const explain = await fetchExplain(url, http, signal);
    if (!explain) return undefined;
    const title = textAt(explain, '//databaseInfo/title');
    const listed = readableSchema(explain);
    const recordSchema = listed && !(await refusesSchema(url, listed, http, signal)) && listed;
    return {
      protocol: 'sru',
      url: baseAddress(url).href,
      ...(title && { title }),
      ...(recordSchema && { recordSchema }),
    };
  } finally {
    await http.close();
  }
}

/** An Explain record may list a schema that the server cannot send. */
async function refusesSchema(
  url: string,
  recordSchema: string,
  http: HttpClient,
  signal: AbortSignal,
): Promise<boolean> {
  const request = writeSearchRetrieve(url, {
    version: '1.2',
    cql: 'cql.allRecords=1',
    offset: 0,
    count: 1,
    recordSchema,
  });
  try {
    await readSearchRetrieve(
      await http.send(request, signal),
      url,
      { offset: 0, count: 1 },
      standardPeriods,
      signal,
    );
    return false;
  } catch (error) {
    if (error instanceof ProviderError) return isDiagnostic(error, SRU.unknownSchema, SRU.notInSchema);
    throw error;
  }
}

function readableSchema(explain: XmlElement): string | undefined {
  const schemas = select(explain, '//schemaInfo/schema').filter(
    (each) => attribute(each, 'retrieve') !== 'false',
  );
  const [best] = READABLE.flatMap((pattern) =>
    schemas.filter((each) => pattern.test(attribute(each, 'identifier') ?? '')),
  );
  return attribute(best, 'name') ?? attribute(best, 'identifier');
}
