// The pieces that every view uses.
import type { ComponentChildren, JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { EvopError, messageOf } from '../../problem/errors';
import { keepDraft, keptDraft } from '../files';

/** `useState` whose value outlasts a reload. */
export function useDraft<Draft>(
  key: string,
  first: Draft,
): [Draft, (change: (was: Draft) => Draft) => void] {
  const [draft, setDraft] = useState(() => keptDraft(key, first));
  const change = (next: (was: Draft) => Draft): void =>
    setDraft((was) => {
      const now = next(was);
      keepDraft(key, now);
      return now;
    });
  return [draft, change];
}

/** Beside its field, a mistake needs no path, and no word of the command line's flags. */
export function wordsOf(error: unknown): string {
  const isPath =
    error instanceof EvopError &&
    /^[a-z]+[\w.[\]]*$/.test(error.field) &&
    error.code !== 'invalid-file';
  const words = (isPath ? error.detail : messageOf(error)).replace(/ \(--[\w-]+\)/g, '');
  return /^(is|are|must|has|needs|cannot|does|was)\b/.test(words) ? `This ${words}` : words;
}

export function Mistake({
  id,
  children,
}: {
  id?: string;
  children?: string | null;
}): JSX.Element | null {
  return children ? (
    <p class="mistake" role="alert" id={id}>
      {children}
    </p>
  ) : null;
}

interface FieldProps {
  label: string;
  value: string;
  onInput(text: string): void;
  mistake?: string;
  /** A value and its words for each choice. Without them it is a text field. */
  choices?: Record<string, string>;
  placeholder?: string;
  isNumber?: boolean;
  isWide?: boolean;
  isLocked?: boolean;
}

export function Field(props: FieldProps): JSX.Element {
  const { label, value, onInput, mistake, choices, placeholder, isNumber, isWide, isLocked } =
    props;
  const id = useId();
  const shared = {
    id,
    value,
    disabled: isLocked,
    'aria-invalid': mistake ? true : undefined,
    'aria-describedby': mistake ? `${id}-mistake` : undefined,
    onInput: (event: Event) => onInput((event.target as HTMLInputElement).value),
  };
  return (
    <div class={`field${isWide ? ' long' : isNumber ? ' short' : ''}${mistake ? ' wrong' : ''}`}>
      <label for={id}>{label}</label>
      {choices ? (
        <select {...shared}>
          {Object.entries(choices).map(([each, words]) => (
            <option key={each} value={each}>
              {words}
            </option>
          ))}
        </select>
      ) : (
        <input
          {...shared}
          placeholder={placeholder}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
        />
      )}
      <Mistake id={`${id}-mistake`}>{mistake}</Mistake>
    </div>
  );
}

export function Tick(props: {
  isOn: boolean;
  onChange(isOn: boolean): void;
  isLocked?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <label class="tick">
      <input
        type="checkbox"
        checked={props.isOn}
        disabled={props.isLocked}
        onChange={(event) => props.onChange(event.currentTarget.checked)}
      />
      {props.children}
    </label>
  );
}

export function FileButton(props: {
  accept?: string;
  onFile(file: File): void;
  children: string;
}): JSX.Element {
  const take = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    const [file] = input.files ?? [];
    if (file) props.onFile(file);
    // So that the same file can be chosen again.
    input.value = '';
  };
  return (
    <label class="button">
      {props.children}
      <input type="file" class="unseen" accept={props.accept} onChange={take} />
    </label>
  );
}

export const SHEETS = '.csv,.tsv,.txt,.xlsx';

export function PastCells(props: { text: string; onInput(text: string): void }): JSX.Element {
  return (
    <label class="cells">
      Copy the cells from your spreadsheet, with their headings, and paste them here
      <textarea
        rows={5}
        value={props.text}
        spellcheck={false}
        onInput={(event) => props.onInput(event.currentTarget.value)}
      />
    </label>
  );
}

export const withUnit = ({ name, unit }: { name: string; unit?: string }): string =>
  unit ? `${name} (${unit})` : name;
