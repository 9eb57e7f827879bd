// libxslt-wasm does not load on Node 20 as shipped, and sets no useful limits. Everything that leans on its
// internals is in this file. It patches WebAssembly itself, so it must run in a worker thread of its own.
import fs from 'node:fs';
import { repairXml } from '../../../../core/xml/parse-xml.ts';

const PAGE_BYTES = 65_536;
const MEMORY_BYTES = 128 * 2 ** 20;
/** With the stack as shipped, recursion 600 deep overwrites the heap and hangs. */
const STACK_BYTES = 8 * 2 ** 20;

const MSXSL = 'urn:schemas-microsoft-com:xslt';
const EXSLT_COMMON = 'http://exslt.org/common';

interface Exports {
  malloc(bytes: number): number;
  emscripten_stack_set_limits(top: number, bottom: number): void;
  _emscripten_stack_restore(top: number): void;
}

declare const WebAssembly: {
  Memory: new (limits: { maximum: number }) => object;
  instantiate: (bytes: unknown, imports: unknown) => Promise<{ instance: { exports: Exports } }>;
  Suspending: unknown;
  promising: unknown;
};

/** Gives a function that applies an XSLT 1.0 stylesheet to a document, with no access to files or the network. */
export async function loadLibxslt(): Promise<(stylesheet: string, document: string) => Promise<string>> {
  const instances = confineWebAssembly();
  const { XmlDocument, XsltStylesheet } = await import('libxslt-wasm');
  (await import('libxslt-wasm/exslt')).registerAll();
  instances.forEach(enlargeStack);
  const complaints = captureComplaints();

  // The text is already decoded, whatever its declaration says. Entities such as a stylesheet's own &nbsp; are kept.
  const parse = (text: string): ReturnType<typeof XmlDocument.from> =>
    XmlDocument.from(Buffer.from(repairXml(text).replace(/^<\?xml\s[^>]*>/, '')), {
      encoding: 'UTF-8',
      options: { noEnt: true, noCData: true, noXxe: true, noNet: true },
    });

  return async (stylesheetText, documentText) => {
    complaints.length = 0;
    try {
      const stylesheet = await XsltStylesheet.fromXmlDocument(
        await parse(withoutMicrosoftExtensions(stylesheetText)),
      );
      const document = await parse(documentText);
      const result = await stylesheet.apply(document);
      const output = stylesheet.applyToString(result);
      for (const held of [result, document, stylesheet]) held.delete();
      return output;
    } catch (cause) {
      throw new Error(`XSLT failed. ${complaints.join(' ')}`, { cause });
    }
  };
}

/** The list is filled with the exports of each module that is instantiated from now on. */
function confineWebAssembly(): Exports[] {
  const { Memory, instantiate } = WebAssembly;
  const instances: Exports[] = [];
  // Node 20 cannot suspend WebAssembly. The only import that suspends is the URL loader, so this is also the
  // lock on the network.
  WebAssembly.Suspending = function () {
    return () => {
      throw new Error('A stylesheet may not load other documents.');
    };
  };
  WebAssembly.promising = (exported: unknown) => exported;
  WebAssembly.Memory = class extends Memory {
    constructor(limits: { maximum: number }) {
      super({ ...limits, maximum: MEMORY_BYTES / PAGE_BYTES });
    }
  };
  WebAssembly.instantiate = async (bytes, imports) => {
    const made = await instantiate(bytes, imports);
    if ('emscripten_stack_set_limits' in made.instance.exports) instances.push(made.instance.exports);
    return made;
  };
  return instances;
}

/** libxslt writes its errors and each `xsl:message` straight to standard error, where a provider could fill the log. */
function captureComplaints(): string[] {
  const complaints: string[] = [];
  const writeSync = (_descriptor: number, line: string): number => {
    if (complaints.length < 10) complaints.push(line.slice(0, 200).trim());
    return line.length;
  };
  Object.assign(fs, { writeSync });
  return complaints;
}

function enlargeStack(exports: Exports): void {
  const bottom = exports.malloc(STACK_BYTES);
  const top = (bottom + STACK_BYTES) & ~15;
  exports.emscripten_stack_set_limits(top, bottom);
  exports._emscripten_stack_restore(top);
}

/** Stylesheets written for .NET use its `node-set`, which EXSLT has too, and its scripts, which are refused. */
function withoutMicrosoftExtensions(stylesheet: string): string {
  for (const [, prefix = ''] of stylesheet.matchAll(
    new RegExp(`xmlns:([\\w.-]+)\\s*=\\s*["']${MSXSL}`, 'g'),
  )) {
    if (stylesheet.includes(`<${prefix}:script`)) throw new Error('msxsl:script is not allowed.');
  }
  return stylesheet.replaceAll(MSXSL, EXSLT_COMMON);
}
