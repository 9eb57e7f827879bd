import { onTestFinished } from 'vitest';
import { startGateway } from '../../../support/gateway.ts';
import { startHttp } from '../../../support/processes.ts';
import { fieldsOf, parametersOf } from './koop.ts';

export const named = (names) =>
  names.map((Name, index) => ({
    type: 'Feature',
    geometry: { type: 'Point', coordinates: [-1.8, 51 + index / 1000] },
    properties: { OBJECTID: index + 1, Name },
  }));
export const numbered = (count) => named(Array.from({ length: count }, (_, index) => `Barrow ${index + 1}`));

export async function open(server, settings) {
  onTestFinished(server.stop);
  const providers = [{ id: 'a', protocol: 'arcgis', url: server.url, proxy: false, ...settings }];
  const gateway = await startGateway({ providers });
  onTestFinished(gateway.stop);
  const result = async (query, fields = 'status message total exact') =>
    (await gateway.search(query, `results { ${fields} }`)).results[0];
  const records = async (query, fields) =>
    (await result(query, `records(first: 100) { nodes { ${fields} } }`)).records.nodes;
  const titles = async (query) => (await records(query, 'title')).map(({ title }) => title);
  return { ...gateway, result, records, titles };
}

/** A layer that gives the same features for any query. */
export async function startFixed(info, features, extra = {}) {
  const fields = fieldsOf({ OBJECTID: 'esriFieldTypeOID', Name: 'esriFieldTypeString', ...info.fields });
  const server = await startHttp((request, response) => {
    const { returnIdsOnly } = parametersOf(request);
    const found = returnIdsOnly
      ? { objectIds: features.map(({ attributes }) => attributes.OBJECTID) }
      : { features, ...extra };
    response.end(JSON.stringify(request.url.includes('/query') ? found : { ...info, fields }));
  });
  const lastSearch = () => server.requests.map(parametersOf).findLast(({ returnIdsOnly }) => returnIdsOnly);
  return { ...server, url: `${server.url}/rest/services/HER/MapServer/3`, lastSearch };
}
