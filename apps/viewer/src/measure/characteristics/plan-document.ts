import { isMap, isSeq, parseDocument, type Document } from 'yaml';
import type { Entries } from '../entries.js';

/** A characteristic as its file has it. The server checks it, so any value may be wrong. */
export type Written = Readonly<Record<string, unknown>>;

/** The plan that a form holds. Its text is the master copy, so that edits keep its comments and other keys. */
export class PlanDocument {
  readonly characteristics: readonly Written[];
  readonly features: readonly Written[];
  readonly datums: Written;
  readonly units: 'mm' | 'inch';
  readonly isDraft: boolean;

  private constructor(
    readonly file: File,
    private readonly document: Document,
    private readonly entries: Entries,
  ) {
    const { characteristics, features, datums, units, draft } = document.toJS() as Written;
    const listed = (list: unknown): Written[] =>
      Array.isArray(list) ? list.map((each) => Object(each) as Written) : [];
    [this.characteristics, this.features] = [listed(characteristics), listed(features)];
    this.datums = Object(datums) as Written;
    this.units = units === 'inch' ? 'inch' : 'mm';
    this.isDraft = draft === true;
  }

  /** Undefined if the form has no plan, or one that is too far from a plan to be edited. */
  static of(entries: Entries): PlanDocument | undefined {
    const chosen = entries.filesOf('plan').at(0);
    if (chosen?.text === undefined) return undefined;
    const document = parseDocument(chosen.text);
    const list = document.errors.length === 0 && isMap(document.contents) && document.get('characteristics');
    if (!isSeq(list) || !list.items.every(isMap)) return undefined;
    try {
      return new PlanDocument(chosen.file, document, entries);
    } catch {
      return undefined;
    }
  }

  /** Sets keys under a path. Undefined removes one. */
  change(path: readonly (string | number)[], changes: Written): void {
    const document = this.document.clone();
    for (const [key, value] of Object.entries(changes)) {
      if (value !== undefined) document.setIn([...path, key], document.createNode(value, { flow: true }));
      else if (document.hasIn([...path, key])) document.deleteIn([...path, key]);
    }
    this.save(document);
  }

  /** It gets the next balloon number. */
  add(characteristic: Written): void {
    const id = 1 + this.characteristics.reduce((most, each) => Math.max(most, Number(each.id) || 0), 0);
    const document = this.document.clone();
    document.addIn(['characteristics'], document.createNode({ id, ...characteristic }, { flow: true }));
    this.save(document);
  }

  remove(at: number): void {
    const document = this.document.clone();
    document.deleteIn(['characteristics', at]);
    this.save(document);
  }

  private save(document: Document): void {
    const { name } = this.file;
    const text = /\.json$/i.test(name)
      ? JSON.stringify(document, undefined, 2)
      : document.toString({ lineWidth: 0, flowCollectionPadding: false });
    this.entries.hold('plan', [{ file: new File([text], name), text }]);
  }
}
