// Beginning a study, or going on with the one in a store.
import * as z from 'zod/mini';
import { machineOptions } from '../host/host-options';
import { Session } from '../host/keeping/session';
import { memoryStore, restore, type Restored } from '../host/keeping/store';
import { asyncShape } from '../host/minimize-async';
import { EvopError } from '../problem/errors';
import type { Desk, Hint } from './desk';
import { Model } from './model';
import { remarksIn, type Remarks } from './remarks';
import { followChange, formulasFor } from './revising';
import { changeOfFormulas } from './rework';
import type { StudyOptions } from './types';

/** What a face may add to a study's options. */
export interface Setup {
  /** In place of the options' problem and formulas. The face then watches for changes in its code. */
  model?: Model;
  hint?: Hint;
  signal?: AbortSignal;
  /** What the store holds, if the face has read it already. */
  restored?: Restored | null;
  /** For a study in memory, the lines of its journal that are worth keeping. */
  keeps?: (line: string) => boolean;
}

const anything = z.optional(z.unknown());
const { store: aStore, acceptChanges, retryFailed } = asyncShape;
const studyShape = {
  problem: anything,
  formulas: anything,
  store: aStore,
  acceptChanges,
  retryFailed,
};

function refuseEmpty({ store }: StudyOptions): never {
  const [field, fault] = store ? ['store', 'holds no run'] : ['problem', 'is missing'];
  throw new EvopError('invalid-option', field, `${fault}. Begin one with a problem.`);
}

/** `notes` say what opening has found or changed. */
export async function openDesk(
  options: StudyOptions,
  setup: Setup,
): Promise<{ desk: Desk; notes: string[] }> {
  const own = machineOptions(options, studyShape);
  const store = options.store ?? memoryStore(setup.keeps);
  const restored = setup.restored === undefined ? await restore(store) : setup.restored;
  const problem =
    setup.model?.problem ?? options.problem ?? restored?.state.spec ?? refuseEmpty(options);
  const needsRemarks = restored && (setup.model?.screensByCode ?? true);
  const { formulas: was, screened }: Remarks = needsRemarks
    ? await remarksIn(store)
    : { screened: new Map() };
  const model =
    setup.model ?? Model.of(problem, options.formulas ?? formulasFor(problem, was), own.strategy);
  const change = restored && !setup.model ? changeOfFormulas(model, was) : null;
  if (change && !options.acceptChanges) {
    const fix =
      'changed since the run began. Change it back, or set acceptChanges to compute its values again.';
    throw new EvopError('problem-changed', change.names.join(', '), fix);
  }
  const sinks = { ...options, store, isInMemory: !options.store, formulas: model.formulas };
  const session = await Session.from(restored, model.problem, own, sinks);
  const notes = session.notes.splice(0);
  // The problem may have been revised.
  if (notes.length > 0) screened.clear();
  const {
    hint = (verb, rest): string => (rest?.includes('--again') ? `${verb} with again` : verb),
    signal = new AbortController().signal,
  } = setup;
  const desk = { session, store, model, hint, signal, screened };
  if (change) notes.push(...(await session.together(() => followChange(desk, change))));
  return { desk, notes };
}
