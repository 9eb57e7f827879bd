import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Icon } from './icon.tsx';

interface MenuProps {
  readonly label: ComponentChildren;
  readonly class?: string;
  /** Rendered only while the menu is open. */
  readonly children: ComponentChildren;
}

/** A button that drops a panel. Escape closes it, and so does a click or a move of the focus outside. */
export function Menu({ label, class: kind = '', children }: MenuProps): VNode {
  const [open, setOpen] = useState(false);
  const menu = useRef<HTMLDivElement>(null);

  useEffect(() => {
    if (!open) return undefined;
    const stop = new AbortController();
    const closeIfOutside = ({ target }: Event): void => {
      if (!(target instanceof Node && menu.current?.contains(target))) setOpen(false);
    };
    const closeOnEscape = ({ key }: KeyboardEvent): void => {
      if (key !== 'Escape') return;
      setOpen(false);
      menu.current?.querySelector('button')?.focus();
    };
    document.addEventListener('pointerdown', closeIfOutside, { signal: stop.signal });
    document.addEventListener('focusin', closeIfOutside, { signal: stop.signal });
    document.addEventListener('keydown', closeOnEscape, { signal: stop.signal });
    return () => stop.abort();
  }, [open]);

  return (
    <div class={`menu ${kind}`} ref={menu}>
      <button type="button" class="button" aria-expanded={open} onClick={() => setOpen(!open)}>
        {label}
        <Icon name="down" />
      </button>
      {open && <Panel>{children}</Panel>}
    </div>
  );
}

/** It scrolls into view as it opens, and again when what it was waiting for makes it taller. */
function Panel({ children }: Pick<MenuProps, 'children'>): VNode {
  const panel = useRef<HTMLDivElement>(null);

  useEffect(() => {
    const sizes = new ResizeObserver(() => panel.current?.scrollIntoView({ block: 'nearest' }));
    if (panel.current) sizes.observe(panel.current);
    return () => sizes.disconnect();
  }, []);

  return (
    // Able to take the focus, so that a click inside does not hand it to something outside.
    <div class="menu-panel" tabIndex={-1} ref={panel}>
      {children}
    </div>
  );
}
