// FreeCAD's tool bits (.fctb), and the libraries (.fctl) that give them numbers.
import { decodeText, InputError, round } from '@aircut/basics';
import { atan2Deg, cosDeg, sinDeg } from '@aircut/geometry';
import { MILLIMETRES } from '@aircut/machine';
import { z } from 'zod';
import { checkValue } from '../document/schema-errors.js';
import { readWithin, type FileSource } from '../source/file-source.js';
import { lengthIn } from '../source/lengths.js';
import { Limit } from '../source/limit.js';
import { parseJson } from './parse-json.js';
import {
  orRefused,
  positive,
  substanceIn,
  type ListedTool,
  type ToolFields,
  type ToolList,
} from './tool-list.js';

const BIT_SIZE = Limit.megabytes(0.1, "one of FreeCAD's tool bits", 'Check the name.');
const BITS = Limit.of(2000, 'tools in a FreeCAD library', 'Keep only the tools that you use.');

const values = z.record(z.string(), z.unknown());
const bitSchema = z.object({
  name: z.string().optional(),
  shape: z.string(),
  'shape-type': z.string().optional(),
  parameter: values,
  attribute: values.default({}),
});
const librarySchema = z.object({ tools: z.array(z.object({ nr: z.coerce.number(), path: z.string() })) });

/** Each value is text with its unit, and has the decimal mark of whoever saved it. */
class Parameters {
  constructor(private readonly all: Readonly<Record<string, unknown>>) {}

  /** The first of these that is given, and above zero. */
  length(...keys: string[]): number | undefined {
    return this.first(keys, (text) => lengthIn(text, 1, text.includes(',') ? ',' : '.'));
  }

  number(...keys: string[]): number | undefined {
    return this.first(keys, (text) => Number(text.replace(',', '.').replace(/(?:°|deg)$/, '')));
  }

  private first(keys: readonly string[], read: (text: string) => number | undefined): number | undefined {
    for (const key of keys) {
      const text = this.all[key];
      if (typeof text !== 'string' && typeof text !== 'number') continue;
      const value = read(String(text));
      if (value === undefined || !Number.isFinite(value))
        throw new InputError(`its ${key} cannot be "${String(text).slice(0, 40)}"`);
      if (value > 0) return value;
    }
    return undefined;
  }
}

function cone(kind: string, given: Parameters, diameter: number): ToolFields {
  const [angle = 90, tip = 0] = [given.number('CuttingEdgeAngle'), given.length('TipDiameter')];
  const height = given.length('CuttingEdgeHeight');
  const spread = (2 * sinDeg(angle / 2)) / cosDeg(angle / 2);
  const common = { shape: 'cone', angle, tipDiameter: positive(tip) } as const;
  // A V bit's height is that of the side above its cone. A chamfer bit's is the cone's own, and settles its diameter.
  if (kind === 'vbit') return { ...common, flute: (diameter - tip) / spread + (height ?? 0) };
  return height === undefined || tip === 0 ? common : { ...common, diameter: tip + spread * height };
}

function shapeOf(kind: string, given: Parameters, diameter: number): ToolFields {
  switch (kind) {
    case 'endmill':
      return { shape: 'flat' };
    case 'ballend':
      return { shape: 'ball' };
    case 'bullnose':
    case 'torus': {
      const flat = given.length('FlatRadius') ?? 0;
      return {
        shape: 'bull',
        cornerRadius: given.length('CornerRadius', 'TorusRadius') ?? round(diameter / 2 - flat, 9),
      };
    }
    case 'drill':
      return { shape: 'drill', angle: given.number('TipAngle') };
    case 'vbit':
    case 'chamfer':
      return cone(kind, given, diameter);
    case 'tap': {
      const threads = given.number('TPI');
      return { shape: 'tap', pitch: given.length('Pitch') ?? (threads && MILLIMETRES.inch / threads) };
    }
    case 'dovetail': {
      const [height, neck] = [
        given.length('DovetailHeight', 'CuttingEdgeHeight'),
        given.length('NeckDiameter'),
      ];
      return {
        shape: 'dovetail',
        flute: undefined,
        angle: height && neck && atan2Deg(height, (diameter - neck) / 2),
      };
    }
    case 'slittingsaw':
    case 'keyway':
      return { shape: 't-slot' };
    case 'threadmill':
      return { shape: 'thread-mill' };
    case 'reamer':
    case 'lollipop':
    case 'probe':
      return { shape: kind };
    default:
      throw new InputError(`it is a "${kind.slice(0, 40)}", for which Aircut has no shape`);
  }
}

function bitOf(json: unknown): Omit<ListedTool, 'number'> {
  const { name, shape, 'shape-type': type = shape, parameter, attribute } = checkValue(bitSchema, json);
  const kind = type.toLowerCase().replace(/^.*[\\/]|\.fcstd$|[-_ ]/g, '');
  const given = new Parameters({ ...attribute, ...parameter });
  const diameter = given.length('Diameter');
  const [neck, neckLength] = [given.length('NeckDiameter'), given.length('NeckLength', 'NeckHeight')];
  const fields: ToolFields = {
    diameter,
    flute: given.length('CuttingEdgeHeight', 'CuttingEdgeLength', 'BladeThickness'),
    // `Length` is the whole tool's, which says nothing of how far it sticks out.
    stickout: given.length('btl-stickout', 'Stickout'),
    shank: given.length('ShankDiameter', 'ShaftDiameter'),
    neck: neck && neckLength ? { diameter: neck, length: neckLength } : undefined,
    teeth: given.number('Flutes'),
    material: substanceIn(parameter.Material),
    hand: parameter.SpindleDirection === 'Reverse' || parameter.Rotation === 'Left Hand' ? 'left' : undefined,
    ...shapeOf(kind, given, diameter ?? 0),
  };
  // A saw's cap hangs below its blade, and some chamfer bits have no angle.
  const isApproximate = kind === 'slittingsaw' || (kind === 'chamfer' && !given.number('CuttingEdgeAngle'));
  return { name, fields, isApproximate };
}

/** A bit by itself has no number, so it is tool 1. */
export const readFreeCadBit = (json: unknown): ToolList => ({
  tools: [orRefused({ number: '1' }, () => bitOf(json))],
});

/** FreeCAD keeps the bits in a folder called Bit, beside the one that holds the libraries. */
export function readFreeCadLibrary(json: unknown, file: string, source: FileSource): ToolList {
  const { tools } = checkValue(librarySchema, json, () => ({ file }), 'Save it again.');
  BITS.expect(tools.length, file);
  return {
    tools: tools.map(({ nr, path }) =>
      orRefused({ number: String(nr) }, () => {
        const name = path.replace(/^.*[\\/]/, '');
        const found = [path, `../Bit/${name}`, name].find((place) => source.has(source.resolve(file, place)));
        if (found === undefined)
          throw new InputError(`its file ${name} is neither beside the library nor in ../Bit`);
        const bit = source.resolve(file, found);
        return bitOf(parseJson(decodeText(readWithin(source, bit, BIT_SIZE), bit), bit));
      }),
    ),
  };
}
