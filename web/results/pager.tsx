import type { VNode } from 'preact';
import type { Address } from '../address/address.ts';
import { Icon } from '../parts/icon.tsx';
import { Link } from '../parts/link.tsx';
import { figure } from '../wording.ts';

export function Pager({ address, pages }: { address: Address; pages: number }): VNode | null {
  const { page = 1 } = address;
  if (pages <= 1) return null;
  return (
    <nav class="pager" aria-label="Pages">
      {page > 1 && (
        <Link class="button" to={{ ...address, page: page - 1 }} landing="results">
          <Icon name="back" />
          Previous
        </Link>
      )}
      <span>
        Page {figure(page)} of {figure(pages)}
      </span>
      {page < pages && (
        <Link class="button" to={{ ...address, page: page + 1 }} landing="results">
          Next
          <Icon name="on" />
        </Link>
      )}
    </nav>
  );
}

export function NoSuchPage({ address }: { address: Address }): VNode {
  return (
    <p class="advice">
      This list has no page {figure(address.page ?? 1)}.{' '}
      <Link to={{ ...address, page: 1 }} landing="results">
        Go to its first page
      </Link>
    </p>
  );
}
