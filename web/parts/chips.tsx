import type { VNode } from 'preact';
import { Icon } from './icon.tsx';

export interface Chip {
  readonly label: string;
  readonly remove: () => void;
}

/** Choices that have been made, each of which a click takes back. */
export function Chips({ label, chips }: { label: string; chips: readonly Chip[] }): VNode | null {
  if (chips.length === 0) return null;
  return (
    <ul class="chips" aria-label={label}>
      {chips.map((chip, at) => (
        <li key={at}>
          <button type="button" class="chip" aria-label={`Remove ${chip.label}`} onClick={chip.remove}>
            {chip.label}
            <Icon name="close" />
          </button>
        </li>
      ))}
    </ul>
  );
}
