import type { VNode } from 'preact';
import type { Provider } from '../api/generated.ts';
import { Swatch } from '../parts/icon.tsx';
import { providerGroups } from './provider-groups.ts';
import { toggled, type Draft } from './draft.ts';
import { Part, TextField } from './fields.tsx';

export function ProviderFields({
  draft,
  providers,
}: {
  draft: Draft;
  providers: readonly Provider[];
}): VNode {
  const chosen = draft.criteria.providers ?? [];
  const choose = (ids: readonly string[]): void => draft.change({ providers: ids });

  return (
    <Part name="Providers">
      <p class="quiet">With none ticked, all are searched.</p>
      {providerGroups(providers).map(({ name, members }) => {
        const ids = members.map(({ id }) => id);
        const others = chosen.filter((id) => !ids.includes(id));
        const ticked = chosen.length - others.length;
        return (
          <div key={name} class="provider-group" role="group" aria-label={name}>
            <label class="choice">
              <input
                type="checkbox"
                checked={ticked === ids.length}
                indeterminate={ticked > 0 && ticked < ids.length}
                onChange={() => choose(ticked === ids.length ? others : [...others, ...ids])}
              />
              <b>{name}</b>
            </label>
            {members.map(({ id, title, colour }) => (
              <label key={id} class="choice">
                <input
                  type="checkbox"
                  checked={chosen.includes(id)}
                  onChange={() => choose(toggled(chosen, id))}
                />
                <Swatch colour={colour} />
                {title}
              </label>
            ))}
          </div>
        );
      })}
      <TextField draft={draft} name="ref" label="Reference number, at the one provider ticked" />
    </Part>
  );
}
