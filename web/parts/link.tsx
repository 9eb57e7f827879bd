import type { ComponentChildren, VNode } from 'preact';
import { writeAddress, type Address } from '../address/address.ts';
import { navigate, type Landing } from '../address/use-address.ts';
import { Icon } from './icon.tsx';

interface LinkProps {
  readonly to: Address;
  readonly landing?: Landing;
  readonly class?: string;
  readonly current?: boolean;
  readonly children: ComponentChildren;
}

/** A real link, which can be copied or opened in a new tab, and which a plain click follows without a reload. */
export function Link({ to, landing, current, ...rest }: LinkProps): VNode {
  const follow = (event: MouseEvent): void => {
    if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(to, landing);
  };
  return <a href={writeAddress(to)} aria-current={current ? 'page' : undefined} onClick={follow} {...rest} />;
}

export function isWebAddress(url: string | null | undefined): url is string {
  return /^https?:\/\//i.test(url ?? '');
}

/** A link that a provider supplied. Nothing, unless it leads to a web page or an e-mail. */
export function OutLink({
  url,
  children,
}: {
  url: string | null;
  children: ComponentChildren;
}): VNode | null {
  if (!url || !/^(https?:\/\/|mailto:)/i.test(url)) return null;
  return (
    <a class="out-link" href={url} target="_blank" rel="noreferrer">
      {children}
      <Icon name="out" />
      <span class="unseen"> (opens in a new tab)</span>
    </a>
  );
}
