import { extname } from 'node:path';

/** The address of a worker's module, whether its caller runs from source or from the build. */
export function siblingModule(callerUrl: string, name: string): URL {
  return new URL(name + extname(new URL(callerUrl).pathname), callerUrl);
}
