import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { TextKey } from '../address/criteria.ts';
import { Icon } from '../parts/icon.tsx';
import type { Draft, Tool } from './draft.ts';

/** One of the advanced form's parts, with its name in the margin. */
export function Part({ name, children }: { name: string; children: ComponentChildren }): VNode {
  const id = useId();
  return (
    <div class="part" role="group" aria-labelledby={id}>
      <h2 id={id}>{name}</h2>
      <div class="part-fields">{children}</div>
    </div>
  );
}

/** Takes up one of the map's tools, or puts it down. */
export function ToolButton({ draft, tool, label }: { draft: Draft; tool: Tool; label: string }): VNode {
  const isInHand = draft.tool === tool;
  return (
    <button
      type="button"
      class="button"
      aria-pressed={isInHand}
      onClick={() => draft.setTool(isInHand ? undefined : tool)}
    >
      <Icon name={tool === 'point' ? 'pin' : tool} />
      {label}
    </button>
  );
}

interface TextFieldProps {
  readonly draft: Draft;
  readonly name: TextKey;
  readonly label: string;
  readonly placeholder?: string;
}

export function TextField({ draft, name, label, placeholder }: TextFieldProps): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      <input
        type="text"
        name={name}
        autocomplete="off"
        placeholder={placeholder}
        value={draft.criteria[name] ?? ''}
        onInput={({ currentTarget }) => draft.change({ [name]: currentTarget.value })}
      />
    </label>
  );
}

interface SelectFieldProps {
  readonly label: string;
  readonly value: string;
  readonly options: readonly (readonly [value: string, label: string])[];
  /** What to call a value that came from the address and is not among the options. By default, itself. */
  readonly otherLabel?: string;
  readonly disabled?: boolean;
  readonly onChange: (value: string) => void;
}

export function SelectField({
  label,
  value,
  options,
  otherLabel,
  disabled,
  onChange,
}: SelectFieldProps): VNode {
  const id = useId();
  const all = options.some(([known]) => known === value)
    ? options
    : [...options, [value, otherLabel ?? value]];
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value}
        disabled={disabled}
        onChange={({ currentTarget }) => onChange(currentTarget.value)}
      >
        {all.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}
