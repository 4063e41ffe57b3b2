import { parse } from 'csv-parse/sync';
import { inProcess } from '../support/commands';

const solver = (load: number, remark = '') =>
  `#!/bin/sh\n# ${remark}\necho $1 >> runs.log\nawk "BEGIN { print $1, ${load} / $1 }"\n`;

async function edited(now: string) {
  const space = inProcess({
    'solve.sh': solver(12),
    'p.yaml': `variables: [{ name: depth, min: 1, max: 9, step: 0.5 }]
constraints: [{ name: sag, max: 3 }]
programs: [{ command: [./solve.sh, '{depth}'], outputs: [objective, sag] }]`,
  });
  expect((await space.json('run p.yaml --max-evaluations 8 --out run-1')).f).toBe(4);
  space.write('solve.sh', now);
  const statuses = async (folder: string) =>
    (
      parse((await space.evop(`report ${folder} --csv -`)).stdout, { columns: true }) as Record<
        string,
        string
      >[]
    ).map(({ status }) => status);
  return { ...space, statuses };
}

describe.each([
  ['resume run-1 --accept-changes', 'run-1'],
  ['run p.yaml --from run-1 --max-evaluations 0 --out run-2', 'run-2'],
])('%s', (command, folder) => {
  test('evaluates the best point again, and the earlier trials are stale if it differs', async () => {
    const { evop, json, statuses } = await edited(solver(18));
    const { stdout, stderr } = await evop(`${command} --json`);
    expect(stderr).toMatch(
      /solve.sh, the best point had sag 3, and now has sag 4.5.*8 earlier trials are stale/,
    );
    expect(JSON.parse(stdout).f).toBeNull();
    expect(await statuses(folder)).toEqual([...Array(8).fill('stale'), 'infeasible']);
    const found = await json(`resume ${folder} --max-evaluations 20`);
    expect([found.f, found.constraints[0].value]).toEqual([6, 3]);
    expect(await json(`replay ${folder} --check`)).toEqual(found);
    expect((await evop(`replay ${folder} --check`)).stdout).toContain('but for 8 stale trials');
    expect((await json(`run p.yaml --from ${folder} --max-evaluations 0`)).f).toBe(6);
  });

  test('keeps every trial if it does not', async () => {
    const { evop, lines, statuses } = await edited(solver(12, 'a remark'));
    const { stdout, stderr } = await evop(`${command} --json`);
    expect([JSON.parse(stdout).f, lines('runs.log').length]).toEqual([4, 9]);
    expect(stderr).toMatch(/gives the same values/);
    expect(await statuses(folder)).not.toContain('stale');
  });
});

test.each([
  ['resume run-1 --accept-changes', 0, /gives the same values/],
  ['resume run-1 --accept-changes', 3, /had objective [\d.]+, and now has objective .* stale/],
  ['run p.yaml --from run-1 --max-evaluations 0 --out run-2 --noise', 0, /gives the same values/],
])(
  '%s, after a shift of %d, allows for the noise that it has estimated',
  async (command, shift, note) => {
    const gauge = (offset: string) =>
      `#!/bin/sh\necho >> runs.log\nawk "BEGIN { print $1 + ${offset} + sin(7 * $(wc -l < runs.log) ^ 2) / 10 }"\n`;
    const { evop, json, write } = inProcess({
      'solve.sh': gauge('0.0'),
      'p.yaml': `variables: [{ name: depth, min: 1, max: 9, step: 1 }]
programs: [{ command: [./solve.sh, '{depth}'], outputs: [objective] }]`,
    });
    await json('run p.yaml --max-evaluations 14 --out run-1 --noise');
    write('solve.sh', gauge(String(shift)));
    expect(await evop(`${command} --json`)).toMatchObject({
      refusal: null,
      stderr: expect.stringMatching(note),
    });
  },
);

test('an edit that breaks the program gives up nothing', async () => {
  const { refused, json, write } = await edited('#!/bin/sh\nexit 1\n');
  expect(await refused('resume run-1 --accept-changes')).toMatch(
    /now fails[^]*Nothing was changed/,
  );
  write('solve.sh', solver(12));
  expect((await json('resume run-1')).f).toBe(4);
});

test('by hand, a changed program runs again at each trial, and no measurement is lost', async () => {
  const { json, write } = inProcess({
    'solve.sh': solver(12),
    'p.yaml': `variables: [{ name: depth, min: 1, max: 9, start: 5 }]
constraints: [{ name: sag, max: 3 }]
programs: [{ command: [./solve.sh, '{depth}'], outputs: [echo, sag] }]`,
  });
  await json('run p.yaml --out run-1');
  await json('tell run-1 1 10');
  await json('tell run-1 1 20 --again --at depth=8');
  write('solve.sh', solver(18));
  expect(await json('resume run-1 --accept-changes')).toMatchObject({
    f: 20,
    constraints: [{ value: 2.25 }],
  });
});

test.each([
  (line: string) => line.replace('"answer":', '"answer"'),
  (line: string) => line.replace('},"restart', ',"restart'),
  (line: string) => line.slice(0, -1),
])('a whole last line with a typo is refused by its number, and kept', async (mistype) => {
  const { json, lines, write, refused } = inProcess({
    'p.yaml': 'variables: [{ min: 0, max: 1 }]',
  });
  await json('run p.yaml --out run-1');
  await json('tell run-1 1 5');
  const [header, answer] = lines('run-1/journal.jsonl');
  write('run-1/journal.jsonl', `${header}\n${mistype(answer)}\n`);
  expect(await refused('ask run-1')).toMatch(/^journal line 2: was edited/);
});
