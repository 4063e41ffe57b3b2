// The form in which a study is set up, or its ranges and limits are changed.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { EvopError } from '../../problem/errors';
import type { ProblemContent } from '../../problem-files/content';
import {
  contentOf,
  entryOf,
  hasMeasuredLimit,
  textAt,
  type Entry,
  type Form,
  type List,
} from '../form';
import { Field, FileButton, Mistake, PastCells, SHEETS, Tick, useDraft, wordsOf } from './controls';

export interface Setting {
  form: Form;
  /** Past data that was pasted. */
  past: string;
}

interface Props {
  draftKey: string;
  first: Setting;
  /** For a study under way, whose names and kinds stay as they are. */
  isRevision?: boolean;
  onDone(name: string, content: ProblemContent, past: (File | string)[]): Promise<void>;
  onCancel(): void;
}

type Look = Partial<Parameters<typeof Field>[0]> & { label: string };

const KINDS = {
  continuous: 'Number',
  integer: 'Whole number',
  discrete: 'One of some numbers',
  categorical: 'Choice',
};
const RANGE_KEYS = ['min', 'max', 'step', 'scale'];
const NAME: Look = { label: 'Name' };
const UNIT: Look = { label: 'Unit', isNumber: true };
const FORMULA: Look = { label: 'Formula, unless it is measured', isWide: true };
const number = (label: string, placeholder?: string): Look => ({
  label,
  placeholder,
  isNumber: true,
});

const isListed = (kind: string): boolean => kind === 'discrete' || kind === 'categorical';

function looksOf(list: List, entry: Entry): Record<string, Look> {
  if (list === 'objectives')
    return {
      name: NAME,
      sense: {
        label: 'Aim',
        choices: { minimize: 'Lowest', maximize: 'Highest' },
      },
      unit: UNIT,
      formula: FORMULA,
    };
  if (list === 'constraints') {
    const isEquality = entry.data.equals !== undefined;
    const sides: Record<string, Look> = isEquality
      ? { equals: number('Equal to'), tolerance: number('Within') }
      : { min: number('At least'), max: number('At most') };
    return { name: NAME, ...sides, unit: UNIT, formula: FORMULA };
  }
  const range: Record<string, Look> = isListed(textAt(entry, 'type'))
    ? { values: { label: 'Values, separated by ;', isWide: true } }
    : {
        min: number('From'),
        max: number('To'),
        step: number('In steps of', 'any'),
        scale: { label: 'Scale', choices: { linear: 'Linear', log: 'Logarithmic' } },
      };
  return {
    name: NAME,
    type: { label: 'Kind', choices: KINDS },
    ...range,
    unit: UNIT,
    start: number('Start at', 'any'),
  };
}

/** A new kind of variable has no use for the fields of the old one. */
function typedInto(entry: Entry, key: string, text: string): Entry {
  const unused = key !== 'type' ? [] : isListed(text) ? RANGE_KEYS : ['values'];
  const retyped = key === 'type' && isListed(text) && { values: textAt(entry, 'values') };
  const cleared = Object.fromEntries(unused.map((each) => [each, '']));
  return { ...entry, typed: { ...entry.typed, ...cleared, ...retyped, [key]: text } };
}

const SECTIONS: Record<List, { title: string; item: string; about: string; fewest: number }> = {
  variables: {
    title: 'What you can set',
    item: 'Variable',
    fewest: 1,
    about: 'Give a step to what you can only set in steps.',
  },
  objectives: {
    title: 'What you want',
    item: 'Objective',
    fewest: 1,
    about: 'With more than one, evop finds the trade-off between them.',
  },
  constraints: {
    title: 'What must hold',
    item: 'Limit',
    fewest: 0,
    about:
      'You are never asked for a trial that breaks a formula of the settings, such as 4 * catalyst + temp.',
  },
};

