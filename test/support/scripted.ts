import { onTestFinished } from 'vitest';
import { locate } from '../../core/geo/location.ts';
import { ASPECTS } from '../../core/query/aspects.ts';
import { CRITERION_NAMES } from '../../core/query/criterion-name.ts';
import { matcher } from '../../core/query/matcher.ts';
import { makeRecord } from '../../core/record.ts';
import { defineProtocol } from '../../providers/protocol.ts';
import { commonSettings } from '../../providers/settings.ts';
import { startGateway } from './gateway.ts';

export const at = (easting, northing) => locate([easting, northing], 'BRITISH_GRID');

/** `count` records, "Barrow 0" onwards, 100 m apart. `more(index)` adds to each. */
export const barrows = (count, more = (index) => ({ uid: `b${index}` })) =>
  Array.from({ length: count }, (_, index) =>
    makeRecord({
      uid: `b${index}`,
      title: `Barrow ${index}`,
      location: at(400_000 + index * 100, 200_000),
      ...more(index),
    }),
  );

/**
 * A provider without a wire, whose every habit a test can set. It takes any query unless `capabilities` says
 * otherwise. `provider.script(request, page, signal)` may be replaced at any time to delay, fail or alter a page.
 */
export function scripted(
  records,
  { capabilities = {}, script = (_, page) => page, settings = {}, ...rest } = {},
) {
  const provider = {
    settings,
    script,
    searches: [],
    lookups: [],
    profile: {},
    describe: async () => ({
      criteria: CRITERION_NAMES,
      offer: (send) => ({ send, fit: 'exact' }),
      accepts: () => true,
      carries: ASPECTS,
      ...capabilities,
    }),
    async search(request, signal) {
      provider.searches.push(request);
      const found = visibleTo(request.visitor).filter(matcher(request.query));
      const page = {
        total: found.length,
        records: found.slice(request.offset, request.offset + request.count),
      };
      return provider.script(request, page, signal);
    },
    async details({ uids, visitor }) {
      provider.lookups.push(uids);
      const found = uids.map((uid) => visibleTo(visitor).find((record) => record.uid === uid));
      return found.map((record) => (record ? { record, source: JSON.stringify(record) } : null));
    },
    ...rest,
  };
  const visibleTo = (visitor) => (typeof records === 'function' ? records(visitor) : records);
  return provider;
}

/** A gateway over scripted providers, keyed by id, which stops when the test ends. */
export async function gatewayOver(providers, config = {}, options = {}) {
  const protocol = defineProtocol({
    name: 'scripted',
    settings: commonSettings,
    create: ({ id }) => providers[id],
  });
  const entries = Object.entries(providers).map(([id, { settings }]) => ({
    id,
    protocol: 'scripted',
    ...settings,
  }));
  const gateway = await startGateway(
    { ...config, providers: entries },
    { ...options, protocols: [protocol] },
  );
  onTestFinished(() => gateway.stop());
  return gateway;
}

export const never = () => new Promise(() => {});

/** A promise that the test resolves, for holding a provider back. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/**
 * A script that holds every call until `release`. `full` resolves once `count` calls are held at once, and `most`
 * is the greatest number that have been under way together.
 */
export function holdCalls(count) {
  const [filled, released] = [gate(), gate()];
  let running = 0;
  const calls = { most: 0, full: filled.opened, release: released.open, script };
  async function script(_, page) {
    running++;
    calls.most = Math.max(calls.most, running);
    if (running === count) filled.open();
    await released.opened;
    running--;
    return page;
  }
  return calls;
}

export const codeOf = (reply) => reply.errors?.[0].extensions?.code;
