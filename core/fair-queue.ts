// A fixed number of places for costly work, shared so that no one client can keep the others out.

/** Whom a piece of work is for. */
export interface Asker {
  /** The same for all of one visitor's requests. */
  readonly client: string;
  /** Aborts when the work is not wanted any more. */
  readonly signal: AbortSignal;
}

export interface QueueLimits {
  readonly places: number;
  readonly placesPerClient: number;
  /** How many jobs may wait, and the error for one more. By default any number may. */
  readonly waiting?: { readonly inAll: number; readonly perClient: number; readonly refusal: () => Error };
}

/** Gives a place back. Calling it again does nothing. */
export type Leave = () => void;

/** A free place goes to the waiting client that holds the fewest. Equals take turns. */
export class FairQueue {
  readonly #limits: QueueLimits;
  readonly #heldBy = new Map<string, number>();
  readonly #waitingBy = new Map<string, Set<() => void>>();
  #held = 0;
  #waiting = 0;

  constructor(limits: QueueLimits) {
    this.#limits = limits;
  }

  /** Takes a place if the client may have one now. */
  tryEnter(client: string): Leave | undefined {
    return this.#hasRoomFor(client) ? this.#take(client) : undefined;
  }

  /** Waits for a place. Rejects if too many are waiting, or if the signal aborts first. */
  async enter({ client, signal }: Asker): Promise<Leave> {
    signal.throwIfAborted();
    if (this.#hasRoomFor(client)) return this.#take(client);
    const own = this.#waitingBy.get(client) ?? new Set();
    const { waiting } = this.#limits;
    if (waiting && (own.size >= waiting.perClient || this.#waiting >= waiting.inAll)) throw waiting.refusal();

    return new Promise((resolve, reject) => {
      const stopWaiting = (): void => {
        signal.removeEventListener('abort', giveUp);
        this.#waiting--;
        own.delete(admit);
        if (own.size === 0) this.#waitingBy.delete(client);
      };
      const admit = (): void => {
        stopWaiting();
        resolve(this.#take(client));
      };
      const giveUp = (): void => {
        stopWaiting();
        reject(new Error('The work was abandoned while it waited.', { cause: signal.reason }));
      };
      this.#waiting++;
      this.#waitingBy.set(client, own.add(admit));
      signal.addEventListener('abort', giveUp);
    });
  }

  /** Holds a place for as long as some work takes. */
  async run<T>(asker: Asker, work: () => Promise<T>): Promise<T> {
    const leave = await this.enter(asker);
    try {
      asker.signal.throwIfAborted();
      return await work();
    } finally {
      leave();
    }
  }

  #placesOf(client: string): number {
    return this.#heldBy.get(client) ?? 0;
  }

  #hasRoomFor(client: string): boolean {
    return this.#held < this.#limits.places && this.#placesOf(client) < this.#limits.placesPerClient;
  }

  #take(client: string): Leave {
    this.#count(client, 1);
    let hasLeft = false;
    return () => {
      if (hasLeft) return;
      hasLeft = true;
      this.#count(client, -1);
      this.#sendToBack(client);
      this.#admitNext();
    };
  }

  #count(client: string, change: number): void {
    this.#held += change;
    const places = this.#placesOf(client) + change;
    if (places > 0) this.#heldBy.set(client, places);
    else this.#heldBy.delete(client);
  }

  #sendToBack(client: string): void {
    const own = this.#waitingBy.get(client);
    this.#waitingBy.delete(client);
    if (own) this.#waitingBy.set(client, own);
  }

  #admitNext(): void {
    const eligible = [...this.#waitingBy].filter(([client]) => this.#hasRoomFor(client));
    const [next] = eligible.sort(([a], [b]) => this.#placesOf(a) - this.#placesOf(b));
    const [admit] = next?.[1] ?? [];
    admit?.();
  }
}
