import { minimize, minimizeAsync, type RunStore } from '../../src';

const problem = { variables: [{ min: -2, max: 3 }], objective: ([x]: number[]) => (x - 1) ** 2 };
const never = () => new Promise<never>(() => undefined);

function memoryStore(overrides: (lines: string[]) => Partial<RunStore> = () => ({})) {
  const lines: string[] = [];
  const store: RunStore = {
    appendJournal: async (line) => void lines.push(line),
    readJournal: async (skip) => lines.slice(skip),
    writeCheckpoint: async () => undefined,
    readCheckpoint: async () => null,
    ...overrides(lines),
  };
  return { store, lines };
}

describe('with a store that hangs', () => {
  beforeEach(() => void jest.useFakeTimers());
  afterEach(() => void jest.useRealTimers());

  async function within3Seconds(store: RunStore, stop: string, options = {}) {
    const abort = new AbortController();
    setTimeout(() => abort.abort(), 100);
    const limit = stop === 'aborted' ? { signal: abort.signal } : { timeLimit: 100 };
    const running = minimizeAsync(problem, { store, maxEvaluations: 9, ...limit, ...options });
    await jest.advanceTimersByTimeAsync(3000);
    const found = await Promise.race([running, null]);
    expect([found === null, jest.getTimerCount()]).toEqual([false, 0]);
    return found!;
  }

  test.each(['aborted', 'deadline'])('a run that is %s keeps the unsaved answer', async (stop) => {
    let finish = () => {};
    const { store } = memoryStore((lines) => ({
      appendJournal: (line) =>
        lines.push(line) > 3 ? new Promise((resolve) => (finish = resolve)) : undefined,
    }));
    const found = await within3Seconds(store, stop);
    expect(found).toMatchObject({ status: stop, unsaved: [{ id: 3 }] });
    expect(found.message).toContain('request 3 was not saved');
    finish();
    await jest.advanceTimersByTimeAsync(10);
    expect(found.state.counters.objective).toBe(3);
    expect(minimize(problem, { state: found.state })).toEqual(
      minimize(problem, { maxEvaluations: 9 }),
    );
  });

  test('a finished run says that only its checkpoint is missing', async () => {
    const { store } = memoryStore((lines) => ({
      writeCheckpoint: () => (lines.length > 1 ? never() : undefined),
    }));
    expect(await within3Seconds(store, 'deadline')).toMatchObject({
      status: 'budget',
      unsaved: [],
      message: expect.stringContaining('checkpoint was not saved'),
    });
  });

  test.each([
    ['readCheckpoint', never],
    ['readJournal', never],
    ['readJournal', () => ({ [Symbol.asyncIterator]: () => ({ next: never }) })],
    ['appendJournal', never],
  ])('a first %s does not hold the run', async (method, hang) => {
    const { store } = memoryStore(() => ({ [method]: hang }));
    expect(await within3Seconds(store, 'aborted')).toMatchObject({
      status: 'aborted',
      x: null,
      message: expect.stringContaining('nothing was evaluated'),
    });
  });
});

test.each([0, 20])('an abort %i ms into a look-up calls no objective', async (delay) => {
  const stop = new AbortController();
  const objective = jest.fn(() => 0);
  const pause = () => new Promise<undefined>((resolve) => setTimeout(resolve, delay));
  const cache = () => (stop.abort(), delay ? pause() : undefined);
  await minimizeAsync({ ...problem, objective }, { signal: stop.signal, cache: cache as never });
  await pause();
  expect(objective).not.toHaveBeenCalled();
});

test("an answer that the store refuses is in the error's state", async () => {
  const { store } = memoryStore((lines) => ({
    appendJournal: async (line) => {
      if (lines.push(line) > 3) throw new Error('no table');
    },
  }));
  const error = await minimizeAsync(problem, { store }).catch((thrown) => thrown);
  expect([error.message, error.state.counters.objective]).toEqual(['no table', 3]);
});

test('answers that have arrived are stored before a failing onProgress stops the run', async () => {
  const { store, lines } = memoryStore();
  const objective = jest.fn(problem.objective);
  const onProgress = () => {
    if (objective.mock.calls.length > 4) throw new Error('no screen');
  };
  await expect(
    minimizeAsync({ ...problem, objective }, { store, batch: 4, concurrency: 4, onProgress }),
  ).rejects.toThrow('no screen');
  expect(lines).toHaveLength(1 + objective.mock.calls.length);
});
