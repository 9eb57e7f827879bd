import { textsAt } from '../../../../core/xml/element.ts';
import { readDeclaration, type Declaration } from '../../../formats/declaration.ts';
import { inBatches } from '../../../transport/in-batches.ts';
import { ProviderError } from '../../../provider-error.ts';
import { smallReply } from '../../../transport/read-xml.ts';
import type { SoapClient } from '../../../transport/soap/soap-client.ts';
import { dialectTaking, type Dialect } from '../dialect.ts';
import { DOCUMENTED_LISTS, EXACT_MATCHING, EXTENSION_LIST, RECORD_LIMIT, type Lists } from '../lists.ts';
import { wrapped } from './requests.ts';

const MAX_LISTS = 40;

/** What a Discovery service says of itself, through its WSDL and its lists. */
export interface Service {
  readonly dialect: Dialect;
  /** The lists that it gave. */
  readonly published: Lists;
  /** Those, with the specification's in place of any that it lacks. */
  readonly lists: Lists;
  /** It is the toolkit's server, and matches just as the gateway does. */
  readonly exact: boolean;
  readonly recordLimit?: number;
  readonly declaration?: Declaration;
}

export async function readService(soap: SoapClient, signal: AbortSignal): Promise<Service> {
  const dialect = dialectTaking((await soap.operation('doSearch', signal)).parameters);
  const index = await soap.call('getListNames', {}, signal, smallReply('index of its lists'));
  const names = [...new Set(textsAt(index, '//listName'))];
  if (names.length > MAX_LISTS) throw new ProviderError(`The provider has more than ${MAX_LISTS} lists.`);

  const answers = await inBatches(names, async (listName) => {
    const reply = await soap
      .call('getList', wrapped(dialect, { listName }), signal, smallReply('list of values'))
      .catch((error: unknown) => {
        // A list that is named but not served is skipped, so that searches still work. The extension list is
        // the exception, because it changes what a search means.
        if (!(error instanceof ProviderError) || listName === EXTENSION_LIST) throw error;
        return undefined;
      });
    return [listName.charAt(0).toUpperCase() + listName.slice(1), textsAt(reply, '//listMember')] as const;
  });
  const published = new Map(answers.filter(([, members]) => members.length > 0));

  const extensions = published.get(EXTENSION_LIST) ?? [];
  const limit = extensions.find((member) => member.startsWith(RECORD_LIMIT))?.slice(RECORD_LIMIT.length);
  return {
    dialect,
    published,
    lists: new Map([...Object.entries(DOCUMENTED_LISTS), ...published]),
    exact: extensions.includes(EXACT_MATCHING),
    recordLimit: Number(limit) || undefined,
    declaration: readDeclaration(extensions),
  };
}
