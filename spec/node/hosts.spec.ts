import { appendFileSync, readdirSync, utimesSync } from 'node:fs';
import { minimize, minimizeAsync, replay } from '../../src';
import { openRunFolder, programEvaluator, readLines, readProblemFile } from '../../src/node';
import { queueEvaluator, queueWorker } from '../../src/bullmq';
import { workspace } from '../support/cli';
import { errorFrom, mixed } from '../support/loop';

async function runIn(folder: string, maxEvaluations: number) {
  const store = openRunFolder(folder);
  try {
    return await minimizeAsync(mixed, { store, maxEvaluations });
  } finally {
    store.close();
  }
}

test.each(['{"request":{"id":7', '{"request":{"id":7\n', '\0\0\0\0', ''])(
  'a run folder drops the torn line %j',
  async (torn) => {
    const space = workspace();
    await runIn(space.folder, 20);
    appendFileSync(space.path('journal.jsonl'), torn);
    const found = await runIn(space.folder, 40);
    expect(found).toEqual(minimize(mixed, { maxEvaluations: 40 }));
    expect(replay(readLines(space.path('journal.jsonl')))).toMatchObject({
      exact: true,
      result: found,
    });
    expect(readdirSync(space.folder).sort()).toEqual(['checkpoint.json', 'journal.jsonl']);
  },
);

test('a file that is no journal is refused, and left as it is', async () => {
  const space = workspace({ 'journal.jsonl': 'my diary' });
  await expect(runIn(space.folder, 5)).rejects.toMatchObject({ code: 'foreign' });
  expect(space.read('journal.jsonl')).toBe('my diary');
});

test('a folder has one holder, and the claim of a silent machine lapses', () => {
  const space = workspace({ 'lock-00000000-1-1': '' });
  expect(errorFrom(() => openRunFolder(space.folder)).message).toContain('on another machine');
  utimesSync(space.path('lock-00000000-1-1'), 0, 0);
  const store = openRunFolder(space.folder);
  expect(errorFrom(() => openRunFolder(space.folder)).code).toBe('locked');
  store.close();
  openRunFolder(space.folder).close();
});

test('a problem file can be run from a program', async () => {
  const space = workspace({
    'p.yaml':
      "variables: [{ name: a, min: 2, max: 5 }]\nprograms: [{ command: [echo, '{a}'], outputs: [objective] }]",
  });
  const file = readProblemFile(space.path('p.yaml'));
  expect(
    (await minimizeAsync(file.spec, { maxEvaluations: 8, evaluator: programEvaluator(file) })).f,
  ).toBe(2);
  expect(errorFrom(() => programEvaluator({ ...file, programs: [] })).message).toContain(
    'none gives "objective"',
  );
});

test.each([
  ['options.problemId', () => queueEvaluator({ url: 'redis://:secret@x' } as never)],
  ['options', () => queueEvaluator('redis://:secret@x' as never)],
  ['options.leese', () => queueWorker({ url: '', problemId: 'p', leese: 1 } as never)],
  ['options.evaluator', () => queueWorker({ url: '', problemId: 'p' } as never)],
])('a wrong %s of a queue is named before anything connects', async (field, open) => {
  await expect(open()).rejects.toMatchObject({
    field,
    message: expect.not.stringContaining('secret'),
  });
});
