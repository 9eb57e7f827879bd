// What the words of a monument's name do. All are as `readName` leaves them: lower case and singular.

function setOf(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** Other ways of writing a word. */
export const SPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    st: 'saint street',
    rd: 'road',
    barrow: 'tumulus tumuli',
    castle: 'castell',
    fort: 'hillfort',
    moat: 'moated',
    medieval: 'mediaeval',
    n: 'north northern northernmost',
    s: 'south southern southernmost',
    e: 'east eastern easternmost',
    w: 'west western westernmost',
    ne: 'northeast',
    nw: 'northwest',
    se: 'southeast',
    sw: 'southwest',
    1: 'first i',
    2: 'second two ii',
    3: 'third three iii',
    4: 'fourth four iv',
    5: 'fifth five v',
    6: 'six vi',
    7: 'seven vii',
    8: 'eight viii',
    9: 'nine ix',
  }).flatMap(([word, others]) => others.split(' ').map((other) => [other, word] as const)),
);

/** Words that say nothing of which thing is meant. */
export const FILLERS = setOf(`
  a an the of and or with its also known as called named no nos number former formerly site remain ruin part section
  range including associated approximately approx about circa immediately m untitled unnamed unknown`);

/** What follows one of these is an addition to the thing, or its owner. */
export const JOINERS = setOf('of and with including');

/** What follows one of these says where the thing is, and not what it is. */
export const LOCATORS = setOf(`
  at in on to near by from between within adjoining adjacent attached opposite behind beside outside around abutting
  surrounding enclosing fronting front rear above below under over off along`);

/** Words that tell one of a pair from the other, as points of the compass do. */
export const CONTRASTS: readonly ReadonlySet<string>[] = [
  setOf('upper higher middle central lower nether'),
  setOf('inner outer'),
  setOf('great little'),
  setOf('old new'),
  setOf('left right'),
  setOf('bowl bell disc saucer'),
  setOf('neolithic bronze iron roman saxon medieval'),
];

/** Things that stand beside something greater and borrow its name: "Manor House Stables" is not the house. */
export const DEPENDANTS = setOf(`
  barn stable lodge gate gateway gatepier gatehouse pier railing wall lychgate tomb headstone memorial cross
  sundial dovecote granary outbuilding cottage vicarage rectory churchyard school bridge well pump kiosk
  fountain statue icehouse summerhouse orangery presbytery annexe
  monument`);

/** After the name of something large, one of these is named for it: "Dover Castle Inn" is not the castle. */
export const NAMESAKES = setOf('inn hotel pub public house farm farmhouse car st rd lane');

/** Things that stand in groups, a few paces apart, and often under one name. */
export const CLUSTERED = setOf(`
  barrow cairn mound stone rock boulder cist hut tomb headstone grave pillbox kiln shaft cottage terrace lamp
  bollard post kiosk findspot coin brooch sherd`);

/** Things so large that two surveyors may put their points far apart. */
export const EXTENSIVE = setOf(`
  castle fort camp abbey priory park garden settlement village town battle battlefield cemetery
  colliery mine quarry works airfield dock harbour henge villa wreck system enclosure earthwork dyke dike canal`);

/** Words that many names share, and that so count for little when two names do. */
export const COMMONPLACE: ReadonlySet<string> = new Set([
  ...DEPENDANTS,
  ...CLUSTERED,
  ...EXTENSIVE,
  ...setOf(`
    st rd lane house hall farm farmhouse manor church chapel parish mill tower building hill down moor wood
    field green common round bowl bell disc saucer long ring standing circle ditch bank moat motte
    bailey group one prehistoric neolithic bronze iron age roman romano british saxon medieval
    deserted late early century`),
]);
