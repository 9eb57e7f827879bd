import { createClient } from 'graphql-sse';
import {
  FollowSearch,
  PollSearch,
  StartSearch,
  type Progress,
  type StartSearchVariables,
} from './generated.ts';
import { ApiError, asError, ENDPOINT, request, type Operation } from './request.ts';

export interface Observer {
  onProgress(progress: Progress): void;
  onError(error: Error): void;
}

const POLL_GAP_MS = 250;
/** The gateway sends its first event at once, so a longer silence means that a proxy is holding events back. */
const FIRST_EVENT_MS = 3000;

/** In a row. A gateway that loses every session at once must not be sent searches without end. */
const MOST_RENEWALS = 3;

const events = createClient({ url: ENDPOINT, retryAttempts: 0 });

/** One search, followed until every record is fetched. It outlives its session by quietly searching again. */
export class LiveSearch {
  readonly #variables: StartSearchVariables;
  readonly #observer: Observer;
  #current = new AbortController();
  #id: Promise<string>;
  #renewals = 0;

  constructor(variables: StartSearchVariables, observer: Observer) {
    this.#variables = variables;
    this.#observer = observer;
    this.#id = this.#start();
  }

  /** Runs a query on `session(id: $id)`, and gives the session. */
  async ask<Session, Variables>(
    operation: Operation<{ readonly session: Session | null }, Variables>,
    variablesFor: (id: string) => NoInfer<Variables>,
    signal?: AbortSignal,
  ): Promise<Session> {
    const attempt = async (id: Promise<string>): Promise<Session | null> =>
      (await request(operation, variablesFor(await id), signal)).session;
    const id = this.#id;
    const session = await attempt(id);
    if (session) {
      this.#renewals = 0;
      return session;
    }
    // Several parts of the page find out together; the first of them searches again.
    if (id === this.#id && ++this.#renewals <= MOST_RENEWALS) this.#id = this.#start();
    const renewed = await attempt(this.#id);
    if (renewed) return renewed;
    throw new ApiError('The service has lost this search. Try again.');
  }

  stop(): void {
    this.#current.abort();
  }

  #start(): Promise<string> {
    this.#current.abort();
    const { signal } = (this.#current = new AbortController());
    const started = request(StartSearch, this.#variables, signal).then(({ search }) => search);
    started
      .then((progress) => this.#follow(progress, signal))
      .catch((error: unknown) => {
        if (!signal.aborted) this.#observer.onError(asError(error));
      });
    const id = started.then((progress) => progress.id);
    // Its failure has just been reported, and nothing need be waiting for it.
    id.catch(() => undefined);
    return id;
  }

  async #follow(first: Progress, signal: AbortSignal): Promise<void> {
    let latest = first;
    const isOver = (): boolean => signal.aborted || latest.stage === 'FETCHED';
    const report = (progress: Progress): void => {
      if (!signal.aborted) this.#observer.onProgress((latest = progress));
    };
    report(first);
    if (!isOver()) await listen(first.id, report, signal);
    while (!isOver()) {
      report(await this.ask(PollSearch, (id) => ({ id }), signal));
      await new Promise((resolve) => setTimeout(resolve, POLL_GAP_MS));
    }
  }
}

/** Ends when the stream does, for whatever reason. Polling takes over from there, and reports any real fault. */
function listen(id: string, report: (progress: Progress) => void, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(silence);
      unsubscribe();
      resolve();
    };
    const silence = setTimeout(end, FIRST_EVENT_MS);
    const unsubscribe = events.subscribe<FollowSearch>(
      { query: FollowSearch.text, variables: { id } },
      {
        next({ data }) {
          clearTimeout(silence);
          if (data) report(data.searchProgress);
        },
        error: end,
        complete: end,
      },
    );
    signal.addEventListener('abort', end);
  });
}
