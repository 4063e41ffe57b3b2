export type { QueueOptions } from './options';
export { queueEvaluator, type QueueEvaluatorOptions } from './queue-evaluator';
export { queueWorker, type QueueWorker, type QueueWorkerOptions } from './queue-worker';
