export { answer } from './host/answer';
export { minimize } from './host/minimize';
export { extend, type Extension } from './machine/extend';
export { init } from './machine/init';
export type * from './machine/protocol';
export { result, type LimitedValue, type Result, type Status } from './machine/result';
export { step } from './machine/step';
export { EvopError, type EvopErrorCode } from './problem/errors';
export type * from './problem/types';
