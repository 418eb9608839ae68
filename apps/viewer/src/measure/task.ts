import { InputError } from '@aircut/basics';
import type { WorkflowName } from '@aircut/workflows';
import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { ProgramText } from '../data/program-text.js';
import { fileName } from '../format.js';
import { linkTo } from '../router.js';
import { textOf } from './chosen-file.js';
import type { Entries } from './entries.js';
import type { Field } from './field.js';
import { requestOf, sourcesOf, withInputs, type Inputs } from './request.js';
import { followJob, type EndedJob, type Watcher } from './server-job.js';

export interface Outcome<Result> extends EndedJob<Result> {
  readonly request: FormData;
  readonly sources: readonly unknown[];
}

export interface ResultProps<Result> {
  readonly task: Task<Result>;
  readonly outcome: Outcome<Result>;
  readonly units: 'mm' | 'inch';
}

interface Definition<Result> {
  readonly id: string;
  readonly title: string;
  readonly purpose: string;
  /** The words on the button that starts it. */
  readonly action: string;
  readonly workflow: WorkflowName;
  readonly entries: Entries;
  readonly fields: readonly Field[];
  /** What is sent beside the fields, such as the names of the files to write. */
  inputs?(): Inputs;
  /** Fills in the form. */
  example?(watcher: Watcher): Promise<void>;
  ResultView(this: void, props: ResultProps<Result>): VNode;
  /** Stands below the result, to edit a file that the form holds. */
  Editor?(this: void): VNode | null;
}

/** Something to have the server do from a form. The work goes on while another page is shown. */
export class Task<Result = unknown> {
  /** From 0 to 1 while it works. */
  readonly progress = signal<number | undefined>(undefined);
  /** `source` is the file that the error names, if it was sent and is text. */
  readonly problem = signal<{ error: Error; source?: ProgramText } | undefined>(undefined);
  readonly outcome = signal<Outcome<Result> | undefined>(undefined);
  private cancellation = new AbortController();
  private sent: readonly File[] = [];

  constructor(readonly definition: Definition<Result>) {}

  /** Whether the form has changed since its result was worked out. */
  get isStale(): boolean {
    const now = this.sources();
    const then = this.outcome.value?.sources ?? now;
    return now.length !== then.length || now.some((source, at) => source !== then[at]);
  }

  start(): Promise<void> {
    return this.attempt((watcher) => this.run(watcher));
  }

  /** Fills in the example, and runs it. */
  tryExample(): Promise<void> {
    return this.attempt(async (watcher) => {
      await this.definition.example?.(watcher);
      await this.run(watcher);
    });
  }

  /** Fills in some of its fields from an earlier step, and shows it. */
  async open(...filling: Parameters<Entries['fill']>): Promise<void> {
    this.definition.entries.remember();
    await this.definition.entries.fill(...filling);
    this.problem.value = this.outcome.value = undefined;
    location.hash = linkTo('measure', this.definition.id);
  }

  cancel(): void {
    this.cancellation.abort();
  }

  clear(): void {
    this.definition.entries.clear();
    this.problem.value = this.outcome.value = undefined;
  }

  /** Does some work under the form's progress bar, and shows its error there. */
  async attempt(work: (watcher: Watcher) => Promise<void>): Promise<void> {
    if (this.progress.value !== undefined) return;
    const { signal } = (this.cancellation = new AbortController());
    this.problem.value = undefined;
    this.progress.value = 0;
    try {
      await work({ signal, onProgress: (share) => (this.progress.value = share) });
    } catch (error) {
      if (!signal.aborted) this.problem.value = { error: error as Error, source: await this.sourceOf(error) };
    } finally {
      this.progress.value = undefined;
    }
  }

  private request(): FormData {
    const { fields, entries } = this.definition;
    return withInputs(requestOf(fields, entries), this.definition.inputs?.() ?? {});
  }

  private sources(): unknown[] {
    const { fields, entries } = this.definition;
    return [...sourcesOf(fields, entries), JSON.stringify(this.definition.inputs?.())];
  }

  private async run(watcher: Watcher): Promise<void> {
    this.outcome.value = undefined;
    const [request, sources] = [this.request(), this.sources()];
    this.sent = request.getAll('files') as File[];
    this.outcome.value = {
      ...(await followJob<Result>(this.definition.workflow, request, watcher)),
      request,
      sources,
    };
  }

  private async sourceOf(error: unknown): Promise<ProgramText | undefined> {
    if (!(error instanceof InputError) || error.line === undefined) return undefined;
    const file = this.sent.find(({ name }) => name === fileName(error.file ?? ''));
    const text = file && (await textOf(file));
    return file && text !== undefined ? new ProgramText(file.name, text) : undefined;
  }
}
