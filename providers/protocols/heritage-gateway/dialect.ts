// What one provider's service can do beyond the least that the protocol demands. The operator's settings come
// first. Failing those, Lychgate's own server is known by its WSDL, and any other is taken to do only the least.
import { attribute, textsAt, type XmlElement } from '../../../core/xml/element.ts';
import { readDeclaration, type Declaration } from '../../formats/declaration.ts';
import type { HeritageGatewaySettings } from './settings.ts';

export const TOOLKIT_NAMESPACE = 'urn:lychgate:heritage-gateway';

/** The gateway's thesaurus decides what a term covers, whichever one the toolkit has loaded. */
export const TOOLKIT_HABITS = { anyRange: true, listsAll: true, expandsTerms: false, maxTerms: 5000 };

const USUAL_HABITS = { anyRange: false, listsAll: false, expandsTerms: true, maxTerms: 100 };

export interface Dialect
  extends Readonly<typeof USUAL_HABITS>, Pick<HeritageGatewaySettings, 'datum' | 'elements'> {
  readonly isToolkit: boolean;
  readonly declaration?: Declaration;
}

/** @param wsdl the service's description, if it could be read. */
export function dialectOf(settings: HeritageGatewaySettings, wsdl: XmlElement | undefined): Dialect {
  const isToolkit = attribute(wsdl, 'targetNamespace') === TOOLKIT_NAMESPACE;
  const habits = isToolkit ? TOOLKIT_HABITS : USUAL_HABITS;
  return {
    datum: settings.datum,
    elements: settings.elements,
    anyRange: settings.anyRange ?? habits.anyRange,
    listsAll: settings.listsAll ?? habits.listsAll,
    expandsTerms: settings.expandsTerms ?? habits.expandsTerms,
    maxTerms: settings.maxTerms ?? habits.maxTerms,
    isToolkit,
    declaration: readDeclaration(textsAt(wsdl, 'types/schema/annotation/appinfo')),
  };
}

/** Whether a table that holds these aspects can be searched by grade or date of listing. */
export function hasListedBuildings(holds: Declaration['holds']): boolean {
  return holds.includes('grade') || holds.includes('listed');
}
