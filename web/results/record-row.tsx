import type { ComponentChildren, VNode } from 'preact';
import { useContext } from 'preact/hooks';
import { withRecord, type Address } from '../address/address.ts';
import type { Row } from '../api/generated.ts';
import { Pointing } from '../parts/pointing.ts';
import { Swatch } from '../parts/icon.tsx';
import { Link } from '../parts/link.tsx';
import { distance, GRADES, placeOf, titleOf, typesBesideTitle } from '../wording.ts';

interface RecordRowProps {
  readonly row: Row;
  readonly address: Address;
  /** Only the title and one line. */
  readonly brief?: boolean;
  /** In a list of several providers' records. */
  readonly credited?: boolean;
  readonly children?: ComponentChildren;
}

export function RecordRow({ row, address, brief, credited, children }: RecordRowProps): VNode {
  const { provider, uid, periods, designation, location, summary } = row;
  const facts = [
    typesBesideTitle(row).join(', '),
    periods.join(', '),
    designation?.grade && GRADES[designation.grade],
    placeOf(row),
    row.distance !== null &&
      (address.criteria.area ? fromSite(row.distance) : `${distance(row.distance)} away`),
  ].filter(Boolean);
  const point = useContext(Pointing);
  const enter = (): void => point(row);
  const leave = (): void => point(undefined);
  return (
    <li class="record-row" onMouseEnter={enter} onMouseLeave={leave} onFocusIn={enter} onFocusOut={leave}>
      <h3>
        <Link to={withRecord(address, { provider: provider.id, uid })}>{titleOf(row)}</Link>
      </h3>
      <span class="grid-ref">{location?.localGridRef}</span>
      {facts.length > 0 && <p class="record-facts">{facts.join(' · ')}</p>}
      {!brief && summary && <p class="record-summary">{summary}</p>}
      {!brief && (
        <p class="record-credit">
          {credited && <Swatch colour={provider.colour} />}
          {credited ? `${provider.title} · ${uid}` : `Reference ${uid}`}
          {children}
        </p>
      )}
    </li>
  );
}

function fromSite(metres: number): string {
  if (metres === 0) return 'On the site';
  return `${metres < 1 ? 'Under 1 m' : distance(metres)} from the site`;
}
