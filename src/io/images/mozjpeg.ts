// MozJPEG, as @jsquash/jpeg compiles it. Each file gets an instance of its own, whose memory goes with it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { asBadFile, badFile } from '../limits.js';

/** Gives red, green, blue and alpha for each pixel. */
export type JpegDecoder = (stream: Uint8Array) => Uint8ClampedArray;

interface Instance {
  decode(stream: Uint8Array, turn: boolean): { data: Uint8ClampedArray } | null;
  encode(rgba: Uint8Array, width: number, height: number, settings: object): Uint8Array;
}

const [GREY, YCBCR] = [1, 3];
/** Complaints after which every pixel is still right. */
const HARMLESS = /extraneous bytes before marker|unknown JFIF revision|Invalid SOS parameters/;

const modules = new Map<string, WebAssembly.Module>();

async function instantiate(
  factory: unknown,
  file: string,
  printErr: (line: string) => unknown,
): Promise<Instance> {
  const path = createRequire(import.meta.url).resolve(`@jsquash/jpeg/codec/${file}`);
  const module = modules.get(file) ?? new WebAssembly.Module(readFileSync(path));
  modules.set(file, module);
  return (factory as (options: object) => Promise<Instance>)({
    noInitialRun: true,
    printErr,
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): object {
      const instance = new WebAssembly.Instance(module, imports);
      receive(instance);
      return instance.exports;
    },
  });
}

export async function loadDecoder(): Promise<JpegDecoder> {
  const { default: factory } = await import('@jsquash/jpeg/codec/dec/mozjpeg_dec.js');
  const complaints: string[] = [];
  const instance = await instantiate(factory, 'dec/mozjpeg_dec.wasm', (line) => complaints.push(line));
  return (stream) => {
    complaints.length = 0;
    try {
      const picture = instance.decode(stream, false);
      // The library only warns of data that end early, and fills the rest with grey.
      const damage = complaints.find((line) => !HARMLESS.test(line));
      if (!picture || damage) throw badFile(`the picture cannot be decoded (${damage ?? 'it is damaged'})`);
      return picture.data;
    } catch (error) {
      throw asBadFile('the picture', error instanceof Error ? error : (complaints.at(-1) ?? 'it is damaged'));
    }
  };
}

/** With the standard's tables, and colour at full resolution. */
export async function encodeJpeg(
  rgba: Uint8Array,
  [height, width, channels = 1]: number[],
  quality: number,
): Promise<Uint8Array> {
  const { default: factory } = await import('@jsquash/jpeg/codec/enc/mozjpeg_enc.js');
  const { defaultOptions } = await import('@jsquash/jpeg/meta.js');
  const instance = await instantiate(factory, 'enc/mozjpeg_enc.wasm', () => undefined);
  return instance.encode(rgba, width, height, {
    ...defaultOptions,
    quality,
    quant_table: 0,
    color_space: channels === 1 ? GREY : YCBCR,
    auto_subsample: false,
    chroma_subsample: 1,
  });
}
