import type { Parameters } from '../parameters.ts';

export type Version = '1.1.1' | '1.3.0';

/**
 * The version to answer in: the highest that is no higher than the client's, or else the lowest (WMS 1.3.0,
 * 6.2.4). WMTVER is what WMS 1.0 calls VERSION.
 */
export function versionOf(parameters: Parameters): Version {
  const asked = parameters.get('VERSION') ?? parameters.get('WMTVER');
  if (asked === '1.3.0' || asked === '1.1.1') return asked;
  // A client that names no version but sends SRS, the older name for CRS, expects the older order of axes.
  if (asked === undefined) return parameters.get('SRS') && !parameters.get('CRS') ? '1.1.1' : '1.3.0';
  const [major = 0, minor = 0] = asked.split('.').map(Number);
  return major < 1 || (major === 1 && minor < 3) ? '1.1.1' : '1.3.0';
}
