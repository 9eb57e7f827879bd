import type { Dataset } from '../dataset.ts';

export interface ServeOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** The address that clients use, when a proxy stands in front. */
  readonly publicUrl?: string;
  /** A client that gives these is a registered user. */
  readonly credentials?: { readonly username: string; readonly password: string };
}

/** A dataset being served over one protocol. */
export interface Publication {
  /** The service's address. */
  readonly url: string;
  /** The keys, besides `id`, with which a gateway gets the most from it: `protocol`, `url` and the protocol's own. */
  readonly settings: { readonly protocol: string } & Readonly<Record<string, unknown>>;
  /** Other addresses that its publisher should know, by what they are. */
  readonly links?: Readonly<Record<string, string>>;
  close(): Promise<void>;
}

export type Serve = (dataset: Dataset, options: ServeOptions) => Promise<Publication>;
