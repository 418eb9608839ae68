import { InputError } from '@aircut/basics';
import { isMap, isSeq, type Node, type YAMLMap } from 'yaml';
import type { z } from 'zod';
import { keyOf, spellOutAliases } from './aliases.js';
import { rejoinValues } from './decimal-commas.js';
import { parseYaml, type Parsed } from './parse-yaml.js';
import { respell, type Refuse } from './respell.js';

/** The library's visitor copies the path to each node, which shows in the time that a command takes to start. */
function forEachMap(node: unknown, use: (map: YAMLMap) => void): void {
  if (isSeq(node)) for (const item of node.items) forEachMap(item, use);
  if (!isMap(node)) return;
  use(node);
  for (const { value } of node.items) forEachMap(value, use);
}

/** With its comments, no aliases, and no number split at a decimal comma. */
export function parseTidily(text: string, file: string): Parsed {
  const parsed = parseYaml(text, file);
  forEachMap(parsed.yaml.contents, rejoinValues);
  spellOutAliases(parsed, file);
  return parsed;
}

/** Gives a file the schema's spelling, and refuses two keys that then turn out to be one. */
export function spellAs(schema: z.ZodType, { yaml, lineAt }: Parsed, file: string): void {
  const refuse: Refuse = (node, reason, remedy) =>
    new InputError(reason, { file, line: lineAt(node.range?.[0] ?? 0), remedy });
  respell(yaml.contents, schema, refuse);
  forEachMap(yaml.contents, (map) => {
    const keys = new Set<string | undefined>();
    const twice = map.items.find((pair) => keys.size === keys.add(keyOf(pair)).size);
    if (twice !== undefined)
      throw refuse((twice.key ?? map) as Node, `"${keyOf(twice) ?? ''}" is given twice`, 'Remove one.');
  });
}
