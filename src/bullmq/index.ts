export type { QueueOptions } from './connection';
export { queueEvaluator, type QueueEvaluatorOptions } from './queue-evaluator';
export { queueWorker, type QueueWorker, type QueueWorkerOptions } from './queue-worker';
