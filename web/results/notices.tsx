import type { VNode } from 'preact';
import type { Progress } from '../api/generated.ts';
import { counted } from '../wording.ts';

/** With more notices than this the list starts folded, so that it does not push the records off the screen. */
const MOST_SHOWN_OPEN = 3;

/** What a reader must know before trusting the total. It waits until every provider has answered. */
export function Notices({ progress: { notices, results, total } }: { progress: Progress }): VNode | null {
  if (notices.length === 0 || results.some(({ status }) => status === 'PENDING')) return null;
  return (
    <details class="notice search-notices" open={notices.length <= MOST_SHOWN_OPEN || total === 0}>
      <summary>May be incomplete: {counted(notices.length, 'notice')}</summary>
      <ul>
        {notices.map((notice) => (
          <Notice key={notice} notice={notice} titles={results.map(({ provider }) => provider.title)} />
        ))}
      </ul>
    </details>
  );
}

/** A notice begins with its provider's title, which is picked out so that the list can be scanned. */
function Notice({ notice, titles }: { notice: string; titles: readonly string[] }): VNode {
  const title = titles.find((each) => notice.startsWith(`${each}: `)) ?? '';
  return (
    <li>
      <b>{title}</b>
      {notice.slice(title.length)}
    </li>
  );
}
