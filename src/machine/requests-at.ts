import type { CheckedSpec } from '../problem/spec';
import type { Request } from './protocol';

/** The requests that judge one point outside a run, in their order. Their ids count from `id`. */
export function* requestsAt(spec: CheckedSpec, x: number[], id: number): Generator<Request> {
  if (spec.movingBounds) yield { id, kind: 'bounds', x, centroid: false, objectiveCalls: 0 };
  if (spec.constraints.length > 0) yield { id: id + 1, kind: 'constraints', x };
  if (!spec.combined) yield { id: id + 2, kind: 'objective', x };
}
