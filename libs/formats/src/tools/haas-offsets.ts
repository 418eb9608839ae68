// The offsets that a Haas Next Generation Control saves as XML.
import { InputError } from '@aircut/basics';
import { lengthOf } from './control-tables.js';
import { orRefused, positive, TOOLS, type ToolList } from './tool-list.js';

interface Element {
  readonly name: string;
  readonly line: number;
  /** Where its content begins in the text. */
  readonly start: number;
}

interface Entry {
  readonly number: string;
  readonly line: number;
  readonly values: Map<string, string>;
}

const SECTION = 'TOOL_OFFSET';
const FIGURE = /^(?:LENGTH|DIAMETER)_(?:GEOMETRY|WEAR)$/;
/** A comment, a line's end, or a tag with or without its `>`. A description may hold a bare `<`, as in `DRILL < 3`. */
const TOKEN = /<!--[^]*?(?:-->|$)|\n|<(\/?)([A-Za-z_][\w.-]*)([^<>\n]*>)?/g;

const numberOf = (name: string): string | undefined => /^TOOL0*(\d{1,4})$/.exec(name)?.[1];
const tagOf = ({ name, line }: Element): string => `<${name.slice(0, 40)}> of line ${line}`;

/** Every tag among the tools must be matched, since a tool or a figure would otherwise be lost with it. */
function entriesIn(text: string, file: string): Entry[] {
  const entries: Entry[] = [];
  const open: Element[] = [];
  let tool: Entry | undefined;
  let line = 1;
  const refuse = (reason: string): InputError =>
    new InputError(reason, { file, line, remedy: 'Save the offsets from the control again.' });

  const begin = (name: string, start: number): void => {
    const number = numberOf(name);
    if (number !== undefined && tool !== undefined)
      throw refuse(`<TOOL${tool.number}> of line ${tool.line} is not closed`);
    if (FIGURE.test(name) && tool === undefined)
      throw refuse(`<${name}> is in no tool, so a <TOOLn> tag above it is damaged`);
    if (number !== undefined) tool = { number, line, values: new Map() };
    open.push({ name, line, start });
  };
  const end = (name: string, at: number): void => {
    const element = open.pop();
    if (element === undefined) throw refuse(`</${name}> has no opening tag`);
    if (element.name !== name) throw refuse(`</${name.slice(0, 40)}> does not match ${tagOf(element)}`);
    if (tool === undefined) return;
    if (numberOf(name) === undefined) return void tool.values.set(name, text.slice(element.start, at));
    entries.push(tool);
    TOOLS.expect(entries.length, file, line);
    tool = undefined;
  };

  for (const { 0: token, 1: slash, 2: name = '', 3: rest = '', index } of text.matchAll(TOKEN)) {
    line += token.split('\n').length - 1;
    if (name === '' || (open.length === 0 && name !== SECTION) || rest.endsWith('/>')) continue;
    if (rest === '') throw refuse(`the tag ${token.slice(0, 40)} is damaged`);
    if (slash === '') begin(name, index + token.length);
    else end(name, index);
  }
  if (open.length > 0) throw refuse('the file is cut short');
  return entries;
}

/** A shop that compensates only for wear has no diameter in them. */
export function readHaasOffsets(text: string, file: string, unit: number): ToolList {
  const tools = entriesIn(text, file).map(({ number, line, values }) => {
    const value = (name: string): string | undefined => values.get(name)?.trim().slice(0, 200);
    const size = (name: string): number => lengthOf(name, value(name), unit) ?? 0;
    return orRefused({ number, line, name: value('DESCRIPTION') || undefined }, () => ({
      fields: { diameter: positive(size('APPROX_DIAMETER')) ?? positive(size('ACTUAL_DIAMETER')) },
      length: size('LENGTH_GEOMETRY') + size('LENGTH_WEAR'),
      radius: size('DIAMETER_GEOMETRY') / 2,
    }));
  });
  return { tools, isByRegister: true };
}
