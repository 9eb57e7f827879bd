// What a published table holds. None of the toolkit's protocols has a way to say so, and a gateway that did not
// know would take a missing column for a lack of matches. So each server puts this one line of text in a place
// that other clients pass over.
import { ASPECTS, type Aspect } from '../../core/query/aspects.ts';
import type { Capabilities } from '../provider.ts';

/** A server makes this for each client, from only the records that the client may see. */
export interface Declaration {
  /** What at least one record holds. */
  readonly holds: readonly Aspect[];
  /** Those of `holds` that only registered users are shown. */
  readonly restricted: readonly Aspect[];
  /** The side in metres of the largest square that a position stands for. */
  readonly precision?: number;
}

const MARK = 'urn:lychgate:holdings:1?';

export function writeDeclaration({ holds, restricted, precision }: Declaration): string {
  const parts = [
    `holds=${holds.join()}`,
    restricted.length > 0 && `restricted=${restricted.join()}`,
    precision !== undefined && `precision=${precision}`,
  ];
  return MARK + parts.filter(Boolean).join(';');
}

/** The declaration among some texts, if there is one. Parts and aspects that are not known here are passed over. */
export function readDeclaration(texts: readonly string[]): Declaration | undefined {
  const text = texts.find((each) => each.startsWith(MARK))?.slice(MARK.length);
  const parts = new URLSearchParams(text?.replaceAll(';', '&'));
  if (!parts.has('holds')) return undefined;
  const aspectsIn = (part: string): Aspect[] =>
    ASPECTS.filter((aspect) => parts.get(part)?.split(',').includes(aspect));
  const precision = Number(parts.get('precision'));
  return {
    holds: aspectsIn('holds'),
    restricted: aspectsIn('restricted'),
    precision: precision > 0 && Number.isFinite(precision) ? precision : undefined,
  };
}

/**
 * What a declaration tells the planner.
 * @param asksForAnyone the gateway also asks this provider on behalf of visitors who are not signed in. If those
 * are shown fewer fields, no one list is true for everyone, and the gateway must learn what each level is shown.
 */
export function declaredCapabilities(
  declaration: Declaration | undefined,
  asksForAnyone: boolean,
): Pick<Capabilities, 'holds' | 'precision'> {
  if (!declaration) return {};
  const { holds, restricted, precision } = declaration;
  return { holds: asksForAnyone && restricted.length > 0 ? undefined : holds, precision };
}
