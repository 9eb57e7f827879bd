import { readFileSync } from 'node:fs';
import koop from '@koopjs/featureserver';
import { reference } from '../../../support/needs.ts';
import { startHttp } from '../../../support/processes.ts';

const quiet = () => undefined;
koop.setLogger({ logger: { debug: quiet, info: quiet, warn: quiet, error: quiet, silly: quiet } });

const LAYER = '/arcgis/rest/services/Heritage/FeatureServer/0';

export const parametersOf = ({ url, body }) => ({
  ...Object.fromEntries(new URL(url, 'http://localhost').searchParams),
  ...Object.fromEntries(new URLSearchParams(body.toString())),
});

/**
 * Koop's FeatureServer over some GeoJSON features. `alter(reply, parameters, request)` may return another reply,
 * to stand in for what ArcGIS does and Koop does not.
 */
export async function startKoop(features, { crs, ...metadata } = {}, alter = () => undefined) {
  const data = {
    type: 'FeatureCollection',
    features,
    crs,
    metadata: { name: 'Sites', idField: 'OBJECTID', ...metadata },
  };
  const server = await startHttp((request, response) => {
    const query = parametersOf(request);
    const json = (reply) => response.end(JSON.stringify(alter(reply, query, request) ?? reply));
    const { pathname } = new URL(request.url, 'http://localhost');
    const route = {
      [LAYER]: koop.layerInfo,
      [`${LAYER}/query`]: koop.query,
      [LAYER.slice(0, -2)]: koop.serverInfo,
    }[pathname];
    try {
      if (!route) throw new Error('Invalid URL');
      route(
        { query, params: { layer: '0' } },
        { status: () => ({ json }) },
        { ...data, metadata: { ...data.metadata } },
      );
    } catch (error) {
      json({ error: { code: 400, message: error.message, details: [] } });
    }
  });
  const queries = () => server.requests.filter(({ url }) => url.includes('/query')).map(parametersOf);
  return { ...server, origin: server.url, url: server.url + LAYER, queries };
}

export const fieldsOf = (types) =>
  Object.entries(types).map(([name, type]) => ({ name, ...(type.type ? type : { type }) }));

/** The listed buildings, with the fields of Historic England's own service. */
export function startListedBuildings({ isoDates = true, alter, ...metadata } = {}) {
  const { features } = JSON.parse(readFileSync(reference('data/records/he_listed_buildings.json'), 'utf8'));
  // Koop can compare a date only if it is given it as text. It sends epoch milliseconds either way.
  for (const { properties } of isoDates ? features : [])
    properties.ListDate = new Date(properties.ListDate).toISOString();
  const fields = fieldsOf({
    OBJECTID: 'Integer',
    ListEntry: 'Integer',
    Name: 'String',
    Grade: 'String',
    ListDate: 'Date',
    AmendDate: 'Date',
    CaptureScale: 'String',
    hyperlink: 'String',
    NGR: 'String',
    Easting: 'Double',
    Northing: 'Double',
  });
  return startKoop(features, { name: 'Listed buildings', fields, ...metadata }, alter);
}

/** An `alter` that makes the layer like one whose server takes no offsets. */
export const withoutOffsets = (reply) => ({ ...reply, advancedQueryCapabilities: undefined });
