import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { onTestFinished } from 'vitest';

export const heading = (page) => page.getByRole('heading', { level: 1 }).innerText();
export const titles = (page) => page.locator('.record-row:visible h3').allInnerTexts();
export const query = (page) => decodeURIComponent(new URL(page.url()).search);
export const button = (page, name) => page.getByRole('button', { name, exact: true });
export const link = (page, name) => page.getByRole('link', { name, exact: true });
export const bigMap = (page) => page.getByRole('application');
export const mapped = (page) => page.locator('.legend-figures').innerText();

/** Each term of a record's facts, with its value. */
export const facts = (page) =>
  page
    .locator('.particulars .facts div')
    .evaluateAll((rows) =>
      Object.fromEntries(rows.map((row) => [...row.children].map((cell) => cell.textContent))),
    );

/** The parameters of each picture of the results that the page has been sent. Call it before the page loads. */
export function watchPictures(page) {
  const pictures = [];
  page.on('response', (response) => {
    const { pathname, searchParams } = new URL(response.url());
    if (
      response.ok() &&
      searchParams.get('REQUEST') === 'GetMap' &&
      searchParams.get('LAYERS') === 'results'
    ) {
      pictures.push({ pathname, ...Object.fromEntries(searchParams) });
    }
  });
  return pictures;
}

/** Where a point of the grid lies on the large map, going by the picture that fills it. */
export function pixelOf({ BBOX, WIDTH }, easting, northing) {
  const [minX, , maxX, maxY] = BBOX.split(',').map(Number);
  const resolution = (maxX - minX) / Number(WIDTH);
  return { x: (easting - minX) / resolution, y: (maxY - northing) / resolution };
}

/** A server on loopback, which stops when the test ends. Gives its origin. */
export async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

export function forward(incoming, outgoing, url) {
  const upstream = request(url, { method: incoming.method, headers: incoming.headers }, (reply) =>
    reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers)),
  );
  upstream.on('error', () => outgoing.destroy());
  outgoing.on('close', () => upstream.destroy());
  incoming.pipe(upstream);
}
