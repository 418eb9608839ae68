import { own } from '@aircut/basics';
import { isLength } from '@aircut/machine';
import { isMap, isScalar, isSeq, type Scalar } from 'yaml';
import type { z } from 'zod';
import { millimetresIn } from '../source/lengths.js';
import { keyOf } from './aliases.js';
import { formsOf, type Definition } from './respell.js';
import type { KeyPath } from './schema-errors.js';

function formsUnder(form: Definition, key: string | number): Definition[] {
  if (typeof key === 'number') {
    const item =
      form.type === 'tuple' ? form.items.at(key) : form.type === 'array' ? form.element : undefined;
    return item === undefined ? [] : formsOf(item);
  }
  const value =
    form.type === 'object' ? own(form.shape, key) : form.type === 'record' ? form.valueType : undefined;
  return value === undefined ? [] : formsOf(value);
}

/** Finds what the schema takes for a length in a respelt file. `use` is given it in mm, if it is one. */
export function forEachLength(
  root: unknown,
  schema: z.core.$ZodType,
  unit: number,
  use: (node: Scalar, mm: number, path: KeyPath) => void,
): void {
  const visit = (node: unknown, forms: readonly Definition[], path: KeyPath): void => {
    const under = (child: unknown, key: string | number): void =>
      visit(
        child,
        forms.flatMap((form) => formsUnder(form, key)),
        [...path, key],
      );
    if (forms.length === 0) return;
    if (isMap(node)) for (const pair of node.items) under(pair.value, keyOf(pair) ?? '');
    else if (isSeq(node)) node.items.forEach(under);
    else if (isScalar(node) && forms.some(isLength)) {
      const mm = millimetresIn(node.value, unit);
      if (mm !== undefined) use(node, mm, path);
    }
  };
  visit(root, formsOf(schema), []);
}

/**
 * Puts each length of a respelt file in mm. `unit` is for those that name none. `isAngle` excepts the keys that hold
 * a length for one axis and an angle for another. What is no length is left for the schema to refuse.
 */
export function convertLengths(
  root: unknown,
  schema: z.core.$ZodType,
  unit: number,
  isAngle: (path: KeyPath) => boolean,
): void {
  forEachLength(root, schema, unit, (node, mm, path) => {
    if (!isAngle(path)) node.value = mm;
  });
}
