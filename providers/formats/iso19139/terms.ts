/** Where a heritage record's parts go in ISO 19115, which has no element of their own for them. */

/** The hierarchy level of a single monument or find, as against a dataset. */
export const FEATURE_LEVEL = 'feature';

/** The date type, from ISO 19115-1, of the day that a building was listed. */
export const LISTED_DATE_TYPE = 'inForce';

/** The thesaurus whose one keyword is the listing grade. */
export const GRADE_THESAURUS = 'Listing grade';

/** The keyword type of any other field, whose name is the title of the keyword's thesaurus. */
export const FIELD_KEYWORD_TYPE = 'attribute';

/** The name of a time period that dates the thing itself, and not the gathering of data. */
export const PHASE = 'phase';

/** How the `gml:id` starts of a polygon that is only a record's box on a national grid, and not its outline. */
export const BOUNDS_ID = 'bounds-';
