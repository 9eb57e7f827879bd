const THINGS = '(records?|results?|match(es)?|hits|documents?|monuments|sites|items|entries)';

const NONE_FOUND = [
  `\\b(no|none of|0|zero) (\\w+ ){0,2}${THINGS}\\b`,
  `\\b${THINGS}\\b.{0,80}\\bnot ((be )?found|exist)`,
  '\\b(nothing|no data) (was )?(found|matched)',
  `\\b(not|to) (find|match|return|retrieve) (any|(the |a )?${THINGS})`,
].join('|');

const FAULT = [
  '(exception|\\w error|time.?out|timed out|unavailable|connect(ion)?|denied|invalid|unsupported|be read)\\b',
  '\\b(failed|failure|unable|could not)\\b(?! (to )?(find|retrieve any|be found))',
].join('|');

/**
 * Several protocols report a search without matches as an error, in words that each provider chose.
 * A message that also tells of a fault is a fault.
 */
export const NO_MATCHES = new RegExp(`^(?!.*(${FAULT})).*(${NONE_FOUND})`, 'i');
