// One loopback server that stands in for every national service. SQLite holds the rows of layers.ts and runs the
// conditions. It answers as ArcGIS does at a layer's real path, and as GeoServer does at /geoserver/ows.
import { once } from 'node:events';
import { createServer } from 'node:http';
import Database from 'libsql';
import { elementsOf, rawText, select, selectOne, textAt, textsAt } from '../../../core/xml/element.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';
import { NATIONAL_REGISTERS } from '../../../providers/registers/registers.ts';
import { LAYERS, positionOf } from './layers.ts';

const OUTLINE_VERTICES = 12;
const OTHER_WELSH_TYPES = 1496;

/**
 * @param options `ids` chooses the registers. `sizeOf` and `limitOf` are given a layer's real number of rows and page
 * limit. `alter` may change each row. `file` keeps the rows on disk.
 */
export async function startStandIns(options = {}) {
  const { ids = Object.keys(LAYERS), file = ':memory:' } = options;
  const database = new Database(file);
  database.exec('PRAGMA case_sensitive_like = 1; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF');
  const tables = ids.map((id) => fillTable(database, id, options));
  const traffic = Object.fromEntries(ids.map((id) => [id, { calls: 0, bytes: 0 }]));

  const server = createServer(async (request, response) => {
    const { pathname, search } = new URL(request.url, 'http://localhost');
    const body = Buffer.concat(await request.toArray().catch(() => []));
    const given = new URLSearchParams(`${search}&${body}`);
    const asked = Object.fromEntries([...given].map(([key, value]) => [key.toLowerCase(), value]));
    const isWfs = pathname === '/geoserver/ows';
    const table = tables.find(({ path, typeName }) =>
      isWfs
        ? typeName && typeName === (asked.typenames ?? asked.typename)
        : path === pathname.replace(/\/query$/, ''),
    );
    const reply = isWfs
      ? answerWfs(tables, table, asked)
      : JSON.stringify(answerArcgis(table, pathname, asked));
    if (table) {
      traffic[table.id].calls++;
      traffic[table.id].bytes += reply.length;
    }
    response.end(reply);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');

  const origin = `http://127.0.0.1:${server.address().port}`;
  const urlOf = (id) => origin + new URL(NATIONAL_REGISTERS.find((each) => each.id === id).url).pathname;
  return {
    origin,
    traffic,
    sizes: Object.fromEntries(tables.map(({ id, count }) => [id, count])),
    /** A configuration's entries for them. */
    entries: (own = {}) => ids.map((id) => ({ register: id, url: urlOf(id), proxy: false, ...own })),
    async stop() {
      await new Promise((done) => server.close(done).closeAllConnections());
      database.close();
    },
  };
}

function fillTable(
  database,
  id,
  { sizeOf = (size) => size, limitOf = (limit) => limit, alter = (row) => row },
) {
  const layer = LAYERS[id];
  const rowAt = (n) => alter(layer.row(n, positionOf(layer, n)), n);
  const first = rowAt(0);
  const names = Object.keys(first);
  const dates = names.filter((name) => first[name] instanceof Date);
  const count = sizeOf(layer.size);
  database.exec(`CREATE TABLE "${id}" (_n INTEGER PRIMARY KEY, _x, _y, ${names.join()}); BEGIN`);
  const insert = database.prepare(`INSERT INTO "${id}" VALUES (?, ?, ?, ${names.map(() => '?').join()})`);
  for (let n = 0; n < count; n++) {
    const cells = Object.values(rowAt(n)).map((cell) => (cell instanceof Date ? cell.getTime() : cell));
    insert.run([n, ...positionOf(layer, n), ...cells]);
  }
  database.exec(`CREATE INDEX "${id} key" ON "${id}" (${names[0]}); COMMIT`);
  const query = (what, where, rest = '') =>
    database.prepare(`SELECT ${what} FROM "${id}" WHERE ${where} ${rest}`);
  return {
    ...layer,
    ...{ id, count, first, names, dates, limit: limitOf(layer.limit) },
    total: (where) => query('count(*) AS total', where).get().total,
    keys: (where) => query(names[0], where).pluck().all(),
    rows: (where, offset, most, order = '_n') =>
      query('*', where, `ORDER BY ${order} LIMIT ${Number(most)} OFFSET ${Number(offset)}`).all(),
  };
}

const radiusAt = (x) => (Math.abs(x) > 180 ? 40 : 0.0004);

/** Clockwise, as ArcGIS has its outer rings. */
function ringAround(x, y) {
  return Array.from({ length: OUTLINE_VERTICES + 1 }, (_, step) => {
    const turn = (-2 * Math.PI * (step % OUTLINE_VERTICES)) / OUTLINE_VERTICES;
    return [x + radiusAt(x) * Math.cos(turn), y + radiusAt(x) * Math.sin(turn)];
  });
}

function inBox({ shape }, corners) {
  const [minX, minY, maxX, maxY] = corners.map(Number);
  const reach = shape === 'outline' ? radiusAt(maxX) : 0;
  return `_x BETWEEN ${minX - reach} AND ${maxX + reach} AND _y BETWEEN ${minY - reach} AND ${maxY + reach}`;
}

const refusal = (code, message) => ({ error: { code, message, details: [] } });

function answerArcgis(table, pathname, asked) {
  if (!table) return refusal(400, 'Invalid URL');
  if (!pathname.endsWith('/query')) return describeLayer(table);
  if (table.pages === false && (asked.resultoffset ?? asked.resultrecordcount) !== undefined)
    return refusal(400, 'Pagination is not supported.');

  const [key] = table.names;
  const where = [
    asked.where.replace(/TIMESTAMP '(\S+) ([^']+)'/g, (_, day, time) => Date.parse(`${day}T${time}Z`)),
    asked.objectids && `${key} IN (${asked.objectids})`,
    asked.geometry && inBox(table, asked.geometry.split(',')),
  ].flatMap((part) => (part ? `(${part})` : [])).join(' AND '); // prettier-ignore
  if (asked.returncountonly) return { count: table.total(where) };
  // The real lists of ids are not sorted.
  if (asked.returnidsonly) return { objectIdFieldName: key, objectIds: table.keys(where).reverse() };

  const most = Math.min(table.limit, Number(asked.resultrecordcount ?? Infinity));
  const rows = table.rows(where, asked.resultoffset ?? 0, most + 1);
  const features = rows.slice(0, most).map(({ _x: x, _y: y, ...attributes }) => {
    delete attributes._n;
    if (asked.returngeometry === 'false') return { attributes };
    if (table.shape === 'outline') return { attributes, geometry: { rings: [ringAround(x, y)] } };
    return { attributes, geometry: table.shape === 'point' ? { x, y } : { points: [[x, y]] } };
  });
  // A layer that is on neither national grid is held here in degrees, which is how it is asked for.
  const spatialReference = table.extent ? { wkid: 4326 } : { wkid: table.wkid, latestWkid: table.latestWkid };
  return { spatialReference, features, exceededTransferLimit: rows.length > most };
}

function describeLayer({ id, first, names, dates, shape, limit, pages = true, wkid, latestWkid, extent }) {
  const typeOf = (name) =>
    dates.includes(name) ? 'Date' : typeof first[name] === 'string' ? 'String' : 'Double';
  const [xmin, ymin, xmax, ymax] = extent ?? [0, 0, 700_000, 1_250_000];
  return {
    name: id,
    geometryType: {
      point: 'esriGeometryPoint',
      multipoint: 'esriGeometryMultipoint',
      outline: 'esriGeometryPolygon',
    }[shape],
    fields: names.map((name, index) => ({
      name,
      type: `esriFieldType${index === 0 ? 'OID' : typeOf(name)}`,
    })),
    maxRecordCount: limit,
    extent: { xmin, ymin, xmax, ymax, spatialReference: { wkid, latestWkid } },
    advancedQueryCapabilities: { supportsPagination: pages, supportsOrderBy: pages },
  };
}

function answerWfs(tables, table, asked) {
  if (asked.request === 'GetCapabilities') return wfsCapabilities(tables);
  if (!table)
    return '<ExceptionReport><Exception><ExceptionText>Unknown type</ExceptionText></Exception></ExceptionReport>';
  if (asked.request === 'DescribeFeatureType') return wfsSchema(table);

  const [filter] = asked.filter ? select(parseXml(asked.filter), '*') : [];
  const where = [
    filter && asSql(table, filter),
    asked.bbox && inBox(table, asked.bbox.split(',')),
    asked.resourceid && `_n = ${Number(asked.resourceid.split('.').at(-1))}`,
  ].filter(Boolean).join(' AND ') || '1'; // prettier-ignore
  const numberMatched = table.total(where);
  if (asked.resulttype === 'hits')
    return `<FeatureCollection numberMatched="${numberMatched}" numberReturned="0"/>`;

  const order = asked.sortby?.replace(/ A(SC)?\b/g, '');
  const rows = table.rows(
    where,
    asked.startindex ?? 0,
    Math.min(table.limit, asked.count ?? Infinity),
    order,
  );
  const features = rows.map(({ _n, _x: x, _y: y, ...properties }) => {
    for (const name of table.dates)
      properties[name] = new Date(properties[name]).toISOString().replace('.000', '');
    const geometry =
      table.shape === 'outline'
        ? { type: 'MultiPolygon', coordinates: [[ringAround(x, y)]] }
        : { type: 'Point', coordinates: [x, y] };
    return {
      type: 'Feature',
      id: `${table.typeName.split(':')[1]}.${_n}`,
      geometry,
      geometry_name: 'geom',
      properties,
    };
  });
  return JSON.stringify({
    ...{ type: 'FeatureCollection', features, numberMatched, numberReturned: features.length },
    // GeoServer gives a next link even on the last page.
    links: [{ rel: 'next', href: '/geoserver/next' }],
    crs: { type: 'name', properties: { name: 'urn:ogc:def:crs:EPSG::27700' } },
  });
}

function wfsCapabilities(tables) {
  const others = Array.from({ length: OTHER_WELSH_TYPES }, (_, n) => `geonode:layer_${n}`);
  const types = [...others, ...tables.flatMap(({ typeName }) => typeName ?? [])].map(
    (name) =>
      `<FeatureType><Name>${name}</Name><DefaultCRS>urn:ogc:def:crs:EPSG::27700</DefaultCRS></FeatureType>`,
  );
  return `<WFS_Capabilities version="2.0.0"><OperationsMetadata><Operation name="GetFeature">
    <Parameter name="outputFormat"><Value>application/json</Value></Parameter>
    </Operation></OperationsMetadata><FeatureTypeList>${types.join('')}</FeatureTypeList></WFS_Capabilities>`;
}

function wfsSchema({ typeName, names, dates, first }) {
  const local = typeName.split(':')[1];
  const typeOf = (name) =>
    dates.includes(name) ? 'dateTime' : typeof first[name] === 'string' ? 'string' : 'int';
  const elements = names.map((name) => `<element name="${name}" type="xsd:${typeOf(name)}"/>`);
  return `<schema><complexType name="${local}Type"><complexContent><extension><sequence>
    <element name="geom" type="gml:GeometryPropertyType"/>${elements.join('')}
    </sequence></extension></complexContent></complexType><element name="${local}" type="${typeName}Type"/></schema>`;
}

const COMPARISONS = { propertyisequalto: '=', propertyislessthan: '<', propertyisgreaterthanorequalto: '>=' };

function asSql(table, operator) {
  const parts = () => elementsOf(operator).map((part) => asSql(table, part));
  if (operator.name === 'and' || operator.name === 'or') return `(${parts().join(` ${operator.name} `)})`;
  if (operator.name === 'not') return `(NOT ${parts()[0]})`;
  if (operator.name === 'bbox') return inBox(table, textsAt(operator, 'Envelope/*').join(' ').split(' '));
  const column = textAt(operator, '*').replace(/.*:/, '');
  if (operator.name === 'propertyisnull') return `${column} IS NULL`;
  const literal = rawText(selectOne(operator, 'Literal'));
  const quoted = `'${literal.replaceAll("'", "''")}'`;
  if (operator.name === 'propertyislike') return `UPPER(${column}) LIKE UPPER(${quoted})`;
  const isText = typeof table.first[column] === 'string';
  const value = table.dates.includes(column) ? Date.parse(literal) : isText ? quoted : Number(literal);
  return `${column} ${COMPARISONS[operator.name]} ${value}`;
}
