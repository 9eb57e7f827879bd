import type { VNode } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';
import { afterTyping, useLoad } from '../api/use-load.ts';

export interface Suggestion {
  readonly label: string;
  readonly hint: string;
  readonly choose: () => void;
}

interface TypeAheadProps {
  readonly label: string;
  readonly placeholder: string;
  readonly text: string;
  readonly onText: (text: string) => void;
  readonly suggest: (text: string, signal: AbortSignal) => Promise<Suggestion[]>;
}

/** A text box with suggestions, after the combobox pattern of the ARIA Authoring Practices. */
export function TypeAhead({ label, placeholder, text, onText, suggest }: TypeAheadProps): VNode {
  const id = useId();
  const [typing, setTyping] = useState(false);
  const [active, setActive] = useState(-1);
  const typed = typing ? text.trim() : '';
  const { data = [], error } = useLoad(typed, async (signal) => {
    if (typed === '') return [];
    await afterTyping(signal);
    return suggest(typed, signal);
  });
  const suggestions = typed === '' ? [] : data;
  const open = suggestions.length > 0;
  useEffect(() => setActive(-1), [typed]);

  const choose = (suggestion: Suggestion): void => {
    setTyping(false);
    suggestion.choose();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const chosen = suggestions[active];
    if (event.key === 'ArrowDown') {
      setTyping(true);
      setActive(open ? (active + 1) % suggestions.length : -1);
    } else if (event.key === 'ArrowUp' && open) setActive((active > 0 ? active : suggestions.length) - 1);
    else if (event.key === 'Escape' && open) setTyping(false);
    else if (event.key === 'Enter' && chosen) choose(chosen);
    else return;
    event.preventDefault();
  };

  return (
    <div class="field type-ahead">
      <label for={id}>{label}</label>
      <input
        id={id}
        type="text"
        role="combobox"
        autocomplete="off"
        aria-autocomplete="list"
        aria-expanded={open}
        aria-controls={`${id}-list`}
        aria-activedescendant={suggestions[active] && `${id}-${active}`}
        placeholder={placeholder}
        value={text}
        onInput={({ currentTarget }) => {
          setTyping(true);
          onText(currentTarget.value);
        }}
        onKeyDown={onKeyDown}
        onBlur={() => setTyping(false)}
      />
      <ul id={`${id}-list`} role="listbox" aria-label="Suggestions" hidden={!open}>
        {suggestions.map((suggestion, at) => (
          <li
            key={at}
            id={`${id}-${at}`}
            role="option"
            aria-selected={at === active}
            // The box must keep the focus, or the list would close before the click.
            onMouseDown={(event) => event.preventDefault()}
            onClick={() => choose(suggestion)}
          >
            {suggestion.label} <small>{suggestion.hint}</small>
          </li>
        ))}
      </ul>
      {error && <small role="status">There are no suggestions just now.</small>}
    </div>
  );
}
