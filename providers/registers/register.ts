// What is written down about a national register. It is only data: an ordinary provider's entry, with the facts that
// `lychgate add --list` shows beside it.
import type { z } from 'zod';
import type { Role } from '../../core/columns/column-mapping.ts';
import type { featureSettings } from '../families/features/settings.ts';

type Settings = Omit<z.input<typeof featureSettings>, 'id' | 'fields'>;

export interface Register extends Settings {
  readonly id: string;
  readonly title: string;
  /** What it holds. */
  readonly description: string;
  readonly publisher: string;
  readonly country: string;
  readonly licence: { readonly name: string; readonly url: string };
  /** The credit that its publisher asks for, and its licence. */
  readonly rights: string;
  /** Every role that its columns play. No other is guessed. */
  readonly fields: Readonly<Partial<Record<Role, string | readonly string[]>>>;
  readonly typeName?: string;
  /** How many rows it was last reported to have. */
  readonly size?: number;
  /** It is no list of sites, so adding its country leaves it out. */
  readonly byNameOnly?: boolean;
}

export const OGL = {
  name: 'OGL v3',
  url: 'https://www.nationalarchives.gov.uk/doc/open-government-licence/version/3/',
} as const;

export const UNDER_OGL = 'Licensed under the Open Government Licence v3.0.';
