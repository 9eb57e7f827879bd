import { Document, isSeq, visit } from 'yaml';
import type { DatasetFacts } from '../../../toolkit/dataset.ts';
import { declaredCapabilities } from '../../../providers/formats/declaration.ts';
import { declarationFor } from '../../../toolkit/serve/declaration-for.ts';
import type { Publication } from '../../../toolkit/serve/publication.ts';

/** A gateway fetches this many of a provider's matches unless its entry says otherwise. */
const USUAL_FETCH_LIMIT = 10_000;

/** Over these a gateway asks on each visitor's behalf. Over the rest, its password alone opens everything. */
const TELLS_VISITORS_APART = ['heritage-gateway', 'heep'];

/** What to paste into a gateway's configuration to search a published table. */
export function gatewayEntry(
  about: DatasetFacts,
  count: number,
  { settings }: Publication,
  username?: string,
): string {
  const { id, title, description, rights, recordLimit = Infinity } = about;
  const fetchable = Math.min(count, recordLimit);
  const fetchLimit = fetchable > USUAL_FETCH_LIMIT ? fetchable : undefined;
  const carries = declarationFor(about, 0).holds;
  const entry = { id, title, description, rights, ...settings, carries, fetchLimit };
  // The password is never printed: the gateway takes it from its own environment.
  const signedIn = { ...entry, username, password: '${LYCHGATE_PASSWORD}' };
  if (!username) return toYaml(entry);
  if (TELLS_VISITORS_APART.includes(settings.protocol)) {
    const { holds } = declaredCapabilities(declarationFor(about, 1), true);
    return toYaml({ ...signedIn, carries: holds });
  }
  const apart = {
    ...signedIn,
    id: `${id}-registered`,
    title: `${title} (in full)`,
    carries: about.carries,
    registeredOnly: true,
  };
  const optional = toYaml(apart).replace(/^.*\n/, '').replace(/^ {2}/gm, '  # ');
  return `${toYaml(entry)}  # For a gateway with an "auth" section, to show its registered users everything:\n${optional}`;
}

function toYaml(entry: object): string {
  const document = new Document({ providers: [entry] });
  visit(document, {
    Seq(_, list, ancestors) {
      // Lists inside the entry are written on one line, and the list of providers is not.
      list.flow = ancestors.some(isSeq);
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}
