import type { Field } from './field.js';

const camelCased = (flag: string): string =>
  flag.replace(/-(\w)/g, (_, first: string) => first.toUpperCase());

/** The server words its advice for the terminal. This names a field in place of each flag or key. */
export function inFormWords(text: string, fields: readonly Field[]): string {
  const labelOf = (name: string): string | undefined =>
    fields.find(({ key, sentAs = key }) => sentAs === name)?.label;
  return text
    .replace(/(?<![\w-])--(?:no-)?([a-z][a-z-]*)(?: [A-Z]{3,}(?:\.[a-z]+)?\b)?/g, (whole, flag: string) => {
      const label = labelOf(camelCased(flag));
      return label === undefined ? whole : `“${label}”`;
    })
    .replace(/^(\w+)(?:\.\w+)?(?=: (?:must|is|has|names) )/, (whole, key: string) => labelOf(key) ?? whole)
    .replace('remove "draft"', "tick “These datums and tolerances are the drawing's”")
    .replace(/\/api\/docs describes the input of [\w-]+\./, 'Correct it. Bounds on lengths are in mm.');
}
