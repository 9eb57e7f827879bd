export const MIDAS_NAMESPACE = 'http://www.heritage-standards.org/midas/schema/1.0';

/** For the parts of a record that MIDAS has no place for. Other readers pass over them. */
export const EXTENSION_NAMESPACE = 'urn:lychgate:midas-extension:1';
