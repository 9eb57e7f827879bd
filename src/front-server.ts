// The server that holds the port while generations come and go. It hands each request to the app that is current when
// the request arrives, so a kept-alive connection moves to a new configuration without being closed.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import Fastify, { type FastifyInstance } from 'fastify';

export class FrontServer {
  /** It has no routes. It is there to listen and to close as any other gateway does. */
  readonly listener: FastifyInstance;
  /** The replies that each connection still awaits, and the app that is making each. */
  readonly #underWay = new Map<Socket, Map<ServerResponse, FastifyInstance>>();

  /** The apps that `currentApp` gives must be ready. The first one's time limits hold for every connection. */
  constructor(currentApp: () => FastifyInstance) {
    const { requestTimeout, keepAliveTimeout, timeout: connectionTimeout } = currentApp().server;
    this.listener = Fastify({
      requestTimeout,
      keepAliveTimeout,
      connectionTimeout,
      return503OnClosing: false,
    });
    this.listener.addHook('onRequest', (request, reply, done) => {
      void reply.hijack();
      this.#handOver(request.raw, reply.raw, currentApp());
      done();
    });
  }

  /** The connections on which an app has a request under way. */
  connectionsTo(app: FastifyInstance): Socket[] {
    const busy = [...this.#underWay].filter(([, replies]) => [...replies.values()].includes(app));
    return busy.map(([socket]) => socket);
  }

  #handOver(request: IncomingMessage, response: ServerResponse, app: FastifyInstance): void {
    const replies = this.#underWay.get(request.socket) ?? this.#follow(request.socket);
    replies.set(response, app);
    response.on('close', () => replies.delete(response));
    app.routing(request, response);
  }

  /** Replies are kept by connection, because one that is queued behind another is never told that its client has gone. */
  #follow(socket: Socket): Map<ServerResponse, FastifyInstance> {
    const replies = new Map<ServerResponse, FastifyInstance>();
    this.#underWay.set(socket, replies);
    socket.once('close', () => this.#underWay.delete(socket));
    return replies;
  }
}
