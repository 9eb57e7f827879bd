import type { VNode } from 'preact';
import type { Entry, FullRecord } from '../api/generated.ts';
import { LocatorMap } from '../map/locator-map.tsx';
import { isWebAddress, OutLink } from '../parts/link.tsx';
import { day, distance, GRADES, years } from '../wording.ts';

type Detail = NonNullable<FullRecord['record']>['detail'];
type Fact = readonly [name: string, value: string | null | undefined];

/** A record's description, facts, small map and sources, laid out the same whichever provider it is from. */
export function Particulars({ entry, detail }: { entry: Entry; detail: Detail | undefined }): VNode {
  const { fields = [], sources = [] } = detail ?? {};
  const paragraphs = (detail?.description ?? entry.summary ?? '')
    .split(/\n\s*\n/)
    .filter((text) => text.trim());
  return (
    <>
      <div class="description">
        {paragraphs.map((text, at) => (
          <p key={at}>{text}</p>
        ))}
      </div>
      <div class="particulars">
        <Facts facts={factsOf(entry)} />
        <LocatorMap entry={entry} />
      </div>
      {fields.length > 0 && (
        <section>
          <h2 class="label">Further details</h2>
          <Facts facts={fields.map(({ name, value }) => [asWords(name), value])} />
        </section>
      )}
      {entry.images.length > 0 && (
        // Links, since to show them would be to call on other sites unasked.
        <section>
          <h2 class="label">Images</h2>
          <ul class="sources">
            {entry.images.map(({ url, alt }, at) => (
              <li key={at}>
                <OutLink url={url}>{alt?.trim() ? alt : `Image ${at + 1}`}</OutLink>
              </li>
            ))}
          </ul>
        </section>
      )}
      {sources.length > 0 && (
        <section>
          <h2 class="label">Sources</h2>
          <ul class="sources">
            {sources.map((source, at) => (
              <li key={at}>{source}</li>
            ))}
          </ul>
        </section>
      )}
    </>
  );
}

function Facts({ facts }: { facts: readonly Fact[] }): VNode {
  return (
    <dl class="facts">
      {facts.map(([name, value], at) =>
        value ? (
          <div key={at}>
            <dt>{name}</dt>
            <dd>
              {!/\s/.test(value) && isWebAddress(value) ? <OutLink url={value}>{value}</OutLink> : value}
            </dd>
          </div>
        ) : null,
      )}
    </dl>
  );
}

/** Many providers name a field after its column, such as `parish_name`. */
function asWords(name: string): string {
  return name.replaceAll('_', ' ').replace(/^\p{Ll}(?!\p{Lu})/u, (first) => first.toUpperCase());
}

function factsOf({
  types,
  periods,
  years: span,
  designation,
  people,
  location,
  identifiers,
  updated,
}: Entry): Fact[] {
  const degrees = (value: number, signs: string): string =>
    `${Math.abs(value).toFixed((location?.precision ?? 1) >= 100 ? 3 : 5)}°\u00a0${signs.charAt(value < 0 ? 1 : 0)}`;
  return [
    ['Type', types.join(', ')],
    ['Period', periods.join(', ')],
    ['Date range', years(span?.from, span?.to)],
    ['Designation', designation?.grade && GRADES[designation.grade]],
    ['Listed', designation?.listed && day(designation.listed)],
    ['People', people.join('; ')],
    ['Grid reference', location?.localGridRef],
    [
      'Position',
      location ? `${degrees(location.latitude, 'NS')}, ${degrees(location.longitude, 'EW')}` : 'Not given',
    ],
    ['Accurate to', location?.precision ? distance(location.precision) : null],
    ...identifiers.map(({ name, value }): Fact => [name, value]),
    ['Last revised', updated && day(updated)],
  ];
}