export function Setup({ draftKey, first, isRevision, onDone, onCancel }: Props): JSX.Element {
  const [{ form, past }, change] = useDraft(draftKey, first);
  const [sheet, setSheet] = useState<File | null>(null);
  const [fault, setFault] = useState<{ field: string; words: string } | null>(null);
  const element = useRef<HTMLFormElement>(null);
  useEffect(() => element.current?.querySelector<HTMLElement>('[aria-invalid]')?.focus(), [fault]);

  const edit = (parts: (was: Form) => Partial<Form>): void =>
    change((was) => ({ ...was, form: { ...was.form, ...parts(was.form) } }));
  // Each mistake goes beside the nearest part of the form that its path names.
  let isPlaced = false;
  const mistakeAt = (path: string): string | undefined => {
    const isHere =
      fault !== null &&
      !isPlaced &&
      `${fault.field}.`.replaceAll('[', '.[').startsWith(`${path}.`.replaceAll('[', '.['));
    isPlaced ||= isHere;
    return isHere ? fault.words : undefined;
  };

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    try {
      await onDone(
        form.name.trim() || 'Study',
        contentOf(form),
        [past.trim() && past, sheet ?? ''].filter(Boolean),
      );
      change(() => first);
    } catch (error) {
      setFault({ field: error instanceof EvopError ? error.field : '', words: wordsOf(error) });
    }
  }

  const entryView = (list: List, entry: Entry, i: number): JSX.Element => {
    const title = `${SECTIONS[list].item} ${i + 1}`;
    const fields = Object.entries(looksOf(list, entry)).map(([key, look]) => (
      <Field
        key={key}
        {...look}
        value={textAt(entry, key) || (Object.keys(look.choices ?? {})[0] ?? '')}
        isLocked={isRevision && (key === 'name' || key === 'sense')}
        mistake={mistakeAt(`${list}[${i}].${key}`)}
        onInput={(text) =>
          edit((was) => ({ [list]: was[list].with(i, typedInto(was[list][i], key, text)) }))
        }
      />
    ));
    const mayGo = !isRevision && form[list].length > SECTIONS[list].fewest;
    return (
      <div class="entry card" role="group" aria-label={title} key={i}>
        {fields}
        {mayGo && (
          <button
            type="button"
            class="light"
            aria-label={`Remove ${title}`}
            onClick={() => edit((was) => ({ [list]: was[list].toSpliced(i, 1) }))}
          >
            Remove
          </button>
        )}
        <Mistake>{mistakeAt(`${list}[${i}]`)}</Mistake>
      </div>
    );
  };

  const add = (list: List): void =>
    edit((was) => ({
      [list]: [...was[list], entryOf()],
      isTogether: was.isTogether ?? (was.constraints.length === 0 || undefined),
    }));
  const sections = Object.entries(SECTIONS).map(([key, { title, item, about }]) => {
    const list = key as List;
    return (
      (!isRevision || form[list].length > 0) && (
        <fieldset key={list}>
          <legend>{title}</legend>
          <p class="quiet">{about}</p>
          {form[list].map((entry, i) => entryView(list, entry, i))}
          <Mistake>{mistakeAt(list)}</Mistake>
          {!isRevision && (
            <button type="button" onClick={() => add(list)}>
              Add {item === 'Objective' ? 'an' : 'a'} {item.toLowerCase()}
            </button>
          )}
          {list === 'constraints' && hasMeasuredLimit(form) && (
            <Tick
              isOn={form.isTogether ?? form.rest.combined === true}
              isLocked={isRevision}
              onChange={(isTogether) => edit(() => ({ isTogether }))}
            >
              Each trial measures the limits and the objectives together
            </Tick>
          )}
        </fieldset>
      )
    );
  });

  const setOption = (key: string, text: string): void =>
    edit((was) => ({ options: typedInto(was.options, key, text) }));
  const option = (key: string, look: Look): JSX.Element => (
    <Field
      value={textAt(form.options, key)}
      onInput={(text) => setOption(key, text)}
      mistake={mistakeAt(`options.${key}`)}
      {...look}
    />
  );
  const noise = textAt(form.options, 'noise');
  const effort = (
    <fieldset>
      <legend>The trials</legend>
      <div class="entry">
        {option('maxEvaluations', { label: 'Most trials in all', placeholder: 'no limit' })}
        {option('batch', { label: 'Trials at a time', placeholder: '1', isLocked: isRevision })}
      </div>
      <Tick
        isOn={noise !== ''}
        isLocked={isRevision}
        onChange={(isOn) => setOption('noise', isOn ? 'true' : '')}
      >
        Two trials at the same settings give different readings
      </Tick>
      {noise !== '' &&
        option('noise', {
          label: 'Their standard deviation',
          placeholder: 'not known',
          isLocked: isRevision,
          value: noise === 'true' ? '' : noise,
          onInput: (text) => setOption('noise', text || 'true'),
        })}
    </fieldset>
  );

  return (
    <form ref={element} onSubmit={(event) => void submit(event)} noValidate>
      <h1>{isRevision ? `Change ${form.name}` : 'Set up a study'}</h1>
      {!isRevision && (
        <Field
          label="Name of the study"
          isWide
          value={form.name}
          onInput={(name) => edit(() => ({ name }))}
        />
      )}
      {sections}
      {effort}
      {!isRevision && (
        <fieldset>
          <legend>Past data, if you have any</legend>
          <PastCells text={past} onInput={(text) => change((was) => ({ ...was, past: text }))} />
          <FileButton accept={SHEETS} onFile={setSheet}>
            Or open a sheet
          </FileButton>{' '}
          {sheet && (
            <button type="button" class="light" onClick={() => setSheet(null)}>
              Leave out {sheet.name}
            </button>
          )}
        </fieldset>
      )}
      <Mistake>
        {fault && (isPlaced ? 'Nothing is changed yet. See the mistake above.' : fault.words)}
      </Mistake>
      <p class="actions">
        <button class="main">{isRevision ? 'Apply the changes' : 'Start the study'}</button>
        <button type="button" onClick={() => (change(() => first), onCancel())}>
          Cancel
        </button>
      </p>
    </form>
  );
}
