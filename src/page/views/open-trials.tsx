// The grid of open trials, into which results are typed or pasted.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { EvopError } from '../../problem/errors';
import type { Label } from '../../problem/types';
import { openSheet } from '../../sheets/open-sheet';
import type { KeptStudy, Receipt, Trial } from '../../study';
import type { Sight } from '../bench';
import { download, sheetOf } from '../files';
import { cellText, columnsFor, own, settingsOf, typedIn, type Cells, type Column } from '../grid';
import { FileButton, Mistake, SHEETS, useDraft, withUnit, wordsOf } from './controls';

/** Makes a change and shows the study anew. It rejects if the change is refused. */
export type Change = (act: (study: KeptStudy) => Promise<Receipt>) => Promise<void>;

interface Draft {
  results: Cells;
  /** Once a person has said that they differ. */
  settings?: Cells;
}

export function OpenTrials({ sight, change }: { sight: Sight; change: Change }): JSX.Element {
  const { open, listing, study } = sight;
  const [settings, results] = [
    settingsOf(study.model),
    columnsFor(study.model, study.model.measured),
  ];
  const [drafts, setDrafts] = useDraft<Record<number, Draft>>(`${listing.key} open`, {});
  const [fault, setFault] = useState<{ id?: number; field?: string; words: string } | null>(null);
  const [turn, setTurn] = useState(0);
  const element = useRef<HTMLFormElement>(null);
  // The keyboard goes on where there is something to mend, or else to type.
  useEffect(() => {
    const find = (selector: string): HTMLElement | null | undefined =>
      element.current?.querySelector(selector);
    if (turn > 0) (find('[aria-invalid]') ?? find('input.result'))?.focus({ preventScroll: true });
  }, [turn]);

  const type = (id: number, part: keyof Draft, name: string, text: string): void =>
    setDrafts((was) => {
      const draft = was[id] ?? { results: {} };
      return { ...was, [id]: { ...draft, [part]: { ...draft[part], [name]: text } } };
    });

  /** Stops at the first trial that is refused. Those before it are recorded. */
  async function each(
    trials: readonly Trial[],
    act: (study: KeptStudy, trial: Trial, at?: Record<string, Label>) => Promise<Receipt>,
  ): Promise<void> {
    let id: number | undefined;
    setFault(null);
    await change(async (now) => {
      const notes: string[] = [];
      for (const trial of trials) {
        id = trial.id;
        const cells = drafts[id]?.settings;
        notes.push(...(await act(now, trial, cells && typedIn<Label>(settings, cells))).notes);
        setDrafts((was) => ({ ...was, [trial.id]: { results: {} } }));
      }
      return { ids: trials.map((trial) => trial.id), notes };
    }).catch((error: unknown) =>
      setFault({ id, field: error instanceof EvopError ? error.field : '', words: wordsOf(error) }),
    );
    setTurn((was) => was + 1);
  }

  function record(event: Event): void {
    event.preventDefault();
    const filled = open.filter(({ id }) =>
      Object.values(drafts[id]?.results ?? {}).some((text) => text.trim()),
    );
    if (filled.length === 0) return setFault({ words: 'Type a result first.' });
    void each(filled, async (now, { id }, at) => {
      const { ids, notes } = await now.tell(id, typedIn<number>(results, drafts[id].results), {
        at,
      });
      return { ids, notes: [`Recorded trial ${id}.`, ...notes] };
    });
  }

  function fail(trial: Trial): void {
    const reason = prompt(`Why did trial ${trial.id} fail?`, '');
    if (reason === null) return;
    void each([trial], async (now, { id }, at) => {
      const { ids, notes } = await now.fail(id, reason, { at });
      return { ids, notes: [`Trial ${id} counts as failed.`, ...notes] };
    });
  }

  /** A block of cells goes across and down from where it is pasted. */
  function paste(event: ClipboardEvent, row: number, column: number): void {
    const text = event.clipboardData?.getData('text').replace(/\r?\n$/, '') ?? '';
    if (!/[\t\n]/.test(text) || results[column].isList) return;
    event.preventDefault();
    const block = text.split(/\r?\n/).map((line) => line.split('\t'));
    const isTooLarge =
      row + block.length > open.length ||
      block.some((cells) => column + cells.length > results.length);
    setFault(
      isTooLarge
        ? {
            words:
              'The pasted cells do not fit from there. Copy only the results of the open trials.',
          }
        : null,
    );
    if (!isTooLarge)
      block.forEach((cells, down) =>
        cells.forEach((cell, across) =>
          type(open[row + down].id, 'results', results[column + across].name, cell),
        ),
      );
  }

  const cell = (
    trial: Trial,
    part: keyof Draft,
    column: Column,
    more: { class?: string; onPaste?(event: ClipboardEvent): void } = {},
  ): JSX.Element => {
    const { name, labels } = column;
    const given = cellText(
      own<Label | null | number[]>(part === 'results' ? trial.results : trial.values, name),
    );
    const shared = {
      value: own(drafts[trial.id]?.[part] ?? {}, name) ?? given,
      'aria-label': `${name} of trial ${trial.id}`,
      'aria-invalid':
        fault?.id === trial.id && fault.field?.endsWith(`.${name}`) ? true : undefined,
      onInput: (event: Event) =>
        type(trial.id, part, name, (event.target as HTMLInputElement).value),
    };
    if (!labels) return <input {...shared} {...more} autocomplete="off" />;
    return (
      <select {...shared}>
        {labels.map((label) => (
          <option key={label}>{String(label)}</option>
        ))}
      </select>
    );
  };

  const rows = open.flatMap((trial, row) => {
    const { id, values } = trial;
    const isEdited = drafts[id]?.settings !== undefined;
    const toggle = (): void =>
      setDrafts((was) => ({
        ...was,
        [id]: { results: was[id]?.results ?? {}, settings: isEdited ? undefined : {} },
      }));
    return [
      <tr key={id}>
        <th scope="row">{id}</th>
        {settings.map((column) => (
          <td key={column.name} data-label={withUnit(column)}>
            {isEdited ? cell(trial, 'settings', column) : <b>{cellText(values[column.name], 6)}</b>}
          </td>
        ))}
        {results.map((column, k) => (
          <td key={column.name} data-label={withUnit(column)}>
            {cell(trial, 'results', column, {
              class: 'result',
              onPaste: (event) => paste(event, row, k),
            })}
          </td>
        ))}
        <td class="tools">
          <button
            type="button"
            class="light"
            aria-pressed={isEdited}
            aria-label={`Other settings for trial ${id}`}
            onClick={toggle}
          >
            Other settings
          </button>
          <button
            type="button"
            class="light"
            aria-label={`Skip trial ${id}`}
            onClick={() => void each([trial], (now) => now.skip(id))}
          >
            Skip
          </button>
          <button
            type="button"
            class="light"
            aria-label={`Trial ${id} failed`}
            onClick={() => fail(trial)}
          >
            Failed
          </button>
        </td>
      </tr>,
      fault?.id === id && (
        <tr key={`${id} fault`} class="remark">
          <td colSpan={settings.length + results.length + 2}>
            <Mistake>{fault.words}</Mistake>
          </td>
        </tr>
      ),
    ];
  });

  const takeSheet = (file: File): void => {
    setFault(null);
    change(async (now) => now.tellSheet(await sheetOf(now.model, file, true))).catch(
      (error: unknown) => setFault({ words: wordsOf(error) }),
    );
  };
  return (
    <form ref={element} onSubmit={record} aria-label="Open trials">
      <div class="scroll">
        <table class="entries">
          <thead>
            <tr>
              <th>Trial</th>
              {[...settings, ...results].map((column, k) => (
                <th key={k}>{withUnit(column)}</th>
              ))}
              <td />
            </tr>
          </thead>
          <tbody>{rows}</tbody>
        </table>
      </div>
      <Mistake>{fault && !open.some(({ id }) => id === fault.id) ? fault.words : null}</Mistake>
      <p class="actions">
        <button class="main">Record the results</button>
        <button
          type="button"
          onClick={() => download(`${listing.name} trials.csv`, openSheet(study))}
        >
          Download as a sheet
        </button>
        <FileButton accept={SHEETS} onFile={takeSheet}>
          Open a filled sheet
        </FileButton>
      </p>
    </form>
  );
}
