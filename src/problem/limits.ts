/** Sizes past which input is refused at once. docs/reference.md lists them. */
export const LIMITS = {
  variables: 1000,
  constraints: 1000,
  discreteValues: 100_000,
  discreteValuesInAll: 20_000_000,
  categories: 1000,
  properties: 100,
  objectives: 8,
  residuals: 100_000,
  nameLength: 200,
  vertices: 10_000,
  restarts: 1000,
  batch: 1024,
  retries: 100,
  /** Error messages are cut to this, so that the state stays bounded. */
  messageLength: 4000,
  checkpointLength: 256_000_000,
  /** A journal's line may hold a whole checkpoint. */
  journalLineLength: 256_001_000,
  problemFileBytes: 1_000_000,
  /** The last line of a program's output. */
  outputLineLength: 1_000_000,
  nesting: 32,
} as const;

/** Stands for an open side, since the state holds no Infinity. Differences of two stay finite. */
export const OPEN = 1e300;
