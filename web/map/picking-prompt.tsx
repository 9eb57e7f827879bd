// The instructions that lie over the map while one of its tools is in use.
import type { VNode } from 'preact';
import type { Picking } from './use-picking.ts';

interface PickingPromptProps {
  readonly picking: Picking;
  readonly onCancel: () => void;
  /** The button for undoing may go with the last corner, so the focus must be given somewhere else. */
  readonly onUndone: () => void;
}

/** Says what to do with the tool in hand, and offers the ways to put it down. */
export function PickingPrompt({ picking, onCancel, onUndone }: PickingPromptProps): VNode | null {
  const { prompt, undo, finish } = picking;
  if (!prompt) return null;
  return (
    <div class="map-prompt">
      <p>{prompt}</p>
      <div class="map-prompt-actions">
        {finish && (
          <button type="button" class="button" onClick={finish}>
            Finish
          </button>
        )}
        {undo && (
          <button
            type="button"
            class="text-button"
            onClick={() => {
              undo();
              onUndone();
            }}
          >
            Undo
          </button>
        )}
        <button type="button" class="text-button" onClick={onCancel}>
          Cancel
        </button>
      </div>
      <p class="map-prompt-keys">
        Arrow keys move, by less with Shift. Enter chooses.
        {undo && ' Backspace undoes.'}
        {finish && ' Enter again finishes.'}
      </p>
    </div>
  );
}
