import type { Server, Socket } from 'node:net';

const MAX_CONNECTIONS = 1000;

/**
 * Keeps a server's connections to a number. Refusing new ones would let one client shut out all the others, so room is
 * made by closing the oldest connection of the address that has most.
 */
export function limitConnections(server: Server, most = MAX_CONNECTIONS): void {
  /** The address of each connection, oldest first. */
  const open = new Map<Socket, string | undefined>();
  server.on('connection', (socket) => {
    open.set(socket, socket.remoteAddress);
    socket.once('close', () => open.delete(socket));
    const surplus = open.size > most ? oldestOfGreediest(open) : undefined;
    if (!surplus) return;
    open.delete(surplus);
    surplus.destroy();
  });
}

function oldestOfGreediest(open: ReadonlyMap<Socket, string | undefined>): Socket | undefined {
  const counts = new Map<string | undefined, number>();
  for (const address of open.values()) counts.set(address, (counts.get(address) ?? 0) + 1);
  const highest = Math.max(...counts.values());
  for (const [socket, address] of open) if (counts.get(address) === highest) return socket;
  return undefined;
}
