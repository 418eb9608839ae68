// Reads the characteristics of a QIF results file. QIF 2 calls a result an Actual, and QIF 3 a Measurement.
import { DEGREES } from '@aircut/geometry';
import { decodeText, InputError, round } from '@aircut/basics';
import type { JudgedCharacteristic } from '@aircut/metrology';
import { readWithin, type FileSource } from '../source/file-source.js';
import { Limit } from '../source/limit.js';

const SIZE = Limit.megabytes(50, 'a QIF file', 'Export fewer parts, or leave the points out.');
const ROWS = Limit.of(500_000, 'characteristics times parts in a QIF file', 'Export fewer parts.');
const RESULT = /^(\w+)Characteristic(?:Actual|Measurement)$/;
const NAMES: Readonly<Record<string, string>> = { Circularity: 'roundness', DistanceBetween: 'distance' };
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: Element[];
  readonly text: string;
}
type Parsed = Record<string, unknown>;

/** A row as the file gives it. `conforms` is the file's own word. */
interface QifRow extends JudgedCharacteristic {
  /** The file's limits are not all that decides, as with a bonus or a profile's zone. */
  readonly hasOwnRule: boolean;
}

/** Entity expansion could exhaust memory, so the parser leaves references alone and only the standard ones are read. */
const decoded = (text: string): string =>
  text.replace(
    /&(?:#x([\da-f]{1,5})|#(\d{1,6})|(amp|lt|gt|quot|apos));/gi,
    (all, hex?: string, digits?: string, name?: string) =>
      name ? (ENTITIES[name] ?? all) : String.fromCodePoint(hex ? parseInt(hex, 16) : Number(digits)),
  );

function elementsOf(nodes: readonly Parsed[]): Element[] {
  return nodes.flatMap((node) => {
    const name = Object.keys(node).find((key) => key !== ':@') ?? '#text';
    if (name === '#text') return [];
    const inner = node[name] as Parsed[];
    const text = decoded(inner.map((each) => (each['#text'] as string | undefined) ?? '').join(''));
    return {
      name,
      attributes: (node[':@'] ?? {}) as Element['attributes'],
      children: elementsOf(inner),
      text,
    };
  });
}

const below = ({ children }: Element): Element[] => children.flatMap((child) => [child, ...below(child)]);
const at = (element: Element | undefined, ...path: string[]): Element | undefined =>
  path.reduce((parent, name) => parent?.children.find((child) => child.name === name), element);

class QifDocument {
  private readonly all: Element[];
  private readonly byId: Map<string, Element>;

  constructor(
    private readonly root: Element,
    private readonly file: string,
  ) {
    this.all = below(root);
    this.byId = new Map(
      this.all.flatMap((each) => ('id' in each.attributes ? [[each.attributes.id, each]] : [])),
    );
  }

  parts(): { serial: string | undefined; rows: QifRow[] }[] {
    const items = this.all.filter(({ name }) => /^\w+CharacteristicItem$/.test(name));
    const ids = new Map<Element, string>();
    const taken = new Set<string>();
    for (const item of items) {
      const name =
        at(item, 'Name')?.text ||
        below(item).find((each) => each.name === 'Designator')?.text ||
        item.attributes.id;
      ids.set(item, taken.has(name) ? `${name} (${item.attributes.id})` : name);
      taken.add(name);
    }
    const parts = this.all.filter(({ name }) => name === 'MeasurementResults');
    ROWS.expect(items.length * parts.length, this.file);
    return parts.map((results) => {
      const found = new Map<Element | undefined, Element[]>();
      for (const result of below(results).filter(({ name }) => RESULT.test(name))) {
        const item = this.named(result, 'CharacteristicItemId');
        if (item === undefined || !ids.has(item))
          throw this.error(
            `result ${result.attributes.id} is of a characteristic that the file does not define`,
          );
        const repeats = found.get(item) ?? [];
        repeats.push(result);
        found.set(item, repeats);
      }
      const serials = at(results, 'ActualComponentIds')?.children.map(
        ({ text }) => at(this.byId.get(text), 'SerialNumber')?.text,
      );
      const rows = items.flatMap((item) =>
        (found.get(item) ?? [undefined]).map((result, repeat) =>
          this.row(`${ids.get(item)}${repeat > 0 ? ` #${repeat + 1}` : ''}`, item, result),
        ),
      );
      return { serial: serials?.find(Boolean), rows };
    });
  }

  private row(id: string, item: Element, result: Element | undefined): QifRow {
    const kind = item.name.replace('CharacteristicItem', '');
    const nominal = this.named(item, 'CharacteristicNominalId');
    const definition = this.named(nominal, 'CharacteristicDefinitionId');
    const unit = /^(?:Angle|AngularCoordinate|UserDefinedAngular)/.test(kind)
      ? 'degrees'
      : /^UserDefined(?!Linear)/.test(kind)
        ? 'none'
        : undefined;
    const figure = (parent: Element | undefined, name: string): number | undefined =>
      this.figure(at(parent, name), unit);
    const tolerance = at(definition, 'Tolerance');
    const band = this.named(tolerance, 'DefinitionId') ?? tolerance;
    const target = figure(nominal, 'TargetValue');
    const base = /^(?:true|1)$/.test(at(tolerance, 'DefinedAsLimit')?.text ?? '') ? 0 : target;
    const limit = (name: string): number | null => {
      const value = figure(band, name);
      return value === undefined || base === undefined ? null : round(base + value, 9);
    };
    const zone = figure(definition, 'ToleranceValue');
    // A zone has no sign, but some programs write it with one.
    const [lower, upper] = [limit('MinValue'), zone === undefined ? limit('MaxValue') : Math.abs(zone)];
    const status = at(result, 'Status', 'CharacteristicStatusEnum')?.text;
    const modifier = { MAXIMUM: 'mmc', LEAST: 'lmc' }[
      at(definition, 'MaterialCondition')?.text.replace('_RPR', '') ?? ''
    ];
    const isText = kind === 'UserDefinedAttribute';
    const datums = this.named(definition, 'DatumReferenceFrameId');
    return {
      id,
      type: Object.hasOwn(NAMES, kind) ? NAMES[kind] : kind.replace(/\B[A-Z]/g, '-$&').toLowerCase(),
      features: (at(item, 'FeatureItemIds')?.children ?? []).flatMap(
        ({ text }) => at(this.byId.get(text), 'FeatureName')?.text ?? [],
      ),
      datums: (datums ? below(datums) : []).flatMap(({ name, text }) =>
        name === 'DatumDefinitionId' ? (at(this.byId.get(text), 'DatumLabel')?.text ?? []) : [],
      ),
      nominal: target ?? (lower !== null && upper !== null ? round((lower + upper) / 2, 9) : 0),
      ...{ lower, upper, unit, modifier: typeof modifier === 'string' ? modifier : undefined },
      actual: isText ? null : (figure(result, 'Value') ?? null),
      conforms: status === 'PASS' ? true : status === 'FAIL' || status === 'REWORK' ? false : null,
      waived:
        at(definition, 'NonTolerance') || status?.startsWith('BASIC') ? 'It has no tolerance.' : undefined,
      hasOwnRule: modifier !== undefined || isText || kind.includes('Profile') || (lower ?? upper) === null,
    };
  }

  /** In mm or degrees. A file that names no unit is in mm and degrees, as those of measuring machines are in practice. */
  private figure(element: Element | undefined, unit: QifRow['unit']): number | undefined {
    if (element === undefined) return undefined;
    const value = element.text === '' ? NaN : Number(element.text);
    if (!Number.isFinite(value))
      throw this.error(`the ${element.name} "${element.text.slice(0, 40)}" is not a number`);
    if (unit === 'none') return value;
    const kind = unit === 'degrees' ? 'Angular' : 'Linear';
    const own = element.attributes[`${kind.toLowerCase()}Unit`] as string | undefined;
    const units = at(this.root, 'FileUnits');
    const stated =
      own === undefined
        ? (at(units, 'PrimaryUnits', `PMI${kind}Unit`) ?? at(units, 'PrimaryUnits', `${kind}Unit`))
        : (units && below(units))?.find((each) => at(each, 'UnitName')?.text === own);
    if (stated === undefined && own === undefined) return value;
    const factor = Number(at(stated, 'UnitConversion', 'Factor')?.text ?? 1);
    if (stated === undefined || !(factor > 0))
      throw this.error(`the unit of a ${element.name} is not defined`);
    const converted = round(value * factor * (unit === 'degrees' ? DEGREES : 1000), 9);
    if (!Number.isFinite(converted)) throw this.error(`a ${element.name} is too large in its unit`);
    return converted;
  }

  private named(element: Element | undefined, key: string): Element | undefined {
    return this.byId.get(at(element, key)?.text ?? '');
  }

  private error(reason: string): InputError {
    return new InputError(reason, { file: this.file, remedy: 'Export it again.' });
  }
}

/** Each part of the file, in its order. `statesUnits` is false if mm and degrees had to be assumed. */
export async function readQifResults(
  file: string,
  source: FileSource,
): Promise<{ parts: ReturnType<QifDocument['parts']>; statesUnits: boolean }> {
  const text = decodeText(readWithin(source, file, SIZE), file).trimStart();
  const { XMLParser, XMLValidator } = await import('fast-xml-parser');
  const remedy = 'Export the results again, as QIF 2 or 3.';
  const validity = XMLValidator.validate(text);
  if (validity !== true)
    throw new InputError(`this is not sound XML: ${validity.err.msg.slice(0, 200)}`, {
      file,
      line: validity.err.line,
      remedy,
    });
  let root: Element | undefined;
  try {
    const parser = new XMLParser({
      ...{ preserveOrder: true, ignoreAttributes: false, attributeNamePrefix: '', removeNSPrefix: true },
      ...{ parseTagValue: false, ignorePiTags: true, processEntities: false },
    });
    root = elementsOf(parser.parse(text) as Parsed[]).find(({ name }) => name === 'QIFDocument');
  } catch {
    // The parser refuses deep nesting and reserved names with errors of its own.
    root = undefined;
  }
  if (root === undefined) throw new InputError('this is not a QIF document', { file, remedy });
  const parts = new QifDocument(root, file).parts().filter(({ rows }) => rows.length > 0);
  if (parts.length === 0) throw new InputError('it holds no results of characteristics', { file, remedy });
  return { parts, statesUnits: at(root, 'FileUnits') !== undefined };
}
