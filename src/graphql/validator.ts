// Validation compares every field with every other of the same name, and cannot pause. So only a short
// document is validated on the event loop, and any other on a worker thread.
import { validate, type DocumentNode, type GraphQLFormattedError, type GraphQLSchema } from 'graphql';
import type { Piscina } from 'piscina';
import { FairQueue } from '../../core/fair-queue.ts';
import { siblingModule } from '../../core/sibling-module.ts';
import { comparedLength, countWords } from './check-request.ts';
import type { OperationPace } from './operation-pace.ts';

/** The worst document within these takes a few tens of milliseconds. */
const SHORT = { length: 8000, words: 300, comparedLength: 40_000 };
const IDLE_MS = 60_000;

type Faults = readonly GraphQLFormattedError[];

export class Validator {
  readonly #schema: GraphQLSchema;
  readonly #valid = new WeakSet<DocumentNode>();
  readonly #queue = new FairQueue({ places: 1, placesPerClient: 1 });
  #worker: Promise<Piscina<string, Faults>> | undefined;

  constructor(schema: GraphQLSchema) {
    this.#schema = schema;
  }

  /** What is wrong with a document, which was parsed from `text`. A valid one is checked only once. */
  async faultsOf(document: DocumentNode, text: string, pace: OperationPace): Promise<Faults> {
    if (this.#valid.has(document)) return [];
    const faults = isShort(text)
      ? await pace.run(() => validate(this.#schema, document).map((error) => error.toJSON()))
      : await this.#queue.run(pace.asker, () => this.#inWorker(text));
    if (faults.length === 0) this.#valid.add(document);
    return faults;
  }

  async close(): Promise<void> {
    const worker = await this.#worker;
    await worker?.destroy();
  }

  async #inWorker(text: string): Promise<Faults> {
    this.#worker ??= startWorker();
    const worker = await this.#worker;
    return worker.run(text);
  }
}

function isShort(text: string): boolean {
  return (
    text.length <= SHORT.length &&
    countWords(text) <= SHORT.words &&
    comparedLength(text) <= SHORT.comparedLength
  );
}

async function startWorker(): Promise<Piscina<string, Faults>> {
  const { Piscina } = await import('piscina');
  return new Piscina({
    filename: siblingModule(import.meta.url, 'validation-worker').href,
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: IDLE_MS,
  });
}
