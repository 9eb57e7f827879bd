import { fileURLToPath } from 'node:url';
import type { Profile } from '../../../../providers/provider.ts';

export interface SampleProvider {
  readonly path: string;
  readonly title: string;
  readonly description: string;
  readonly group: NonNullable<Profile['group']>;
  readonly rights: string;
}

const rights = 'A model-written sample for demonstration, under the MIT licence. Not an official record.';

const file = (name: string): string => fileURLToPath(new URL(`./${name}.csv`, import.meta.url));

/**
 * A model-written sample of well-known sites, as five providers that overlap. The demo gives them the protocols
 * in turn, so the order matters: the fourth is the maritime one, for MEDIN.
 */
export const SAMPLE: readonly SampleProvider[] = [
  {
    path: file('english-monuments'),
    title: 'English monuments (sample)',
    description: 'Prehistoric, Roman and medieval sites of England.',
    group: 'NATIONAL_ARCHAEOLOGY',
    rights,
  },
  {
    path: file('historic-buildings'),
    title: 'Historic buildings (sample)',
    description: 'Listed buildings of Great Britain, with their grades.',
    group: 'STATUTORY',
    rights,
  },
  {
    path: file('wales-and-the-marches'),
    title: 'Wales and the Marches (sample)',
    description: 'Castles, abbeys and ancient sites of Wales and its borderland.',
    group: 'LOCAL_RECORDS',
    rights,
  },
  {
    path: file('coast-and-sea'),
    title: 'Coast and sea (sample)',
    description: 'Wrecks, ships, lighthouses, docks and coastal defences.',
    group: 'NATIONAL_ARCHAEOLOGY',
    rights,
  },
  {
    path: file('scotland-and-northern-ireland'),
    title: 'Scotland and Northern Ireland (sample)',
    description: 'Brochs, stone circles, castles and abbeys, from Shetland to Fermanagh.',
    group: 'LOCAL_RECORDS',
    rights,
  },
];
