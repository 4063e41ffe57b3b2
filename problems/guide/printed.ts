import type { Controls, Options } from '../../src';

/** A listing's controls, given as those that differ from the values most listings print. */
export function printed(controls: Partial<Controls> & Pick<Controls, 'k'>): Options {
  const usual = { alpha: 1.2, beta: 0.5, gama: 2, del: 1e-12, phi: 1e-10, phicpx: 1e-11 };
  return { controls: { ...usual, icon: 5, knt: 25, limit: 6000, nrstrt: 2, ...controls } };
}
