import { withStarts } from './with-starts';

const SOURCE = 'A standard engineering design benchmark';

const sixteenths = Array.from({ length: 99 }, (_, i) => (i + 1) / 16);

export const pressure_vessel = withStarts({
  description: 'The cheapest pressure vessel, with plate from stock',
  source: SOURCE,
  best: 6059.714335,
  problem: {
    variables: [
      { name: 'shell', type: 'discrete', values: sixteenths },
      { name: 'head', type: 'discrete', values: sixteenths },
      { name: 'radius', min: 10, max: 200 },
      { name: 'length', min: 10, max: 200 },
    ],
    objective: ([shell, head, radius, length]) =>
      0.6224 * shell * radius * length +
      1.7781 * head * radius ** 2 +
      3.1661 * shell ** 2 * length +
      19.84 * shell ** 2 * radius,
    constraints: [
      { name: 'shell stress', value: ([shell, , radius]) => 0.0193 * radius - shell, max: 0 },
      { name: 'head stress', value: ([, head, radius]) => 0.00954 * radius - head, max: 0 },
      {
        name: 'volume',
        value: ([, , radius, length]) =>
          Math.PI * radius ** 2 * length + (4 / 3) * Math.PI * radius ** 3,
        min: 1_296_000,
      },
    ],
  },
  starts: [
    [4.25, 6.125, 191.8006, 188.9878],
    [0.125, 1.1875, 37.8364, 45.6705],
    [0.5625, 4.5625, 184.0647, 37.9164],
    [5, 3.1875, 198.8651, 162.9886],
    [4.875, 4.5625, 160.2863, 89.268],
  ],
});

function weldShear([weld, length, height]: readonly number[]): number {
  const halfDepth = (weld + height) / 2;
  const radius = Math.sqrt(length ** 2 / 4 + halfDepth ** 2);
  const polarMoment = 2 * Math.SQRT2 * weld * length * (length ** 2 / 12 + halfDepth ** 2);
  const direct = 6000 / (Math.SQRT2 * weld * length);
  const torsion = (6000 * (14 + length / 2) * radius) / polarMoment;
  return Math.sqrt(direct ** 2 + (direct * torsion * length) / radius + torsion ** 2);
}

export const welded_beam = withStarts({
  description: 'The cheapest welded beam that carries its load',
  source: SOURCE,
  best: 1.724852,
  problem: {
    variables: [
      { name: 'weld', min: 0.1, max: 2 },
      { name: 'length', min: 0.1, max: 10 },
      { name: 'height', min: 0.1, max: 10 },
      { name: 'width', min: 0.1, max: 2 },
    ],
    objective: ([weld, length, height, width]) =>
      1.10471 * weld ** 2 * length + 0.04811 * height * width * (14 + length),
    constraints: [
      { name: 'shear', value: weldShear, max: 13_600 },
      {
        name: 'bending',
        value: ([, , height, width]) => 504_000 / (width * height ** 2),
        max: 30_000,
      },
      { name: 'weld fits', value: ([weld, , , width]) => weld - width, max: 0 },
      {
        name: 'material',
        value: ([weld, length, height, width]) =>
          0.10471 * weld ** 2 + 0.04811 * height * width * (14 + length),
        max: 5,
      },
      { name: 'least weld', value: ([weld]) => weld, min: 0.125 },
      {
        name: 'deflection',
        value: ([, , height, width]) => 2.1952 / (height ** 3 * width),
        max: 0.25,
      },
      {
        name: 'buckling',
        value: ([, , height, width]) =>
          ((4.013 * 30e6 * height * width ** 3) / 6 / 196) *
          (1 - (height / 28) * Math.sqrt(30 / 48)),
        min: 6000,
      },
    ],
  },
  starts: [
    [0.6049, 4.7871, 9.2801, 1.7795],
    [0.7848, 2.7927, 3.0399, 0.7558],
    [1.1373, 5.3031, 9.931, 0.3906],
    [1.7303, 4.6032, 2.7359, 1.0094],
    [0.9501, 9.5533, 0.2845, 1.6277],
  ],
});

