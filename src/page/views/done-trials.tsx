// The trials that are over, each of which can be corrected or repeated.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { KeptStudy, Receipt, Trial } from '../../study';
import type { Sight } from '../bench';
import { cellText, columnsFor, own, settingsOf, typedIn, type Cells, type Column } from '../grid';
import { Field, Mistake, withUnit, wordsOf } from './controls';
import type { Change } from './open-trials';

const FIRST_SHOWN = 12;
/** The run holds nothing of these that could be corrected. */
const GONE: Trial['status'][] = ['skipped', 'withdrawn', 'stale'];

interface EditorProps {
  trial: Trial;
  columns: Column[];
  isRepeat: boolean;
  change: Change;
  onClose(): void;
}

function Editor({
  trial: { id, results },
  columns,
  isRepeat,
  change,
  onClose,
}: EditorProps): JSX.Element {
  const [cells, setCells] = useState<Cells>({});
  const [fault, setFault] = useState<string | null>(null);
  const element = useRef<HTMLFormElement>(null);
  useEffect(() => element.current?.querySelector('input')?.focus(), []);
  // Enter, pressed twice, is one reading.
  const isBusy = useRef(false);
  const act = (what: (study: KeptStudy) => Promise<Receipt>): void => {
    if (isBusy.current) return;
    isBusy.current = true;
    void change(what).then(onClose, (error: unknown) => {
      isBusy.current = false;
      setFault(wordsOf(error));
    });
  };
  const submit = (event: Event): void => {
    event.preventDefault();
    if (!isRepeat && Object.keys(cells).length === 0) return onClose();
    act((study) => {
      const typed = typedIn<number>(columns, cells);
      return isRepeat ? study.tell(id, typed, { again: true }) : study.amend(id, typed);
    });
  };
  const withdraw = (): void => {
    if (confirm(`Take back trial ${id}, as if it had not been done?`))
      act((study) => study.amend(id, null));
  };
  return (
    <form
      ref={element}
      class="entry"
      aria-label={`${isRepeat ? 'Repeat' : 'Correct'} trial ${id}`}
      onSubmit={submit}
      onKeyDown={({ key }) => key === 'Escape' && onClose()}
    >
      {columns.map((column) => (
        <Field
          key={column.name}
          label={withUnit(column)}
          isWide={column.isList}
          value={own(cells, column.name) ?? (isRepeat ? '' : cellText(own(results, column.name)))}
          onInput={(text) => setCells((was) => ({ ...was, [column.name]: text }))}
        />
      ))}
      <button class="main">{isRepeat ? 'Record the reading' : 'Save the correction'}</button>
      {!isRepeat && (
        <button type="button" onClick={() => act((study) => study.amend(id, { error: '' }))}>
          It failed
        </button>
      )}
      {!isRepeat && (
        <button type="button" onClick={withdraw}>
          Withdraw it
        </button>
      )}
      <button type="button" class="light" onClick={onClose}>
        Cancel
      </button>
      <Mistake>{fault}</Mistake>
    </form>
  );
}

export function DoneTrials({
  sight: { done, study },
  change,
}: {
  sight: Sight;
  change: Change;
}): JSX.Element {
  const { model } = study;
  const [settings, results] = [settingsOf(model), columnsFor(model, model.results)];
  const [edited, setEdited] = useState<{ id: number; isRepeat: boolean } | null>(null);
  const [isWhole, setWhole] = useState(false);
  const opener = useRef<HTMLElement | null>(null);
  const close = (): void => {
    setEdited(null);
    opener.current?.focus({ preventScroll: true });
  };
  // A point that a formula ruled out was never anybody's trial.
  const measured = columnsFor(model, model.measured);
  const tried = done.filter(
    ({ status, results: held }) =>
      status !== 'infeasible' || measured.some(({ name }) => Object.hasOwn(held, name)),
  );
  const rows = tried
    .toReversed()
    .slice(0, isWhole ? undefined : FIRST_SHOWN)
    .flatMap((trial) => {
      const { id, status, error } = trial;
      const tool = (verb: string, isRepeat: boolean): JSX.Element => (
        <button
          class="light"
          aria-label={`${verb} trial ${id}`}
          onClick={(event) => ((opener.current = event.currentTarget), setEdited({ id, isRepeat }))}
        >
          {verb}
        </button>
      );
      return [
        <tr key={id} class={GONE.includes(status) ? 'gone' : undefined}>
          <th scope="row">{id}</th>
          {settings.map((column) => (
            <td key={column.name} data-label={withUnit(column)}>
              {cellText(trial.values[column.name], 6)}
            </td>
          ))}
          {results.map((column) => (
            <td key={column.name} data-label={withUnit(column)}>
              {cellText(own(trial.results, column.name), 7)}
            </td>
          ))}
          <td class={`status ${status}`}>
            {status}
            {error && `: ${error}`}
          </td>
          <td class="tools">
            {model.isByHand && [
              !GONE.includes(status) && tool('Correct', false),
              tool('Repeat', true),
            ]}
          </td>
        </tr>,
        edited?.id === id && (
          <tr key={`${id} ${edited.isRepeat}`} class="remark">
            <td colSpan={settings.length + results.length + 3}>
              <Editor
                trial={trial}
                columns={measured}
                isRepeat={edited.isRepeat}
                change={change}
                onClose={close}
              />
            </td>
          </tr>
        ),
      ];
    });
  return (
    <>
      <div class="scroll">
        <table class="entries" aria-label="Trials so far">
          <thead>
            <tr>
              <th>Trial</th>
              {[...settings, ...results].map((column, k) => (
                <th key={k}>{withUnit(column)}</th>
              ))}
              <th>Status</th>
              <td />
            </tr>
          </thead>
          <tbody>{rows}</tbody>
        </table>
      </div>
      {!isWhole && tried.length > FIRST_SHOWN && (
        <button onClick={() => setWhole(true)}>Show all {tried.length}</button>
      )}
    </>
  );
}
