import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readArray, readVector, writeArray } from '../../src/io/index.js';
import { refused, scratchFolder } from '../support/files.js';
import { seeded } from '../support/random.js';

const at = scratchFolder();
const read = (text, options) => readArray(Buffer.from(text), options);
const vector = async (text, options) => [...(await readVector(Buffer.from(text), options))];

describe('a table as it is really saved', () => {
  const values = [1.5, -2, 1300.25, 0.004, 5, -6.5];
  const clean = '1.5,-2,1300.25\n0.004,5,-6.5\n';
  const names = ['a', 'b', 'c'];
  it.each([
    ['clean', clean],
    ['no last line break', clean.trim()],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(clean, 'utf16le')],
    ['Windows-1252', Buffer.from(`\x80,\xb5m,\xe9\n${clean}`, 'latin1'), ['€', 'µm', 'é']],
    ['tabs', clean.replaceAll(',', '\t')],
    ['aligned columns', '  1.5  -2 \t 1300.25\n0.004   5    -6.5  \n'],
    ['spaces after commas', clean.replaceAll(',', ', ')],
    ['semicolons and decimal commas', '1,5;-2;1300,25\n0,004;5;-6,5\n'],
    ['spaces and decimal commas', '1,5 -2 1300,25\n0,004 5 -6,5\n'],
    ['quoted decimal commas', '"1,5",-2,"1.300,25"\n"0,004",5,"-6,5"\n'],
    ['quoted numbers and thousands', '"1.5","-2","1,300.25"\n"0.004","5","-6.5"\n'],
    ['a declared separator', `sep=;\n${clean.replaceAll(',', ';')}`],
    ['Fortran exponents', '1.5D+00 -2.d0 1.30025Q3\n0.4-002 .5E1 -6.5\n'],
    ['typographic minus signs', clean.replaceAll('-', '−')],
    ['trailing delimiters', clean.replaceAll('\n', ',\n')],
    ['blank rows and a margin', ',,,\n\n,1.5,-2,1300.25\n,,,\n,0.004,5,-6.5\n \n'],
    ['a header', `a,b,c\n${clean}`, names],
    ['a quoted header', `"a,1","b ""x""","c\nd"\n${clean}`, ['a,1', 'b "x"', 'c\nd']],
    ["NumPy's header", `# a,b,c\n${clean}`, names],
    ['titles and comments', `Run 3,,\nExported, 2024\n% note\na,b,c\n(m),(s),(kg)\n${clean}# end\n`, names],
    ['labels', 'id,a,b,c\nfirst one,1.5,-2,1300.25\n2024-01-02,0.004,5,-6.5\n', names],
    ['plain units', `a,b,c\nm,s,kg\n${clean}`, names],
    ['labels on the right', 'a,b,c,id\n1.5,-2,1300.25,u\n0.004,5,-6.5,v\n', names],
    ["pandas' index", ',0,1,2\n0,1.5,-2,1300.25\n1,0.004,5,-6.5\n', ['0', '1', '2']],
    ["R's row names", '"a" "b" "c"\n"u" 1.5 -2 1300.25\n"v" 0.004 5 -6.5\n', names],
    ["R's row numbers", '"a" "b" "c"\n"1" 1.5 -2 1300.25\n"2" 0.004 5 -6.5\n', names],
    ["R's row numbers without a header", '"1" 1.5 -2 1300.25\n"2" 0.004 5 -6.5\n'],
    ["pandas' default header", '0,1,2\n1.5,-2.0,1300.25\n0.004,5.0,-6.5\n', ['0', '1', '2']],
    ['wavelengths', 'sample,400.5,410.5,420\nu,1.5,-2,1300.25\nv,0.004,5,-6.5\n', ['400.5', '410.5', '420']],
    ['units between spaces', `a b c\nms mV kg/m3\n${clean.replaceAll(',', ' ')}`, names],
  ])('%s', async (_, text, columnNames) => {
    const table = await read(text);
    expect([table.shape, [...table.data], table.columnNames]).toEqual([[2, 3], values, columnNames]);
  });

  it('says what it skipped', async () => {
    const notes = [];
    const { rowNames } = await read('Title\nid;a\nu;1,5\n# c\nv;2\n', { onNote: (note) => notes.push(note) });
    expect(rowNames).toEqual(['u', 'v']);
    expect(notes.join('\n')).toMatch(/lines 1, 4.*\n.*line 2 is the header\n.*column 1 .*\n.*commas/);
  });

  it.each([
    ['1.5,2,-3'],
    ['1.5\n2\n-3\n'],
    ['y\n1.5\n2\n-3\n'],
    ['Run 3\n1.5\n2\n-3\n'],
    ['1,5\n2\n-3\n'],
    ['y\n1,5\n2,0\n-3,0\n'],
    ['"1,5"\n"2"\n"-3"\n'],
    ['name,y\na,1.5\nb,2\nc,-3\n'],
  ])('reads the vector %j', async (text) => expect(await vector(text)).toEqual([1.5, 2, -3]));

  it('reads integer pairs as two columns unless told otherwise', async () => {
    expect((await read('1,5\n2,25\n')).shape).toEqual([2, 2]);
    expect(await vector('1,5\n2,25\n', { decimal: ',' })).toEqual([1.5, 2.25]);
    await refused(vector('1,5\n2,25\n'), 'BAD_FILE', /line 1, column 1: "1,5" could be one number or two/);
    await refused(read('"x"\n1,5\n2,25\n'), 'BAD_FILE', /line 2, column 1: "1,5" could be one number or two/);
  });

  it('keeps a first column that counts when the quotes belong to another', async () =>
    expect([...(await read('1,"2,5"\n2,"3,25"\n')).data]).toEqual([1, 2.5, 2, 3.25]));

  it.each([
    ['1,2,3\n,,\n4,5,6\n,,\n', [1, 2, 3, NaN, NaN, NaN, 4, 5, 6]],
    ['y\n1\n\n3\n\n', [1, NaN, 3]],
    ['1\r\r\n2\r\r\n3\r\r\n', [1, 2, 3]],
    ['1,2\n\n3,4\n', [1, 2, 3, 4]],
    ['day,y\nMon,\nTue,2\nWed,3\n', [NaN, 2, 3]],
    ['Mon,\nTue,2\nWed,3\n', [NaN, 2, 3]],
    ['Daily readings,\nTue,2\nWed,3\n', [2, 3]],
    ['n.d.\n2\n3\n', [NaN, 2, 3]],
    ['a,b,\n1,2,\n3,,\n5,6,\n', [1, 2, 3, NaN, 5, 6]],
    ['a,b\n1,\n2,\n3,4\n', [1, NaN, 2, NaN, 3, 4]],
    ['a,b\n,1\n2,\n,4\n', [NaN, 1, 2, NaN, NaN, 4]],
  ])('keeps the holes of %j in their places', async (text, values) =>
    expect([...(await read(text, { missing: true })).data]).toEqual(values),
  );

  it.each([
    ['1,2\n,\n3,4\n', /skipped line 2 \(no values\)/],
    [',\n1,2\n3,4\n', /skipped line 1 \(no values\)/],
    ['0,1,2\n5,3,4\n', /line 1 is read as data.*may be a header/],
    ['0\n0.5\n1.5\n', /line 1 is read as data.*may be a header/],
    ['400.5,410.5\n0.1,0.3\n0.2,0.1\n', /line 1 is read as data.*may be a header/],
  ])('says what is doubtful in %j', async (text, pattern) => {
    const notes = [];
    await read(text, { onNote: (note) => notes.push(note) });
    expect(notes.join()).toMatch(pattern);
  });

  it('names the first short row when most rows are short', () =>
    refused(read('a,b,c\n1,2,3\n4,5\n6,7\n'), 'BAD_FILE', /line 3, column 3: the row has 2 cells/));

  it('tells names from units', async () => {
    expect((await read('time,signal\ns,mV\n1,2\n')).columnNames).toEqual(['time', 'signal']);
    expect((await read('T,p\ndegrees C,millibar\n1,2\n')).columnNames).toEqual(['T', 'p']);
    expect((await read('T,p\n-,-\n1,2\n', { missing: true })).shape).toEqual([1, 2]);
    expect((await read('First run\ntime signal\n1 2\n')).columnNames).toEqual(['time', 'signal']);
  });

  it('reads back a first row that could be taken for a header, and a header that could be taken for a row', async () => {
    for (const table of [
      { data: Float64Array.of(0, 1, 2, 0.5, 1.5, 2.5), shape: [2, 3] },
      { data: Float64Array.of(1, 2, 3, 4), shape: [2, 2], columnNames: ['7', '3'] },
    ]) {
      await writeArray(at('again.csv'), table);
      expect(await readArray(at('again.csv'))).toMatchObject(table);
    }
  });

  it('warns of a row of totals', async () => {
    const notes = [];
    await read('u,1\nv,2\nTotal,3\n', { onNote: (note) => notes.push(note) });
    expect(notes[0]).toMatch(/line 3 is read as data.*Total/);
  });

  it('follows its options', async () => {
    expect((await read('1,2\n3,4\n', { header: true })).columnNames).toEqual(['1', '2']);
    expect(await vector('2,1,kind\n5\n6\n', { skip: 1 })).toEqual([5, 6]);
    expect((await read('1,2\n3,4\n', { labels: true })).rowNames).toEqual(['1', '3']);
    expect(await vector('a,kind\n1,u\n2,v\n', { ignore: ['kind'] })).toEqual([1, 2]);
    expect(await vector('1,234;5,678', { decimal: '.' })).toEqual([1234, 5678]);
    expect([...(await read('1,,NA\n4,5,6', { missing: true })).data]).toEqual([1, NaN, NaN, 4, 5, 6]);
    expect((await read(Buffer.of(0xe4, 10, 49), { encoding: 'windows-1251' })).columnNames).toEqual(['д']);
    await refused(read('1', { delimeter: ',' }), 'INVALID_ARGUMENT', /delimeter/);
  });
});

