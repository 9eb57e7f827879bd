import { resolveConfig } from '../../src/config/resolve-config.ts';
import { createGateway } from '../../src/gateway.ts';

const QUIET = { logLevel: process.env.LOG_LEVEL ?? 'silent', drainSeconds: 0 };

/** Time limits that outlast any test, so that a Redis that is short of CPU is never taken to be down. */
export const PATIENT_WITH_REDIS = { commandMs: 3_600_000, connectMs: 3_600_000 };

/** Calls a gateway's API. `graphql` gives the whole reply; `data` gives its data, and throws if it has errors. */
export function clientOf(url) {
  const graphql = async (query, variables = {}, headers = {}) => {
    const response = await fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: JSON.stringify({ query, variables }),
    });
    return response.json();
  };
  const data = async (...request) => {
    const reply = await graphql(...request);
    if (reply.errors) throw new Error(JSON.stringify(reply.errors));
    return reply.data;
  };
  /** Runs a search to FETCHED, or another stage, and gives the fields of it that are asked for. */
  const search = async (query, fields = 'total exact', { until = 'FETCHED', providers, headers } = {}) => {
    const document = `query ($query: SearchInput!, $providers: [ID!]) {
      search(query: $query, providers: $providers, until: ${until}) { ${fields} }
    }`;
    return (await data(document, { query, providers }, headers)).search;
  };
  /** Starts a search without waiting for any provider. It gives a function that waits for the search's fields. */
  const start = async (query) => {
    const { id } = await search(query, 'id', { until: 'STARTED' });
    return async (fields, until = 'FETCHED') =>
      (await data(`{ session(id: "${id}", until: ${until}) { ${fields} } }`)).session;
  };
  return { url, graphql, data, search, start };
}

async function listening(gateway) {
  return { ...clientOf(await gateway.listen({ port: 0 })), stop: () => gateway.close() };
}

/** A gateway on a free port. `config` is what a file would hold; `options` are resolveConfig's and createGateway's. */
export async function startGateway(config, options = {}) {
  const resolved = await resolveConfig({ ...QUIET, ...config }, options);
  return listening(await createGateway(resolved, { redisTimeLimits: PATIENT_WITH_REDIS, ...options }));
}

/** What `lychgate demo` runs, on a free port. */
export async function startDemo(files = [], { settings, ...options } = {}) {
  const { createDemo } = await import('../../src/cli/demo/create-demo.ts');
  const limits = { requestsPerMinute: 0, mapRequestsPerMinute: 0 };
  return listening(await createDemo({ files, ...options, settings: { ...QUIET, limits, ...settings } }));
}
