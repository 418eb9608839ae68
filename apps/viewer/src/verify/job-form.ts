import { InputError, round } from '@aircut/basics';
import { millimetresIn, parseJobText } from '@aircut/formats/job-text';
import { MILLIMETRES } from '@aircut/machine';
import { batch, computed, signal } from '@preact/signals';
import { isCollection, type Document } from 'yaml';
import { fileAmong, type DroppedFile } from './dropped-files.js';

export type Path = readonly (string | number)[];

/** A job with its files. Each change makes a new one, so a verdict can tell whether it is still of this job. */
export interface JobState {
  readonly name: string;
  readonly yaml: string;
  readonly files: readonly DroppedFile[];
}

export const BLANK_JOB: JobState = { name: 'job.yaml', yaml: 'machine: generic-3axis\n', files: [] };
const MOST_UNDOS = 100;

/** The job that the page edits. Its YAML text is the master copy, so that a dropped file keeps its comments. */
class JobForm {
  readonly state = signal(BLANK_JOB);
  readonly files = computed(() => this.state.value.files);
  readonly jobName = computed(() => this.state.value.name);
  readonly yaml = computed(() => this.state.value.yaml);
  readonly past = signal<readonly JobState[]>([]);
  readonly future = signal<readonly JobState[]>([]);
  /** Why the last thing that was asked for could not be done. */
  readonly problem = signal<Error | undefined>(undefined);
  private isInStep = false;
  private lastTyped: string | undefined;

  /** Undefined while the text is not YAML that the form can edit. */
  readonly values = computed(() => {
    try {
      return this.parse().toJS() as Record<string, unknown>;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });
  readonly units = computed(() => (this.get(['units']) === 'inch' ? 'inch' : 'mm'));

  parse(): Document {
    return parseJobText(this.yaml.value, this.jobName.value);
  }

  /** A key with nothing under it counts as left out. */
  get(path: Path): unknown {
    const under = (node: unknown, key: Path[number]): unknown =>
      typeof node === 'object' && node !== null && Object.hasOwn(node, key)
        ? ((node as Record<string, unknown>)[key] ?? undefined)
        : undefined;
    return path.reduce(under, this.values.value);
  }

  /** Empty unless the key holds a single value. */
  textAt(path: Path): string {
    const value = this.get(path);
    return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
      ? String(value)
      : '';
  }

  has(path: Path): boolean {
    return this.get(path) !== undefined;
  }

  keysAt(path: Path): string[] {
    const value = this.get(path);
    return typeof value === 'object' && value !== null ? Object.keys(value) : [];
  }

  /** The paths of what a key holds, whether that is one thing or a list. */
  entriesOf(key: string): Path[] {
    const given = this.get([key]);
    if (given === undefined) return [];
    return Array.isArray(given) ? given.map((_, at) => [key, at]) : [[key]];
  }

  /** Undefined removes the key. */
  set(path: Path, value: unknown): void {
    if (value === undefined && !this.has(path)) return;
    this.edit((document) => {
      for (let depth = 1; depth < path.length; depth++) {
        const above = path.slice(0, depth);
        if (!isCollection(document.getIn(above)))
          document.setIn(above, document.createNode(typeof path[depth] === 'number' ? [] : {}));
      }
      // An empty list means "there are none", so removing the last entry removes the whole key.
      const list = this.get(path.slice(0, -1));
      const isLastEntry = Array.isArray(list) && list.length === 1;
      const flow = typeof value === 'object' && (path.length > 1 || !Array.isArray(value));
      if (value === undefined) document.deleteIn(isLastEntry ? path.slice(0, -1) : path);
      else document.setIn(path, document.createNode(value, { flow, aliasDuplicateObjects: false }));
    });
  }

  /** Adds to a list, or makes a list of a key that held one thing. */
  append(key: string, item: unknown): void {
    const given = this.get([key]);
    if (given !== undefined && !Array.isArray(given)) this.set([key], [given, item]);
    else this.set([key, given?.length ?? 0], item);
  }

  edit(change: (document: Document) => void): void {
    if (this.values.value === undefined) return;
    const document = this.parse();
    change(document);
    this.change({ yaml: document.toString({ lineWidth: 0 }) });
  }

  /** All the changes that one click or drop makes are undone together. */
  change(changes: Partial<JobState>): void {
    const { value: state } = this.state;
    batch(() => {
      if (!this.isInStep) {
        this.startStep();
        this.lastTyped = undefined;
        this.past.value = [...this.past.value.slice(1 - MOST_UNDOS), state];
      }
      this.future.value = [];
      this.show({ ...state, ...changes });
    });
  }

  /** All that is typed into one place without a break is undone together too. */
  type(place: string, change: () => void): void {
    if (place === this.lastTyped) this.startStep();
    batch(change);
    this.lastTyped = place;
  }

  endTyping(): void {
    this.lastTyped = undefined;
  }

  undo(): void {
    this.step(this.past, this.future);
  }

  redo(): void {
    this.step(this.future, this.past);
  }

  /** The dropped file that a key of the job names. */
  named(key: 'program' | 'machine'): DroppedFile | undefined {
    return this.fileCalled(String(this.get([key])));
  }

  fileCalled(path: string): DroppedFile | undefined {
    return fileAmong(this.files.value, path);
  }

  get libraries(): string[] {
    return this.entriesOf('library').map((path) => String(this.get(path)));
  }

  /** A length as a number in the job's units. */
  length(mm: number): number {
    return round(mm / MILLIMETRES[this.units.value], this.units.value === 'inch' ? 5 : 4) + 0;
  }

  millimetresAt(path: Path): number | undefined {
    return millimetresIn(this.get(path), MILLIMETRES[this.units.value]);
  }

  /** The dropped files, and the given fields that have a value. */
  formWith(fields: Record<string, string | string[] | undefined>): FormData {
    const form = new FormData();
    for (const [key, values = []] of Object.entries(fields))
      for (const value of [values].flat()) form.append(key, value);
    for (const { file } of this.files.value) form.append('files', file, file.name);
    return form;
  }

  toForm(fields: Record<string, string> = {}): FormData {
    const form = this.formWith({ ...fields, job: this.jobName.value });
    form.append('files', new Blob([this.yaml.value]), this.jobName.value);
    return form;
  }

  private startStep(): void {
    this.isInStep = true;
    queueMicrotask(() => (this.isInStep = false));
  }

  private step(from: JobForm['past'], to: JobForm['past']): void {
    const next = from.value.at(-1);
    if (next === undefined) return;
    this.endTyping();
    batch(() => {
      from.value = from.value.slice(0, -1);
      to.value = [...to.value, this.state.value];
      this.show(next);
    });
  }

  private show(state: JobState): void {
    this.state.value = state;
    this.problem.value = undefined;
  }
}

export const jobForm = new JobForm();
