import type { Profile } from '../../providers/provider.ts';
import type { Dataset } from '../dataset.ts';

export interface ServeOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** The address that clients use, when a proxy stands in front. */
  readonly publicUrl?: string;
  /** A client that gives these is a registered user. */
  readonly credentials?: { readonly username: string; readonly password: string };
  /** Where a MEDIN service counts how often each record is found. Without it, the counts are lost when it stops. */
  readonly popularityFile?: string;
  readonly presentation?: Presentation;
}

/** How a Heritage Gateway provider presents itself. */
export interface Presentation extends Pick<Profile, 'group' | 'pageSizes'> {
  /** The texts of its XSLT and its CSS. */
  readonly stylesheet?: string;
  readonly css?: string;
  /** These three are web addresses. */
  readonly logo?: string;
  readonly publisherLogo?: string;
  readonly applicationUrl?: string;
  /** The name that stands in for the publisher's logo. */
  readonly publisher?: string;
  /** A file to which the `userInfo` of each request is added. */
  readonly userLog?: string;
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
