import type { Worker } from 'node:worker_threads';

/** The threads that have yet to end. `process.exit` would wait for them. */
export const liveThreads = new Set<Worker>();