it.each([
  ['1,2,3\n4,,6\n', /line 2, column 2: the cell is empty/],
  ['1,,3\n4,5,6\n', /line 1, column 2: the cell is empty/],
  [',2,3\n4,5,6\n', /line 1, column 1: the cell is empty/],
  ['1,2,\n4,5,6\n7,8,9\n', /line 1, column 3: the cell is empty/],
  ['a,b,c\n1,2,\n4,5,\n', /line 2, column 3: the cell is empty/],
  ['1,2,3\n\n4,5\n', /line 3, column 3: the row has 2 cells; expected 3/],
  ['1,2\n3,4,5\n6,7\n', /line 2, column 3: the row has 3 cells/],
  ['1\n2,3,4\n5,6,7\n', /line 1, column 2/],
  ['1,x,3\n4,5,6\n', /line 1, column 2: found "x"/],
  ['x,2,3\n4,5,6\n', /line 1, column 1: found "x"/],
  ['1,2\n#N/A,4\n', /line 2, column 1/],
  ['NaN\n1\n', /line 1, column 1: found "NaN"/],
  ['1.5\n1e999\n', /line 2, column 1.*finite/],
  ['$5,1\n$6,2\n', /line 1, column 1/],
  ['１．５\n2\n', /line 1, column 1/],
  ['1.5,0x10\n', /column 2/],
  ['1.5,"1"2\n', /column 2/],
  ['1,234;5\n6;7,890\n', /line 1, column 1: "1,234" could mean 1.234 or 1234/],
  ['1.234;5\n6;7\n', /could mean/],
  ['1,5;1.234\n2,5;3\n', /line 1, column 2.*could mean/],
  ['1,5;2.5\n', /column 2.*decimal mark/],
  ['nm,400,410,420\nu,1.5,2,3\nv,4,5,6\n', /may be a header/],
  ['Probe,400.5,410.5,420.5\nu,1,900,3\nv,6,5,7\n', /may be a header/],
  ['1,2\n3,"4\n', /line 2: a quote/],
  ['a,b\n', /no row of numbers/],
  ['', /empty/],
])('refuses %j', (text, message) =>
  refused(readArray(at('bad.csv', text)), 'BAD_FILE', new RegExp(`bad.csv: .*${message.source}`)),
);

it('reads back every double that it writes, across many pieces', async () => {
  const random = seeded(1);
  const data = Float64Array.from(random.vector(9000), (value) => value * 10 ** (random.below(600) - 300));
  data.set([-0, Number.MIN_VALUE, Number.MAX_VALUE]);
  for (const [name, shape] of [
    ['a.csv', [3000, 3]],
    ['a.tsv', [2, 4500]],
    ['a.txt.gz', [9000, 1]],
  ]) {
    await writeArray(at(name), { data, shape });
    expect(await readArray(at(name))).toMatchObject({ data, shape });
  }
});

it('writes names as text that a spreadsheet will not run', async () => {
  await writeArray(at('n.csv'), {
    data: [-1, 2],
    shape: [2],
    rowNames: ['=1+1', '#a,"b"'],
    columnNames: ['@x'],
  });
  expect(readFileSync(at('n.csv'), 'utf8')).toBe(`name,'@x\n'=1+1,-1\n"#a,""b""",2\n`);
});
