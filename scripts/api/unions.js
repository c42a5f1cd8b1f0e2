// Lists of names in the report. A name that is added gets a line of its own, so that only a lost one changes a line.
const UNION = /^((?:export )?type (\w+) = )('[^']+'(?: \| '[^']+')*);$/gm;
const namesIn = (text) => [...new Set(text.match(/'[^']+'/g))];

/** A type that is read off a table of names is given as those names, since the table's layout is no part of the API. */
export function withTablesResolved(report) {
  const derived = [...report.matchAll(/\(typeof (\w+)\)\[(\w+)\]\[number\]/g)];
  return derived.reduce((text, [expression, table, keys]) => {
    const [declaration] = text.match(new RegExp(`^const ${table}: \\{\\n[^}]*\\};\\n\\n`, 'm'));
    const names = namesIn(declaration.match(/\[.*\]/g).join());
    return text
      .replace(expression, names.join(' | '))
      .replace(declaration, '')
      .replace(`type ${keys} = keyof typeof ${table};\n\n`, '');
  }, report);
}

/** Keeps the earlier line of every list that has lost no name, and follows it with the names that it has gained. So too for an option that takes one more type. */
export function withAdditionsApart(report, earlier) {
  const before = new Map([...earlier.matchAll(UNION)].map(([, , type, names]) => [type, namesIn(names)]));
  const isEarlier = (line) => earlier.includes(`\n${line}\n`);
  const widened = report.replace(/^( +(\w+)\??: \w+) \| (\w+);$/gm, (line, start, name, added) =>
    isEarlier(`${start};`) && !isEarlier(line) ? `${start};\n    // ${name} also takes ${added}` : line,
  );
  return widened.replace(UNION, (line, start, type, list) => {
    const [old, names] = [before.get(type), namesIn(list)];
    if (!old?.every((name) => names.includes(name))) return line;
    const added = names.filter((name) => !old.includes(name));
    return [`${start}${old.join(' | ')};`, ...added.map((name) => `// ${type} also has ${name}`)].join('\n');
  });
}
