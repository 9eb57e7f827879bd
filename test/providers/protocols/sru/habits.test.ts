import { expect, it, onTestFinished } from 'vitest';
import { detect } from '../../../../providers/protocols/sru/detect.ts';
import { startGateway } from '../../../support/gateway.ts';
import { startHttp } from '../../../support/processes.ts';

const BOOKS = Array.from({ length: 120 }, (_, id) => ({
  id,
  title: id % 40 === 39 ? 'Castle studies' : 'Chemistry',
}));
const EXPLAIN =
  '<explainResponse><indexInfo><index><map><name set="alma">title</name></map></index></indexInfo><schemaInfo><schema identifier="marcxml" name="marcxml"/></schemaInfo></explainResponse>';
const diagnostic = (code) =>
  `<diagnostics><diagnostic><uri>info:srw/diagnostic/1/${code}</uri></diagnostic></diagnostics>`;

/** A catalogue of model-written books, in which an index that it does not know finds everything. */
function answer(asked, { knows = /./, refuses = () => 0, countsPages, extra = '' }) {
  if (asked.operation === 'explain') return EXPLAIN;
  const [, index = 'any', word] = /^\(*(?:([\w.]+)=)?"?([^"]*)/.exec(asked.query);
  const isKnown = index !== 'cql.allRecords' && knows.test(index);
  const found = BOOKS.filter(({ title }) => !isKnown || title.toLowerCase().includes(word));
  const page = found.slice(asked.startRecord - 1).slice(0, Math.min(50, asked.maximumRecords));
  const records = page.map(
    ({ id, title }) =>
      `<record><recordData><dc><identifier>${id}</identifier><title>${title}</title></dc></recordData></record>`,
  );
  const body = refuses(asked) ? diagnostic(refuses(asked)) : `<records>${records.join('')}</records>${extra}`;
  return `<searchRetrieveResponse><numberOfRecords>${(countsPages ? page : found).length}</numberOfRecords>${body}</searchRetrieveResponse>`;
}

const exactly = (total) => ({ total, fetched: total, exact: true, truncated: false });
const doubted = (words) => ({ total: 3, exact: false, message: expect.stringContaining(words) });

it.each([
  ['has its own name for the title index', { knows: /any|alma/ }, 'castle', exactly(3)],
  ['has no title index', { knows: /any/ }, 'castle', exactly(3)],
  ['heeds no index', { knows: /^$/ }, 'castle', { exact: false }],
  ['counts only its page', { countsPages: true }, 'chemistry', exactly(117)],
  ['refuses a large page', { refuses: (asked) => asked.maximumRecords > 15 && 6 }, 'chemistry', exactly(117)],
  ['sends only Dublin Core', { refuses: (asked) => asked.recordSchema !== 'dc' && 66 }, 'castle', exactly(3)],
  [
    'stops at 50',
    { refuses: (asked) => asked.startRecord > 50 && 61 },
    'chemistry',
    {
      total: 117,
      fetched: 99,
      exact: true,
      truncated: true,
      message:
        'The provider hands over at most 99 records for one search. Narrow the search to see the rest.',
    },
  ],
  ['gives diagnostic 58', { extra: diagnostic(58) }, 'castle', doubted('did not finish')],
  ['gives diagnostic 59', { extra: diagnostic(59) }, 'castle', doubted('did not finish')],
  [
    'estimates',
    { extra: '<resultCountPrecision>estimate</resultCountPrecision>' },
    'castle',
    doubted('not exact'),
  ],
])('gives the right total, or says why not, for a server that %s', async (_, habits, title, expected) => {
  const server = await startHttp((request, reply) =>
    reply.end(answer(Object.fromEntries(new URLSearchParams(request.url.split('?')[1])), habits)),
  );
  onTestFinished(server.stop);
  const entries = [
    { protocol: 'sru', url: server.url },
    await detect(server.url, AbortSignal.timeout(50_000)),
  ];
  const gateway = await startGateway({
    providers: entries.map((entry, at) => ({ id: `p${at}`, proxy: false, ...entry })),
  });
  onTestFinished(gateway.stop);
  const { results } = await gateway.search({ title }, 'results { total fetched exact truncated message }');
  expect(results).toMatchObject([expected, expected]);
});
