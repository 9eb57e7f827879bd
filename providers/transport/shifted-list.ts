// A list that is paged by position loses a record whenever an earlier one is deleted between two pages, since all the
// rest move up a place. So each page is asked to begin with the last item of the page before. If it does not, the list
// has shifted. The gateway makes this check itself, except where an adapter's list is not the provider's own.

/** With pages smaller than this, one repeated item in each would add too many calls. */
export const SMALLEST_OVERLAPPED_PAGE = 10;

export const SHIFTED = 'Its records changed while they were being fetched, so some may be missing.';
