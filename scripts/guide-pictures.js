// Draws the figures of docs/guides/pictures.md from photographs that scikit-image ships.
import { deblur, denoise } from 'wellposed/imaging';
import { writeArray } from 'wellposed/io';
import { motionKernel } from 'wellposed/problems';
import {
  blurredInside,
  cropped,
  decibels,
  eightBit,
  normal,
  photograph,
} from '../bench/pictures/material.js';

function noisy({ data, shape }, deviation) {
  const noise = normal(data.length, 0);
  return { data: eightBit(data.map((value, k) => value + deviation * noise[k])), shape, depth: 8 };
}

async function sideBySide(name, truth, pictures) {
  const [height, width] = truth.shape;
  const row = 3 * width;
  const data = new Float64Array(pictures.length * truth.data.length).map((_, k) => {
    const line = Math.floor(k / row);
    return pictures[line % pictures.length].data[Math.floor(line / pictures.length) * row + (k % row)];
  });
  await writeArray(
    `docs/images/${name}.jpg`,
    { data, shape: [height, pictures.length * width, 3] },
    { quality: 92 },
  );
  console.log(name, ...pictures.map((picture) => decibels(picture.data, truth.data).toFixed(1)));
}

const portrait = cropped(await photograph('astronaut.png'), 20, 100, 270, 270);
const { truth, blurred } = blurredInside(portrait, motionKernel(15, { angle: 30 }));
const shaken = noisy(blurred, 0.01);
const sharp = ['tv', 'patches'].map((penalty) => deblur(shaken, { motion: 15, angle: 30, penalty }).image);
await sideBySide('deblurred', truth, [shaken, ...sharp]);

const cup = cropped(await photograph('coffee.png'), 60, 170, 256, 256);
const grainy = noisy(cup, 0.1);
await sideBySide('denoised', cup, [
  grainy,
  ...['tv', 'patches'].map((penalty) => denoise(grainy, { penalty }).image),
]);
