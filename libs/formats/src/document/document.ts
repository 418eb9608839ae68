import { decodeText, InputError, type Place } from '@aircut/basics';
import { MILLIMETRES } from '@aircut/machine';
import { isMap, isNode, isSeq, type Document as Yaml } from 'yaml';
import type { z } from 'zod';
import { readWithin, type FileSource } from '../source/file-source.js';
import { Limit } from '../source/limit.js';
import { keyOf } from './aliases.js';
import { convertLengths } from './convert-lengths.js';
import { checkValue, type KeyPath } from './schema-errors.js';
import { parseTidily, spellAs } from './tidy-yaml.js';

const SIZE = Limit.megabytes(1, 'a YAML or JSON file', 'Check the name. Give a large shape as a mesh.');

/** A YAML or JSON file that remembers the line of each of its keys. */
export class Document {
  /** With its comments, and no aliases. */
  readonly yaml: Yaml;
  private readonly lineAt: (offset: number) => number;

  constructor(
    readonly file: string,
    readonly source: FileSource,
  ) {
    const text = decodeText(readWithin(source, file, SIZE), file);
    ({ yaml: this.yaml, lineAt: this.lineAt } = parseTidily(text, file));
  }

  /** What the file holds, in the schema's spelling but not checked against it. */
  read(schema: z.ZodType): unknown {
    spellAs(schema, { yaml: this.yaml, lineAt: this.lineAt }, this.file);
    return this.yaml.toJS();
  }

  /**
   * As `read`, for a file that may give its `units`, or a unit with any length. It leaves the lengths of `yaml` in mm
   * too, so call it once.
   */
  readInMillimetres(schema: z.ZodType, isAngle: (path: KeyPath) => boolean = () => false): unknown {
    const { units } = Object(this.read(schema)) as { units?: unknown };
    convertLengths(this.yaml.contents, schema, units === 'inch' ? MILLIMETRES.inch : 1, isAngle);
    return this.yaml.toJS();
  }

  check<T>(schema: z.ZodType<T>, value = this.read(schema)): T {
    return checkValue(schema, value, (path) => this.placeOf(path));
  }

  /** The place of the key, or of the nearest key above it that the file has. */
  placeOf(path: KeyPath): Place {
    let node: unknown = this.yaml.contents;
    let offset = 0;
    for (const key of path) {
      const pair = isMap(node) ? node.items.find((item) => keyOf(item) === key) : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const mark = pair?.key ?? node;
      if (!isNode(mark)) break;
      offset = mark.range?.[0] ?? offset;
    }
    return { file: this.file, line: this.lineAt(offset) };
  }

  error(path: KeyPath, reason: string, remedy: string): InputError {
    return new InputError(reason, { ...this.placeOf(path), remedy });
  }

  /** Runs `load`, and gives any error that has no place of its own the place of this key. */
  blame<T>(path: KeyPath, load: () => T): T {
    try {
      return load();
    } catch (error) {
      throw error instanceof InputError ? error.at(this.placeOf(path)) : error;
    }
  }
}
