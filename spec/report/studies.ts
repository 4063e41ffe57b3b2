// Journals made by hand, so that the tests do not depend on where a search goes.
import { scatter } from '../../src/report/analysis/sampling';

export const HOSTILE = [
  '</script><img src=x onerror="document.title=1">',
  '</title></svg><!--<script>document.title=2</script> d="1.2345" &amp;',
];

export const answered = (x: number[], answer: object, id = 1, kind = 'constraints') => ({
  request: { id, kind, x },
  evaluation: { id, ...answer },
  restart: 0,
});

/** As format 2 has it, less the checksums. */
export const journalOf = ({ spec, lines }: { spec: object; lines: object[] }) =>
  [
    { format: 'evop-journal', version: 2, revision: 2, spec, options: {} },
    ...(lines as ReturnType<typeof answered>[]).map(({ evaluation, ...line }) => ({
      ...line,
      answer: evaluation,
    })),
  ].map((line) => JSON.stringify(line, (_, value) => (Number.isNaN(value) ? 'NaN' : value)));

const draw = (count: number, point: (u: number[]) => [number[], object]) =>
  Array.from({ length: count }, (_, k) =>
    answered(...point([0, 1, 2, 3].map((i) => scatter(4 * k + i))), k + 1),
  );

/** Cost against stiffness, with every kind of variable. */
export const beam = (count = 160, steels = ['S235', 'S355', 'S460']) => ({
  spec: {
    variables: [
      { name: 'wall', min: 0.1, max: 100, scale: 'log', unit: 'mm' },
      { name: 'depth', min: 20, max: 400, step: 5, unit: 'mm' },
      { name: 'steel', type: 'categorical', values: steels },
    ],
    objectives: [
      { name: 'cost', unit: 'EUR' },
      { name: 'stiffness', sense: 'maximize', unit: 'kN/m' },
    ],
    constraints: [{ name: 'slenderness', max: 200 }],
    linear: [{ name: 'height', coefficients: { wall: 2, depth: 1 }, max: 600 }],
    combined: true,
  },
  lines: draw(count, ([a, b, c, d]) => {
    const x = [0.1 * 1000 ** a, 20 + 5 * Math.floor(77 * b), Math.floor(steels.length * c)];
    const mass = (x[0] * x[1]) / 40;
    if (d < 0.04) return [x, { error: 'the mesh is tangled', outputs: { mass } }];
    const objectives = [20 + mass * (2 + x[2]), (x[0] * x[1] ** 2 * (3 + x[2])) / 1e4];
    return [x, { values: [x[1] / x[0]], objectives, outputs: { mass } }];
  }),
});

/** A noisy yield that depends on the solvent and the heat, and not on the stirring. */
export const reaction = (solvents = ['DMF', 'THF', 'toluene', 'water']) => ({
  spec: {
    variables: [
      { name: 'heat', min: 20, max: 120, step: 5, unit: '°C' },
      { name: 'solvent', type: 'categorical', values: solvents },
      { name: 'stirring', min: 100, max: 900, unit: 'rpm' },
    ],
    sense: 'maximize',
    objectiveLabel: { name: 'yield', unit: '%' },
  },
  lines: draw(60, ([a, b, c, d]) => {
    const x = [20 + 5 * Math.floor(21 * a), Math.floor(solvents.length * b), 100 + 800 * c];
    return [x, { value: 20 + x[0] / 6 + 30 * (x[1] % 2) + 4 * d }];
  }).map((line) => ({ ...line, request: { ...line.request, kind: 'objective' } })),
});

/** A program that writes the page of study.json. The charts are ES modules, which Jest cannot load. */
export const renderer = (root: string) => `
const from = (path) => require(${JSON.stringify(`${root}/dist/src/`)} + path);
const study = JSON.parse(require('node:fs').readFileSync(process.argv[2], 'utf8'));
const spec = from('problem/spec').checkSpec(study.spec);
const journal = (${journalOf})(study);
(async () => {
const rows = [];
for await (const row of (await from('study').TrialTable.of({ readJournal: () => journal })).rows()) rows.push(row);
const digester = new (from('report/analysis/digest').Digester)(from('report/columns').columnsOf(spec));
const { x, objectives, measures } = rows[study.chosen - 1];
const result = {
  status: 'running', x, f: objectives[0], strategy: 'adaptive', seed: 1, restarts: [],
  counters: { objective: rows.length, constraints: 0, failures: rows.filter((row) => row.error).length },
  bounds: spec.variables.map(({ name, min = 0, max = 1 }, i) => ({ name, value: x[i], min, max, active: null })),
  constraints: measures.map((measure, j) => ({ name: spec.constraints[j].name, ...measure, active: null })),
  estimate: study.estimate,
};
digester.wanted = result;
rows.forEach((row) => digester.add({ ...row, isKnown: row.point <= study.known }));
from('report/page/page').reportPage('study', { spec, result, digest: digester.digest() })
  .then((page) => require('node:fs').writeFileSync(process.argv[3], page));
})();
`;
