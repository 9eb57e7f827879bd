import { Socket } from 'node:net';
import { expect, it } from 'vitest';
import { UnreadReplies } from '../../../toolkit/serve/unread-replies.ts';

it('cuts off only the clients that have left their replies longest', () => {
  const unread = new UnreadReplies(100);
  const sockets = [new Socket(), new Socket(), new Socket(), new Socket()];
  unread.add(sockets[0], 50)();
  for (const socket of sockets.slice(1)) unread.add(socket, 50);
  expect(sockets.map(({ destroyed }) => destroyed)).toEqual([false, true, false, false]);
});
