import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Address } from '../address/address.ts';
import type { Provider } from '../api/generated.ts';
import { isWebAddress, Link } from './link.tsx';

/**
 * A provider's own HTML with its own stylesheet, in a frame that keeps them from the page and runs no script.
 * The frame is a page of the gateway's because one made from `srcdoc` would be bound by this page's policy.
 */
export function StyledView({ html, provider }: { html: string; provider: Provider }): VNode {
  const frame = useRef<HTMLIFrameElement>(null);
  const [page, setPage] = useState<Document | null>(null);

  useEffect(() => {
    if (!page) return undefined;
    page.body.innerHTML = html;
    const stylesheet = page.createElement('link');
    if (isWebAddress(provider.stylesheetUrl)) {
      page.head.append(Object.assign(stylesheet, { rel: 'stylesheet', href: provider.stylesheetUrl }));
    }
    const fit = (): void =>
      frame.current?.style.setProperty('height', `${page.documentElement.offsetHeight}px`);
    const sizes = new ResizeObserver(fit);
    sizes.observe(page.documentElement);
    return () => {
      sizes.disconnect();
      stylesheet.remove();
    };
  }, [page, html, provider.stylesheetUrl]);

  return (
    <iframe
      ref={frame}
      class="styled-view"
      title={`As ${provider.title} shows it`}
      src="frame"
      sandbox="allow-same-origin allow-popups allow-popups-to-escape-sandbox"
      onLoad={({ currentTarget }) => setPage(currentTarget.contentDocument)}
    />
  );
}

/** Switches between the portal's view and the provider's. */
export function StyledSwitch({ address }: { address: Address }): VNode {
  return (
    <Link
      to={{ ...address, styled: !address.styled, page: address.record ? address.page : 1 }}
      landing="here"
    >
      {address.styled ? 'Show the standard view' : 'Show the provider’s own view'}
    </Link>
  );
}
