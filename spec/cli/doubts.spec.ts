import { inProcess } from '../support/commands';

const textOf = (html: string) =>
  html.replace(/<(style|script|svg)[^]*?<\/\1>|<[^>]*>/g, ' ').replace(/\s+/g, ' ');

/** The report loads its charts as modules, which takes a process of its own. */
async function reportOf(space: ReturnType<typeof inProcess>) {
  expect((await space.start('report', 'run-1', '--csv').done).stderr).toBe('');
  return textOf(space.read('run-1/report.html'));
}

const bases = 'variables: [{ name: base, type: categorical, values: [KOH, CsF, DBU] }]';

test('a fit has its errors, its correlations and its residuals', async () => {
  const residuals = [3.1, 4.9, 7.2, 8.8, 11.1].map((y, i) => `a + b * ${i + 10} - ${y}`);
  const variables = ['a', 'b', 'c'].map((name) => ({ name, min: -50, max: 50, start: 1 }));
  const space = inProcess({ 'p.json': JSON.stringify({ variables, residuals }) });
  const { stdout } = await space.evop('run p.json --out run-1 --max-evaluations 60');
  // By the textbook's formulas for a straight line.
  const shown =
    /a +-16\.86 ± 0\.72 [^]*b +1\.990 ± 0\.060 [^]*not determined[^]*0\.189, with 3 degrees[^]*a and b \(-0\.99\)/;
  expect(stdout).toMatch(shown);
  expect(stdout).toMatch(/Residuals 1 to 5:\n +0\.21 \| +\*\n/);
  expect(await reportOf(space)).toMatch(shown);
});

test('a noisy study has its chance, mean readings, effects, runners-up and open trials', async () => {
  const rows = {
    KOH: [
      [70, 1.2],
      [73, 1.5],
      [69, 1.2],
    ],
    CsF: [
      [71, 0.9],
      [69, 0.7],
      [70, 1],
    ],
    DBU: [
      [90, 1.9],
      [92, 2.5],
      [89, 2.4],
    ],
  };
  const space = inProcess({
    'p.yaml': `objective: { name: yield, sense: maximize }\n${bases}\nconstraints: [{ name: impurity, max: 2 }]`,
    'past.csv': [
      'base,yield,impurity',
      ...Object.entries(rows).flatMap(([base, all]) => all.map((row) => `${base},${row}`)),
    ].join('\n'),
  });
  await space.evop('run p.yaml --from past.csv --out run-1 --noise');
  const text = await reportOf(space);
  expect(text).toMatch(
    /base KOH [^]*impurity 1\.3\d ± 0\.1\d mean reading 1\.30 ≤ 2 .*over 99% sure to hold/,
  );
  expect(text).toMatch(/Runners-up [^]* at base = CsF \(3 readings\) Open trials Trial \d+ : base/);
  expect(text).toMatch(/base moves yield by 20\.\d ± 2\.\d [^]*One reading has a noise of 1\.\d/);
  expect(text).not.toMatch(/Which variables matter|relaxing/);
});

test('a noisy front has estimates in the summary, the report and the CSV', async () => {
  const space = inProcess({
    'p.yaml': `objectives: [{ name: yield, sense: maximize }, { name: cost }]\n${bases}`,
    'past.csv': 'base,yield,cost\nKOH,60,10\nKOH,90,10\nKOH,58,10\nCsF,75,10\nCsF,76,10',
  });
  const { stdout } = await space.evop(
    'run p.yaml --from past.csv --out run-1 --max-evaluations 0 --noise',
  );
  const [estimate] = /7\d\.\d ± \d\.\d(?= +10 +CsF)/.exec(stdout)!;
  expect(await reportOf(space)).toMatch(new RegExp(`Designs on the front 1 .*${estimate} 10 CsF`));
  const marked = space
    .read('run-1/history.csv')
    .split('\n')
    .filter((line) => /true,true/.test(line));
  expect(marked).toEqual([expect.stringContaining('CsF')]);
});
