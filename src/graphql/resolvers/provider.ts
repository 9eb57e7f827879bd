import { setTimeout as sleep } from 'node:timers/promises';
import type { Capabilities, Profile, Visitor } from '../../../providers/provider.ts';
import { layerColour } from '../../../tiles/layer-colour.ts';
import { contentsFor } from '../../harvest/copy.ts';
import { copyCapabilities } from '../../search/copy/copy-capabilities.ts';
import type { Source } from '../../search/call/source.ts';
import type { GqlResolvers } from '../generated.ts';

/** A list of providers does not wait longer than this for one of them to describe itself. */
const DESCRIBE_WAIT_MS = 1500;

export const providerResolvers: GqlResolvers = {
  Query: {
    async providers(_, { group }, { engine }) {
      await awaitDescriptions(engine.sources);
      return engine.sources.filter(({ profile }) => !group || profile.group === group);
    },
    async provider(_, { id }, { engine }) {
      const source = engine.sources.find((each) => each.id === id);
      await awaitDescriptions(source ? [source] : []);
      return source;
    },
  },

  Provider: {
    protocol: ({ settings }) => settings.protocol,
    description: fromProfile('description'),
    longDescription: fromProfile('longDescription'),
    group: fromProfile('group'),
    country: fromProfile('country'),
    publisher: fromProfile('publisher'),
    licence: fromProfile('licence'),
    logo: fromProfile('logo'),
    publisherLogo: fromProfile('publisherLogo'),
    url: fromProfile('url'),
    stylesheetUrl: fromProfile('stylesheetUrl'),
    rights: fromProfile('rights'),
    fees: fromProfile('fees'),
    constraints: fromProfile('constraints'),
    colour: (source, _, { engine }) => layerColour(engine.sources.indexOf(source)),
    contacts: ({ profile }) => profile.contacts ?? [],
    registeredOnly: ({ settings }) => settings.registeredOnly,
    coverage: ({ profile }) => profile.coverage ?? {},
    harvestedAt: ({ copy }) => copy?.harvestedAt,
    criteria: (source, _, { visitor }) => usableCriteria(capabilitiesOf(source, visitor)),
    orders: ({ described }) => described?.orders ?? [],
    formats: ({ profile }) => profile.formats ?? [],
    lists: ({ profile }) => profile.lists ?? [],
  },

  Coverage: { counties: ({ counties }) => counties ?? [] },
};

function fromProfile<Key extends keyof Profile>(key: Key): (source: Source) => Profile[Key] {
  return ({ profile }) => profile[key];
}

/** Those of its copy, if that is what this visitor's searches would use. */
function capabilitiesOf(source: Source, { level }: Visitor): Capabilities | undefined {
  const contents = source.copy && contentsFor(source.copy, level);
  return contents ? copyCapabilities(source, contents) : source.described;
}

function usableCriteria(capabilities: Capabilities | undefined): readonly string[] {
  return capabilities?.criteria.filter((name) => !capabilities.refuses?.[name]) ?? [];
}

/** One that cannot be reached is still listed, with what its configuration or its copy says. */
async function awaitDescriptions(sources: readonly Source[]): Promise<void> {
  const unknown = sources.filter(({ described, copy }) => !described && !copy);
  if (unknown.length === 0) return;
  const asked = Promise.allSettled(unknown.map((source) => source.capabilities()));
  await Promise.race([asked, sleep(DESCRIBE_WAIT_MS, undefined, { ref: false })]);
}
