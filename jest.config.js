module.exports = {
  roots: ['spec'],
  testMatch: ['**/*.spec.ts'],
  testTimeout: 120_000,
  maxWorkers: '100%',
  // Looking Math up through the sandbox makes numeric loops many times slower.
  sandboxInjectedGlobals: ['Math', 'Number', 'Array'],
  transform: { '\\.ts$': ['ts-jest', { tsconfig: { module: 'commonjs', isolatedModules: true } }] },
};
