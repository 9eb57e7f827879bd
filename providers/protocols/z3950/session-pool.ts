import { BerError } from './ber/element.ts';
import { HungUp } from './connection.ts';
import { Session } from './session.ts';
import type { Z3950Settings } from './settings.ts';

/** Targets often allow few sessions, so one that is not being used is soon given back. */
const IDLE_MS = 60_000;

/** One target's sessions. The gateway limits how many are in use at once. */
export class SessionPool {
  readonly #settings: Z3950Settings;
  /** Longest idle first, each with the timer that will close it. */
  readonly #idle = new Map<Session, NodeJS.Timeout>();
  #isClosed = false;

  constructor(settings: Z3950Settings) {
    this.#settings = settings;
  }

  /**
   * Lends a session, for choice the one that holds the results of the search with this key.
   * Every request only reads, so work that meets a session the target has dropped is done again on a new one.
   */
  async use<T>(
    key: string | undefined,
    signal: AbortSignal,
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    const pooled = this.#take(key);
    if (pooled) {
      try {
        return await this.#lend(pooled, work);
      } catch (error) {
        if (!(error instanceof HungUp)) throw error;
      }
    }
    return this.#lend(await Session.open(this.#settings, signal), work);
  }

  close(): void {
    this.#isClosed = true;
    this.closeIdle();
  }

  /** Ends the sessions that are not in use, so that the next work begins a new one. */
  closeIdle(): void {
    for (const session of this.#idle.keys()) this.#remove(session).close();
  }

  #take(key: string | undefined): Session | undefined {
    const open = [...this.#idle.keys()].filter((session) => session.isOpen);
    const session = open.find(({ held }) => held?.key === key) ?? open[0];
    return session && this.#remove(session);
  }

  async #lend<T>(session: Session, work: (session: Session) => Promise<T>): Promise<T> {
    try {
      return await work(session);
    } catch (error) {
      if (error instanceof BerError) session.close();
      throw error;
    } finally {
      if (this.#isClosed || !session.isOpen) session.close();
      else this.#idle.set(session, setTimeout(() => this.#remove(session).close(), IDLE_MS).unref());
    }
  }

  #remove(session: Session): Session {
    clearTimeout(this.#idle.get(session));
    this.#idle.delete(session);
    return session;
  }
}
