import { Fragment, type VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Branches } from '../api/generated.ts';
import { request } from '../api/request.ts';
import { useLoad } from '../api/use-load.ts';
import { Icon } from '../parts/icon.tsx';
import { Problem } from '../parts/problem.tsx';
import { settings } from '../settings.ts';
import { THESAURI } from '../wording.ts';
import { toggled } from './draft.ts';

interface TermTreeProps {
  /** By default, the top terms of every thesaurus. */
  readonly broader?: string;
  readonly chosen: readonly string[];
  readonly toggle: (label: string) => void;
}

/** One level of the thesaurus. A branch is loaded when it is opened. */
export function TermTree({ broader, chosen, toggle }: TermTreeProps): VNode {
  const [open, setOpen] = useState<readonly string[]>([]);
  const first = settings.longestPage;
  const branches = useLoad(broader, (signal) => request(Branches, { broader, first }, signal));
  if (!branches.data) return branches.error ? <Problem {...branches} /> : <p class="quiet">Loading…</p>;
  const { terms } = branches.data;

  const list = (members: typeof terms): VNode => (
    <ul>
      {members.map(({ uid, label, note, narrower }) => (
        <li key={uid}>
          {narrower.length > 0 && (
            <button
              type="button"
              aria-label={`Kinds of ${label}`}
              aria-expanded={open.includes(uid)}
              onClick={() => setOpen(toggled(open, uid))}
            >
              <Icon name="down" />
            </button>
          )}
          <label class="choice" title={note ?? undefined}>
            <input type="checkbox" checked={chosen.includes(label)} onChange={() => toggle(label)} />
            {label}
          </label>
          {open.includes(uid) && <TermTree broader={uid} chosen={chosen} toggle={toggle} />}
        </li>
      ))}
    </ul>
  );

  const sections = Object.entries(THESAURI)
    .map(([thesaurus, name]) => ({ name, members: terms.filter((term) => term.thesaurus === thesaurus) }))
    .filter(({ members }) => members.length > 0);
  return (
    <>
      {sections.map(({ name, members }) => (
        <Fragment key={name}>
          {!broader && <h3 class="label">{name}</h3>}
          {list(members)}
        </Fragment>
      ))}
      {terms.length === first && <p class="quiet">There may be more. Type a name above to find it.</p>}
    </>
  );
}
