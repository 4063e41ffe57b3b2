import js from '@eslint/js';
import tseslint from 'typescript-eslint';

/** From the top layer down. A folder may import from its own layer and those below it. */
const LAYERS = [
  ['cli'],
  ['node', 'bullmq', 'report'],
  ['host', 'record'],
  ['machine'],
  ['problem', 'numerics'],
];
const FIRST_PORTABLE_LAYER = 2;
const FIRST_PURE_LAYER = 3;

const layerRules = LAYERS.flatMap((folders, depth) => {
  const above = LAYERS.slice(0, depth).flat();
  const patterns = [
    depth > 0 && {
      regex: `^(\\.\\./)+(${[...above, 'problems'].join('|')})(/|$)`,
      message: 'Imports point down the layers: see docs/architecture.md.',
    },
    depth >= FIRST_PORTABLE_LAYER && {
      regex: '^(?!\\.|zod/|immer$|pure-rand/|crc-32$|fastest-levenshtein$)',
      message: 'The evop entry point stays light, and free of Node built-ins.',
    },
  ].filter(Boolean);
  const files = folders.map((folder) => `src/${folder}/**/*.ts`);
  return patterns.length > 0
    ? [{ files, rules: { 'no-restricted-imports': ['error', { patterns }] } }]
    : [];
});

const EXACT_MATH = 'abs|ceil|floor|imul|max|min|round|sign|sqrt|trunc';
const purity = {
  files: LAYERS.slice(FIRST_PURE_LAYER)
    .flat()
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
  { ignores: ['dist', 'spec/fixtures'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    files: ['src/**/*.ts', 'problems/**/*.ts', 'scripts/**/*.ts', 'docs/**/*.ts'],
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
