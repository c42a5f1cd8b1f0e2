import { badFile, MAX_ENTRIES } from './limits.js';

/** Numbers whose count is not known beforehand. */
export class NumberList {
  private readonly blocks: Float64Array[] = [];
  private block = new Float64Array(1024);
  private used = 0;
  private before = 0;

  push(value: number): void {
    if (this.used === this.block.length) {
      this.blocks.push(this.block);
      this.before += this.used;
      if (this.before >= MAX_ENTRIES)
        throw badFile(`the file has more numbers than the limit of ${MAX_ENTRIES}`);
      this.block = new Float64Array(Math.min(this.before, 2 ** 20));
      this.used = 0;
    }
    this.block[this.used++] = value;
  }

  toArray(): Float64Array {
    const all = new Float64Array(this.before + this.used);
    let at = 0;
    for (const block of this.blocks) {
      all.set(block, at);
      at += block.length;
    }
    all.set(this.block.subarray(0, this.used), at);
    return all;
  }
}
