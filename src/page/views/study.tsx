// A study under way: what to try, what is best, what has been done, and the report.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { writtenProblem } from '../../problem-files/written';
import { describeSettings, quantityOf } from '../../study';
import { counted, formatEstimate, formatNumber, withUnit } from '../../text/format';
import type { Bench, Sight } from '../bench';
import { download, sheetOf } from '../files';
import { formOf } from '../form';
import { FileButton, Mistake, PastCells, SHEETS, useDraft, wordsOf } from './controls';
import { DoneTrials } from './done-trials';
import { OpenTrials, type Change } from './open-trials';
import { Setup } from './setup';

/** How often to look whether another tab has changed the study. */
const LOOK_MILLISECONDS = 1500;

function Best({ sight: { study, result } }: { sight: Sight }): JSX.Element | null {
  const { spec } = study.model;
  const { x, f, estimate, front } = result;
  if (x === null || f === null) return null;
  const { name, unit } = quantityOf(spec, 'objective');
  const value = withUnit(estimate ? formatEstimate(estimate) : formatNumber(f), unit);
  return (
    <section class="best" aria-label="Best so far">
      <h2>{front ? 'A balanced choice so far' : 'Best so far'}</h2>
      <p class="settings">{describeSettings(spec, x)}</p>
      <p>
        {front
          ? `It is one of ${counted(front.length, 'design')} on the front, which the report shows.`
          : `${estimate ? 'Expect there' : 'Measured there'}: ${name} ${value}`}
      </p>
    </section>
  );
}

function PastData({ draftKey, change }: { draftKey: string; change: Change }): JSX.Element {
  const [text, setText] = useDraft(draftKey, '');
  const [fault, setFault] = useState<string | null>(null);
  const add = (source: File | string): void =>
    void change(async (study) => study.addPast([await sheetOf(study.model, source)])).then(
      () => (setFault(null), setText((was) => (source === was ? '' : was))),
      (error: unknown) => setFault(wordsOf(error)),
    );
  return (
    <details>
      <summary>Add trials from elsewhere</summary>
      <PastCells text={text} onInput={(now) => setText(() => now)} />
      <Mistake>{fault}</Mistake>
      <p class="actions">
        <button onClick={() => add(text)}>Add the pasted trials</button>
        <FileButton accept={SHEETS} onFile={add}>
          Or open a sheet
        </FileButton>
      </p>
    </details>
  );
}

interface Props {
  bench: Bench;
  isKept: boolean;
  firstNotes: string[];
  onLeave(): void;
}

export function StudyView({ bench, isKept, firstNotes, onLeave }: Props): JSX.Element {
  const [sight, setSight] = useState<Sight | null>(null);
  const [notes, setNotes] = useState(firstNotes);
  const [fault, setFault] = useState<string | null>(null);
  const [isRevising, setRevising] = useState(false);
  const turn = useRef<Promise<unknown>>(Promise.resolve());

  /** One thing at a time, and then the study is shown as it is stored. */
  function inTurn(act: () => Promise<unknown>): Promise<void> {
    const look = (): Promise<void> =>
      bench.look().then(
        (now) => (setSight(now), setFault(null)),
        (error: unknown) => setFault(wordsOf(error)),
      );
    const done = turn.current.then(act).finally(look);
    turn.current = done.catch(() => undefined);
    return done.then(() => undefined);
  }
  const change: Change = (act) =>
    inTurn(async () => (setNotes([]), setNotes((await bench.change(act)).notes)));

  useEffect(() => {
    const refresh = (): Promise<void> => inTurn(() => Promise.resolve());
    void refresh();
    const timer = setInterval(
      () =>
        void turn.current
          .then(() => bench.isBehind())
          .then((is) => (is ? refresh() : undefined), refresh),
      LOOK_MILLISECONDS,
    );
    return () => clearInterval(timer);
  }, [bench]);

  const isUnsaved = sight !== null && sight.listing.savedLines < sight.listing.lines;
  useEffect(() => {
    document.title = `${isUnsaved ? '• ' : ''}${sight?.listing.name ?? 'Study'}: evop`;
  }, [sight]);

  const leave = <button onClick={onLeave}>All studies</button>;
  if (sight === null)
    return fault ? (
      <>
        <Mistake>{fault}</Mistake>
        {leave}
      </>
    ) : (
      <p>Opening…</p>
    );
  const { listing, study, open, done, result, report } = sight;
  if (isRevising) {
    const problem = writtenProblem(study.model.spec, study.model.formulas, study.options);
    return (
      <Setup
        isRevision
        draftKey={`${listing.key} ${listing.lines} revision`}
        first={{ form: formOf(listing.name, problem), past: '' }}
        onDone={(_, content) =>
          inTurn(async () => (setNotes(await bench.revise(content)), setRevising(false)))
        }
        onCancel={() => setRevising(false)}
      />
    );
  }

  const save = (): void =>
    void inTurn(async () => {
      const { text, markSaved } = await bench.asFile();
      download(`${listing.name}.evop.jsonl`, text);
      await markSaved();
    }).catch((error: unknown) => setNotes([wordsOf(error)]));
  const { maxEvaluations } = study.options;
  const spent = `${result.counters.objective}${maxEvaluations === undefined ? '' : ` of ${maxEvaluations}`} trials done`;
  return (
    <>
      <header>
        <h1>{listing.name}</h1>
        <nav class="actions">
          <button class={isUnsaved ? 'due' : undefined} onClick={save}>
            Save to a file
          </button>
          <button onClick={() => setRevising(true)}>Change ranges or budget</button>
          {leave}
        </nav>
      </header>
      <p class="quiet" id="keeping">
        {spent}. {isKept && 'Every entry is stored in this browser. '}
        {isUnsaved ? (
          <b class="active">There is work that is not saved to a file.</b>
        ) : (
          'All of it is saved to a file.'
        )}
      </p>
      <Mistake>{fault}</Mistake>
      <div role="status" class="notes">
        {notes.length > 0 && (
          <div>
            {notes.map((note, k) => (
              <p key={k}>{note}</p>
            ))}
            <button class="light" onClick={() => setNotes([])}>
              Close
            </button>
          </div>
        )}
      </div>
      <Best sight={sight} />
      {study.doubts().map((doubt) => (
        <p class="active" key={doubt}>
          {wordsOf(doubt)}
        </p>
      ))}
      <h2>{open.length > 0 ? 'Try next' : 'The study has ended'}</h2>
      {open.length > 0 ? (
        <OpenTrials sight={sight} change={change} />
      ) : (
        <p>
          {result.status === 'budget'
            ? 'Its budget is spent. To go on, change the budget.'
            : wordsOf(result.message)}
        </p>
      )}
      {done.length > 0 && <h2>Trials so far</h2>}
      {done.length > 0 && <DoneTrials sight={sight} change={change} />}
      <PastData draftKey={`${listing.key} past`} change={change} />
      {report && <h1 class="part">Report</h1>}
      <div id="report" dangerouslySetInnerHTML={{ __html: report }} />
    </>
  );
}
