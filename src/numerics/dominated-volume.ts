// The volume that a set of points beats, up to a corner, measured along rays from that corner
// (Golovin and Zhang, 2020). It costs the same for any number of objectives.
import { normals, uniform, type RandomSource } from './random';
import { norm, type Vector } from './algebra/vector';

export class DominatedVolume {
  /** For each ray, one over each of its coordinates, and how far the points reach along it. */
  private readonly inverses: number[][] = [];
  private readonly reaches: number[] = [];

  constructor(
    dice: RandomSource,
    private readonly corner: Vector,
    rays: number,
  ) {
    const shift = uniform(dice);
    for (let r = 0; r < rays; r++) {
      const share = (r + shift) / rays;
      const ray =
        corner.length === 2 ? [share, 1 - share] : normals(dice, corner.length).map(Math.abs);
      this.inverses.push(ray.map((part) => norm(ray) / (part + 1e-9)));
      this.reaches.push(0);
    }
  }

  /** What the point would add, in units that are the same for every point. With `keeps` it is added. */
  gainOf(point: Vector, keeps = false): number {
    const { corner, inverses, reaches } = this;
    let gain = 0;
    for (let r = 0; r < reaches.length; r++) {
      const [inverse, known] = [inverses[r], reaches[r]];
      let reach = Infinity;
      for (let k = 0; k < corner.length && reach > known; k++)
        reach = Math.min(reach, (corner[k] - point[k]) * inverse[k]);
      if (!(reach > known)) continue;
      let [more, less] = [1, 1];
      for (let k = 0; k < corner.length; k++) [more, less] = [more * reach, less * known];
      gain += more - less;
      if (keeps) reaches[r] = reach;
    }
    return gain;
  }
}
