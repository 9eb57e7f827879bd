// Watches the table of a `file` provider and its mapping. It polls, because change events are lost on network drives
// and when an editor saves by renaming.
import { READING_VERSION } from '../../catalogue/index-file.ts';
import { hexDigest } from '../../core/digest.ts';
import { VERSION } from '../../core/version.ts';
import type { TableSettings } from '../../toolkit/read/table-settings.ts';
import { contentsOf, stampOf } from '../../toolkit/table-files.ts';
import type { FileProvider } from '../config/file-protocol.ts';
import type { CopySummary, TableMark } from './copy.ts';

const MARK_LENGTH = 40;

export interface TableState {
  readonly path: string;
  readonly mapping: TableSettings;
  readonly mappingFile?: string;
  readonly mark: TableMark;
}

export class TableSource {
  readonly #provider: FileProvider;
  #mapping: TableSettings | undefined;
  #stamp: string | undefined;
  #isSettled = true;

  constructor(provider: FileProvider) {
    this.#provider = provider;
  }

  get path(): string {
    return this.#provider.path;
  }

  get recordLimit(): number | undefined {
    return this.#mapping?.recordLimit;
  }

  /** The sizes and times of its files at the last look. Undefined while they are still changing. */
  get settledStamp(): string | undefined {
    return this.#isSettled ? this.#stamp : undefined;
  }

  /** All in the mapping that decides what a record holds, and who may see it. */
  get recipe(): unknown {
    const presentation = { title: undefined, description: undefined, rights: undefined, contact: undefined };
    return [READING_VERSION, { ...this.#mapping, ...presentation }];
  }

  /** A mapping that cannot be read leaves the last good one in force. The harvest that follows says what is wrong. */
  async look(): Promise<void> {
    const stamp = await this.#currentStamp();
    // Two equal looks show that the saving has finished.
    const isSettled = stamp === (this.#stamp ?? stamp);
    if (isSettled && (!this.#isSettled || !this.#mapping))
      this.#mapping = await this.#provider.readMapping().catch(() => this.#mapping);
    this.#stamp = stamp;
    this.#isSettled = isSettled;
  }

  /** The table as it is to be read now. This may change the recipe. */
  async read(): Promise<TableState> {
    const { path } = this.#provider;
    const stamp = await this.#currentStamp();
    const mapping = await this.#provider.readMapping();
    this.#mapping = mapping;
    const contents = hexDigest(JSON.stringify([VERSION, mapping, await contentsOf(path)]), MARK_LENGTH);
    return { path, mapping, mappingFile: this.#provider.mappingFile, mark: { stamp, contents } };
  }

  /** Whether a copy holds the table as it is now. Its bytes are compared only if its times have changed. */
  async isHeldBy({ table }: CopySummary): Promise<boolean> {
    if (table?.stamp === (await this.#currentStamp())) return true;
    return table?.contents === (await this.read()).mark.contents;
  }

  async #currentStamp(): Promise<string> {
    return hexDigest(VERSION + (await stampOf(await this.#provider.watchedFiles())), MARK_LENGTH);
  }
}
