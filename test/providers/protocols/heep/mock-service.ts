// A HEEP service written from the capabilities chapter. It shares no code with the toolkit's. Its data is model-written.
import { gzipSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { startHttp } from '../../../support/processes.ts';

export const monument = (id, name, [x, y] = [412_200, 142_200]) => `<monument>
  <appellation><name>${name}</name><identifier type="PRN">${id}</identifier></appellation>
  <characters><character><spatial><geometry><spatialappellation>
    <quickpoint><srs>EPSG:27700</srs><x>${x}</x><y>${y}</y></quickpoint>
  </spatialappellation></geometry></spatial></character></characters></monument>`;

export const SPATIAL = `<spatial queryable="1">
  <boundingBox srs="none" units="feet" minx="0" miny="0" maxx="9" maxy="9"/>
  <boundingBox srs="EPSG:4326" units="loglat" minx="-2.4" miny="50.9" maxx="-1.4" maxy="51.7"/>
  <boundingBox srs="EPSG:27700" units="meters" minx="370000" miny="110000" maxx="440000" maxy="200000"/>
  <entity><type>point</type><accuracy units="km">0.1</accuracy></entity></spatial>`;

function capabilities(url, options, session) {
  const {
    datasets,
    spatial = SPATIAL,
    maxLimit = 2,
    auth = 0,
    host = url,
    format = '',
    charset = 'UTF-8',
  } = options;
  const operation = (name, guarded) =>
    name === options.lacks
      ? ''
      : `<${name} auth="${guarded}"><format>text/xml</format>${format}<Charset>${charset}</Charset>
        <DCPType><HTTP><post xlink:href="${host}/${name}"/></HTTP></DCPType></${name}>`;
  const dataset = (title) => `<dataset><title>${title}</title><abstract>All the ${title}.</abstract>
    <accessConstraints><statement>Not for planning.</statement></accessConstraints>
    <weblink><onlineResource xlink:href="https://her.example/${title}"/></weblink>
    <logo><format>image/png</format><onlineResource xlink:href="https://her.example/logo.png"/></logo>${options.spatials?.[title] ?? spatial}</dataset>`;
  return `<!DOCTYPE FISHXML_Capabilities SYSTEM "${url}/capabilities.dtd">
  <FISHXML_Capabilities version="0.0.12" xmlns:xlink="http://www.w3.org/1999/xlink">
    <service>${session ? `<sessionID>${session}</sessionID>` : ''}<name>FISH:HEEP</name><title>County HEEP</title>
      <abstract>The county record.</abstract><fees>None</fees>
      <accessConstraints><statement>Research only.</statement><maxLimit>${maxLimit}</maxLimit></accessConstraints>
      <onlineResource xlink:href="https://her.example/"/>
      <contactInformation>
        <contactPersonPrimary><contactPerson>Records officer</contactPerson><contactOrganization>County HER</contactOrganization></contactPersonPrimary>
        <contactAddress><addressType>postal</addressType><address>County Hall</address><postCode>ZZ1 1ZZ</postCode></contactAddress>
        <contactFacsimileTelephone>01632 960001</contactFacsimileTelephone><contactVoiceTelephone>01632 960000</contactVoiceTelephone>
        <contactElectronicMailAddress>her@her.example</contactElectronicMailAddress>
      </contactInformation>
      <defaults><object name="/monuments/monument/appellation"/>
        <sort><object name="/monuments/monument/appellation/name" sorttype="desc"/></sort></defaults></service>
    <availableData>${Object.keys(datasets).map(dataset).join('')}</availableData>
    <capability><request>${operation('getCap', options.guardsCap ? 1 : 0)}${operation('getQuerySummary', auth)}${operation('getData', auth)}</request></capability>
  </FISHXML_Capabilities>`;
}

/** `datasets` are lists of monuments by title. `answer(type, body)` may reply in the service's place. */
export async function startService(options) {
  const state = { session: undefined, signIns: 0 };
  const reply = (body) => {
    const part = (name) => new RegExp(`<${name}>(.*?)</${name}>`).exec(body)?.[1];
    const type = part('type') ?? 'GetCap';
    const signedIn = part('password') === 'secret';
    const own = options.answer?.(type, body);
    if (own !== undefined) return own;
    if (type === 'GetCap') {
      if (!signedIn && (options.guardsCap || part('auth')))
        return `<exception>Bad login ${part('password') ?? ''}</exception>`;
      if (signedIn) state.session = `id-${++state.signIns}`;
      return capabilities(http.url, options, signedIn && state.session);
    }
    if (options.auth && !signedIn && part('sessionID') !== state.session)
      return '<exception>Session expired</exception>';
    const wanted = [...body.matchAll(/<operation>(?:contains|equals)<\/operation><parameter>(.*?)</g)];
    const found = options.datasets[part('dataset')].filter((record) =>
      wanted.every(([, text]) => record.toLowerCase().includes(text.toLowerCase())),
    );
    if (type === 'GetQuerySummary') return `<summary><count>${found.length}</count></summary>`;
    const start = part('start') - 1;
    return `<monuments>${found.slice(start, start + Math.min(part('limit'), options.maxLimit ?? 2)).join('')}</monuments>`;
  };
  const http = await startHttp((request, response) => {
    const body = request.body.toString();
    const bytes = (body.includes('<charset>ISO-8859-2') ? options.encode : Buffer.from)(reply(body));
    const gzip = request.headers.accept?.includes('binary/gzip');
    response.setHeader('content-type', gzip ? 'binary/gzip' : 'text/xml').end(gzip ? gzipSync(bytes) : bytes);
  });
  onTestFinished(http.stop);
  const sent = (type) =>
    http.requests.map(({ body }) => body.toString()).filter((body) => body.includes(`>${type}<`));
  return { ...http, state, sent };
}

export const capabilitiesDocument = () => capabilities('http://127.0.0.1', { datasets: { Sites: [] } });
