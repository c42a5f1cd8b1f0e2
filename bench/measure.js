// Measuring and printing, for all benchmarks.
import { readFileSync } from 'node:fs';

/** The peak resident memory of this process. On Linux, maxRSS would start from the parent's. */
export function peakBytes() {
  try {
    return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
  } catch {
    return 1024 * process.resourceUsage().maxRSS;
  }
}

/** The processor time that `body` takes, and its value. */
export function processorSeconds(body) {
  const before = process.cpuUsage();
  const value = body();
  const { user, system } = process.cpuUsage(before);
  return { seconds: (user + system) / 1e6, value };
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
export const rounded = (value, digits = 3) => String(Number(value.toPrecision(digits)));

/** Prints a Markdown table's head, and returns the function that prints a row. */
export function table(title, ...headings) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n## ${title}\n`);
  row(...headings);
  row(...headings.map(() => '---'));
  return row;
}
