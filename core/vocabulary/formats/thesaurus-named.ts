import type { ThesaurusName } from '../term.ts';

/** The thesaurus that a title, address or element name suggests. One that suggests none counts as monuments. */
export function thesaurusNamed(name: string): ThesaurusName {
  if (/evidence|eh_evd/i.test(name)) return 'EVIDENCE';
  return /object|mda_obj|art[ei]fact/i.test(name) ? 'OBJECT' : 'MONUMENT';
}
