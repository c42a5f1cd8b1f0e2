// npm run api [-- --check]. Writes the report in api/ and the reference in docs/reference/, or fails if they are stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { commandLineReport } from './command-line.js';
import { entries, extract, root } from './extract.js';
import { indexPage, referencePage } from './reference.js';
import { withAdditionsApart, withTablesResolved } from './unions.js';

const files = new Map([
  ['api/command-line.md', commandLineReport()],
  ['docs/reference/README.md', indexPage(entries)],
]);
for (const entry of entries) {
  const { report, declarations } = extract(entry);
  const name = `api/${entry.name}.api.md`;
  const earlier = existsSync(join(root, name)) ? readFileSync(join(root, name), 'utf8') : '';
  files.set(name, withAdditionsApart(withTablesResolved(report), earlier));
  files.set(`docs/reference/${entry.name}.md`, referencePage(entry, declarations));
}

const isCurrent = (path, text) => existsSync(path) && readFileSync(path, 'utf8') === text;
const stale = [...files].filter(([name, text]) => !isCurrent(join(root, name), text));
if (!process.argv.includes('--check')) {
  for (const [name, text] of stale) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
} else if (stale.length > 0) {
  console.error(`These no longer match the package: ${stale.map(([name]) => name).join(', ')}`);
  console.error('Run `npm run api`, check that the difference breaks no program, and commit it.');
  process.exit(1);
}
