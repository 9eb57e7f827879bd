import type { XmlElement } from '../../../../core/xml/element.ts';
import { documentText } from '../connection.ts';
import type { Results } from '../messages/read-results.ts';
import type { ResultsMeta } from '../messages/write-results.ts';
import { transform } from './transform.ts';

export interface StylesheetOptions {
  fetch(signal: AbortSignal): Promise<string>;
  /** What relative links in the output are relative to. Without it they are removed. */
  readonly baseUrl: string | undefined;
  readonly timeoutMs: number;
}

/** One provider's XSLT, kept until a results document names another version. */
export class Stylesheet {
  readonly #options: StylesheetOptions;
  #held: { readonly version: string | undefined; readonly text: string } | undefined;
  #lastRendering: Promise<unknown> = Promise.resolve();

  constructor(options: StylesheetOptions) {
    this.#options = options;
  }

  /**
   * Sanitised HTML, or undefined when the provider has no stylesheet. Renderings take turns, so that one fetch
   * serves them all and a runaway stylesheet cannot occupy every worker.
   */
  render(
    results: Results,
    view: ResultsMeta['stylesheet'],
    signal: AbortSignal,
  ): Promise<string | undefined> {
    const rendering = this.#lastRendering.then(async () => {
      signal.throwIfAborted();
      const stylesheet = await this.#textFor(results.version, signal);
      if (stylesheet.trim() === '') return undefined;
      const { baseUrl, timeoutMs } = this.#options;
      const document = await documentText(inView(results.root, view), signal);
      return transform({ stylesheet, document, baseUrl }, timeoutMs, signal);
    });
    this.#lastRendering = rendering.catch(() => undefined);
    return rendering;
  }

  async #textFor(version: string | undefined, signal: AbortSignal): Promise<string> {
    if (!this.#held || (version !== undefined && version !== this.#held.version)) {
      this.#held = { version, text: await this.#options.fetch(signal) };
    }
    return this.#held.text;
  }
}

/** A stylesheet picks its view by `Meta/Stylesheet`, which providers set by the method called, not the view wanted. */
function inView(root: XmlElement, view: string): XmlElement {
  const replacing = (
    parent: XmlElement,
    name: string,
    replace: (child: XmlElement) => XmlElement,
  ): XmlElement => ({
    ...parent,
    children: parent.children.map((node) =>
      typeof node !== 'string' && node.name === name ? replace(node) : node,
    ),
  });
  // A provider may give the three views names of its own (section 6.4), and those must stand.
  return replacing(root, 'meta', (meta) =>
    replacing(meta, 'stylesheet', (name) =>
      name.children[0] === 'Application' ? { ...name, children: [view] } : name,
    ),
  );
}
