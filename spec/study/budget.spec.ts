import { openStudy } from '../../src';

test.each([5, 6, 7, 8, 9, 10])('ask offers no objective past a budget of %i', async (budget) => {
  const variables = ['a', 'b'].map((name) => ({ name, min: -2, max: 3 }));
  const problem = { variables, constraints: [{ name: 'reach', max: 0 }] };
  const study = await openStudy({ problem, batch: 3, maxEvaluations: budget });
  for (let trial; ([trial] = await study.ask()).length > 0;) {
    const { a, b } = trial.values as Record<string, number>;
    const isCheck = trial.measure?.includes('reach');
    await study.tell(trial.id, isCheck ? { reach: a + b } : { objective: (a - 2) ** 2 + b * b });
  }
  expect((await study.result()).counters.objective).toBe(budget);
});
