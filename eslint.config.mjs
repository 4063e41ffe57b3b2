import js from '@eslint/js';
import tseslint from 'typescript-eslint';

/** From the top layer down. A folder may import from its own layer and those below it. */
const LAYERS = [
  ['cli', 'page', 'serve'],
  ['node', 'bullmq', 'report', 'sheets', 'problem-files'],
  ['study'],
  ['host', 'record', 'formulas'],
  ['machine'],
  ['problem', 'numerics', 'text'],
];
const FIRST_LIGHT_LAYER = 2;
const FIRST_PURE_LAYER = 4;
/** They show a run, and reach it through `study` alone. */
const FACES = [...LAYERS[0], 'report'];
/** The browser page loads them. Only the report's file and its server are made in Node. */
const PORTABLE = ['page', 'report', 'sheets', 'problem-files'];
const MADE_IN_NODE = ['src/report/live/**', 'src/report/page/page.ts'];

const up = (paths) => `^(\\.\\./)+(${paths.join('|')})(/|$)`;

function importRule(folder, depth, isPortable) {
  const above = [...LAYERS.slice(0, depth).flat(), ...(folder === 'node' ? [] : ['problems'])];
  const patterns = [
    depth > 0 && {
      // The report has a folder `page` of its own.
      regex: up(above.filter((other) => folder !== 'report' || other !== 'page')),
      message: 'Imports point down the layers: see docs/architecture.md.',
    },
    FACES.includes(folder) && {
      regex: up(['machine', 'record', 'host/keeping', 'study/[^/]+']),
      message: 'A face reaches a run through study alone: see docs/architecture.md.',
    },
    isPortable && {
      regex: `^node:|${up(['node', 'bullmq', 'cli'])}`,
      message: 'The browser page loads this, so it needs to be free of Node.',
    },
    depth >= FIRST_LIGHT_LAYER && {
      regex: '^(?!\\.|zod/|immer$|pure-rand/|crc-32$|fastest-levenshtein$|jsep$)',
      message: 'The evop entry point stays light, and free of Node built-ins.',
    },
  ].filter(Boolean);
  return { 'no-restricted-imports': ['error', { patterns }] };
}

const layerRules = [
  ...LAYERS.flatMap((folders, depth) =>
    folders.map((folder) => ({
      files: [`src/${folder}/**/*.{ts,tsx}`],
      rules: importRule(folder, depth, PORTABLE.includes(folder)),
    })),
  ),
  { files: MADE_IN_NODE, rules: importRule('report', 1, false) },
];

const EXACT_MATH = 'abs|ceil|floor|imul|max|min|round|sign|sqrt|trunc';
const purity = {
  files: LAYERS.slice(FIRST_PURE_LAYER)
    .flat()
    // Numbers are only written for people there.
    .filter((folder) => folder !== 'text')
    .map((folder) => `src/${folder}/**/*.ts`),
  rules: {
    'no-restricted-globals': [
      'error',
      'Date',
      'performance',
      'process',
      'crypto',
      'console',
      'setTimeout',
    ],
    'no-restricted-syntax': [
      'error',
      {
        selector: `MemberExpression[object.name='Math'][property.name!=/^(${EXACT_MATH})$/]`,
        message: 'The reducer uses only exactly specified arithmetic.',
      },
      { selector: "[operator='**'], [operator='**=']", message: '** differs between engines.' },
    ],
  },
};

export default tseslint.config(
  { ignores: ['dist', 'spec/fixtures', '.venv', 'src/python/evop/_engine'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['src/**/*.{ts,tsx}', 'problems/**/*.ts', 'scripts/**/*.ts', 'docs/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // What is slow to load and seldom needed is required where it is used.
      '@typescript-eslint/no-require-imports': 'off',
    },
  },
  {
    files: ['jest.config.js', '**/*.cjs'],
    languageOptions: { sourceType: 'commonjs', globals: { process: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  ...layerRules,
  purity,
);
