import type { Output } from '../../problem/outputs';

/** Looks for one output in a log that it is given piece by piece. */
export interface Finder {
  add(text: string): void;
  /** Throws an EvopError that says what is wrong, if the output is not there. */
  end(): Output;
}
