import { ProviderError } from './provider-error.ts';

/** A provider will not carry on from a cursor that it gave. A harvest then lists it again from the start. */
export class CursorExpired extends ProviderError {
  constructor(message: string) {
    super(message, { unsupported: true });
  }
}
