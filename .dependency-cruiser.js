// Holds the layout: imports run one way, and nothing forms a circle. `npm run check:layout` applies it.
import { readdirSync } from 'node:fs';

/** Each floor of the project, and the floors that it may import. */
const FLOORS = {
  core: [],
  providers: ['core'],
  catalogue: ['core'],
  tiles: ['core'],
  toolkit: ['catalogue', 'providers', 'core'],
  src: ['toolkit', 'catalogue', 'providers', 'tiles', 'core'],
  web: [],
};

/**
 * Sibling folders from lowest to highest. Each may import those that are listed before it, and any that is
 * not listed. A folder that is not listed imports none of its siblings, so no two can import each other.
 */
const SIBLING_ORDER = {
  core: ['time', 'xml', 'query', 'ranking', 'vocabulary', 'columns', 'table'],
  providers: ['families', 'protocols', 'registers'],
  'providers/families': ['features', 'ogc'],
  'providers/formats': ['marc'],
  'providers/transport': ['soap'],
  'providers/protocols/heritage-gateway': ['xslt'],
  'providers/protocols/z3950': ['messages', 'records'],
  catalogue: ['positions', 'traits', 'words'],
  tiles: ['index', 'draw', 'wms', 'xyz'],
  src: [
    'store',
    'access',
    'harvest',
    'search',
    'merge',
    'maps',
    'export',
    'figure',
    'graphql',
    'http',
    'cli',
  ],
  'src/cli': ['add', 'harvest', 'publish'],
  'src/figure': ['layout', 'draw'],
  'src/search': ['call', 'fetch', 'copy'],
  web: ['address', 'parts', 'form', 'map', 'record', 'results'],
};

const floorRules = Object.entries(FLOORS).map(([floor, below]) => ({
  name: `${floor} imports only ${below.join(', ') || 'itself'}`,
  from: { path: `^${floor}/` },
  to: { dependencyTypes: ['local'], pathNot: `^(${[floor, ...below].join('|')})/` },
}));

function siblingRules(parent) {
  const entries = readdirSync(parent, { withFileTypes: true });
  const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  const order = SIBLING_ORDER[parent] ?? [];
  return folders.flatMap((folder) => {
    const place = order.indexOf(folder);
    const barred = place < 0 ? folders.filter((other) => other !== folder) : order.slice(place + 1);
    const rules = barred.map((sibling) => ({
      name: `${parent}/${folder} is not above ${sibling} in SIBLING_ORDER`,
      from: { path: `^${parent}/${folder}/` },
      to: { path: `^${parent}/${sibling}/` },
    }));
    return [...rules, ...siblingRules(`${parent}/${folder}`)];
  });
}

const rules = [
  { name: 'no circle of files', from: {}, to: { circular: true } },
  {
    name: 'core has no network',
    from: { path: '^core/' },
    to: { path: '^(node:)?(https?|net|tls)$|node_modules/(undici|ioredis)/' },
  },
  ...floorRules,
  ...Object.keys(FLOORS).flatMap(siblingRules),
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    // An import of a type counts like any other.
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    skipAnalysisNotInRules: true,
  },
};
