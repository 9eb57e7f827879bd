import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { limitConnections } from '../../../toolkit/serve/limit-connections.ts';

it('makes room for a newcomer at the cost of the address that has most', async () => {
  const server = createServer();
  limitConnections(server, 3);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());

  const accepted = [];
  for (const localAddress of ['127.0.0.1', '127.0.0.2', '127.0.0.2', '127.0.0.3']) {
    const client = connect({ host: '127.0.0.1', port: server.address().port, localAddress });
    onTestFinished(() => void client.destroy());
    accepted.push(...(await once(server, 'connection')));
  }
  expect(accepted.map(({ destroyed }) => destroyed)).toEqual([false, true, false, false]);
});