export const tension_spring = withStarts({
  description: 'The lightest coil spring, its weight scaled by 100',
  source: SOURCE,
  best: 1.2665233,
  problem: {
    variables: [
      { name: 'wire', min: 0.05, max: 2 },
      { name: 'coil', min: 0.25, max: 1.3 },
      { name: 'turns', min: 2, max: 15 },
    ],
    objective: ([wire, coil, turns]) => 100 * (turns + 2) * coil * wire ** 2,
    constraints: [
      {
        name: 'deflection',
        value: ([wire, coil, turns]) => (coil ** 3 * turns) / (71_785 * wire ** 4),
        min: 1,
      },
      {
        name: 'shear',
        value: ([wire, coil]) =>
          (4 * coil ** 2 - wire * coil) / (12_566 * (coil * wire ** 3 - wire ** 4)) +
          1 / (5108 * wire ** 2),
        max: 1,
      },
      {
        name: 'surge',
        value: ([wire, coil, turns]) => (140.45 * wire) / (coil ** 2 * turns),
        min: 1,
      },
      { name: 'diameter', value: ([wire, coil]) => wire + coil, max: 1.5 },
    ],
  },
  starts: [
    [1.156, 1.2399, 7.2854],
    [1.3352, 0.2967, 5.5536],
    [1.9053, 0.4232, 4.3967],
    [0.8516, 1.2094, 11.7192],
    [0.5608, 0.3408, 10.5764],
  ],
});

export const speed_reducer = withStarts({
  description: 'The lightest gearbox, with a whole number of teeth',
  source: SOURCE,
  best: 2994.471066,
  problem: {
    variables: [
      { name: 'face', min: 2.6, max: 3.6 },
      { name: 'module', min: 0.7, max: 0.8 },
      { name: 'teeth', type: 'integer', min: 17, max: 28 },
      { name: 'length1', min: 7.3, max: 8.3 },
      { name: 'length2', min: 7.3, max: 8.3 },
      { name: 'shaft1', min: 2.9, max: 3.9 },
      { name: 'shaft2', min: 5, max: 5.5 },
    ],
    objective: ([b, m, z, l1, l2, d1, d2]) =>
      0.7854 * b * m ** 2 * (3.3333 * z ** 2 + 14.9334 * z - 43.0934) -
      1.508 * b * (d1 ** 2 + d2 ** 2) +
      7.4777 * (d1 ** 3 + d2 ** 3) +
      0.7854 * (l1 * d1 ** 2 + l2 * d2 ** 2),
    constraints: [
      { value: ([b, m, z]) => 27 / (b * m ** 2 * z), max: 1 },
      { value: ([b, m, z]) => 397.5 / (b * m ** 2 * z ** 2), max: 1 },
      { value: ([, m, z, l1, , d1]) => (1.93 * l1 ** 3) / (m * z * d1 ** 4), max: 1 },
      { value: ([, m, z, , l2, , d2]) => (1.93 * l2 ** 3) / (m * z * d2 ** 4), max: 1 },
      {
        value: ([, m, z, l1, , d1]) =>
          Math.sqrt(((745 * l1) / (m * z)) ** 2 + 16.9e6) / (110 * d1 ** 3),
        max: 1,
      },
      {
        value: ([, m, z, , l2, , d2]) =>
          Math.sqrt(((745 * l2) / (m * z)) ** 2 + 157.5e6) / (85 * d2 ** 3),
        max: 1,
      },
      { value: ([, m, z]) => (m * z) / 40, max: 1 },
      { value: ([b, m]) => (5 * m) / b, max: 1 },
      { value: ([b, m]) => b / (12 * m), max: 1 },
      { value: ([, , , l1, , d1]) => (1.5 * d1 + 1.9) / l1, max: 1 },
      { value: ([, , , , l2, , d2]) => (1.1 * d2 + 1.9) / l2, max: 1 },
    ],
  },
  starts: [
    [2.991, 0.7368, 22, 7.461, 8.1168, 3.6335, 5.2912],
    [3.5602, 0.7315, 22, 7.5191, 7.6807, 3.7167, 5.1833],
    [2.9663, 0.7785, 21, 7.9125, 7.6807, 3.6741, 5.2874],
    [2.6812, 0.7942, 22, 8.0983, 7.7093, 3.8852, 5.4527],
    [3.4494, 0.7949, 27, 8.1213, 8.0294, 2.9037, 5.2468],
  ],
});
