// Verifies the job on the page after every change, as a draft that the server does not store.
import { InputError } from '@aircut/basics';
import type { Verdict } from '@aircut/workflows';
import { batch, computed, effect, signal } from '@preact/signals';
import { isReader } from '../data/access.js';
import { get, pause, post } from '../data/api.js';
import { readRun, type RunRoutes } from '../data/recorded-run.js';
import { Player } from '../player.js';
import { Session } from '../session.js';
import { verdictInFormWords } from './form-words.js';
import { jobForm, type JobState } from './job-form.js';

type Draft = Verdict & { progress?: number };

/** A pause in typing of this many milliseconds starts a check. */
const QUIET_MS = 250;
const POLL_MS = 80;
/** A longer check is drawn as far as it has got, and again at ever longer intervals. */
const FIRST_PICTURE_MS = 400;

/** What the 3D view shows. It stays while the next check goes on, or if the job has a mistake. */
interface Picture {
  readonly job: JobState;
  readonly player: Player;
  readonly programs: readonly string[];
}

class LiveCheck {
  private readonly key = Array.from(crypto.getRandomValues(new Uint32Array(3))).join('-');
  private readonly outcome = signal<{ job: JobState; verdict?: Verdict; error?: Error } | undefined>(
    undefined,
  );
  private readonly current = computed(() =>
    this.outcome.value?.job === jobForm.state.value ? this.outcome.value : undefined,
  );
  /** Only ever of the job as it is now. */
  readonly verdict = computed(() => this.current.value?.verdict);
  readonly error = computed(() => this.current.value?.error);
  readonly isChecking = computed(() => this.current.value === undefined && !isReader.value);
  /** For what should not vanish at each keystroke. It must be shown as out of date while `verdict` is undefined. */
  readonly lastVerdict = signal<Verdict | undefined>(undefined);
  readonly progress = signal(0);
  readonly picture = signal<Picture | undefined>(undefined);
  readonly session = computed(() => this.picture.value?.player.session);
  private readonly retries = signal(0);
  /** Uploads go one at a time, since an older one that arrived last would cancel the newest. */
  private uploading: Promise<unknown> = Promise.resolve();
  private inputs = new Map<string, Uint8Array>();

  /** Gives the function that ends it. */
  follow(): () => void {
    return effect(() => {
      const job = jobForm.state.value;
      void this.retries.value;
      if (isReader.value || (this.current.peek() && this.picture.peek()?.job === job)) return undefined;
      const stop = new AbortController();
      this.check(job, stop.signal).catch((error: Error) => {
        if (!stop.signal.aborted) this.outcome.value = { job, error };
      });
      return () => stop.abort();
    });
  }

  retry(): void {
    this.outcome.value = undefined;
    this.retries.value++;
  }

  private async check(job: JobState, stop: AbortSignal): Promise<void> {
    this.progress.value = 0;
    await Promise.allSettled([pause(QUIET_MS), this.uploading]);
    stop.throwIfAborted();
    const upload = post<Draft>(`drafts/${this.key}`, jobForm.toForm());
    this.uploading = upload;
    let draft = await upload;
    // With only the program changed, the last picture serves until the check ends.
    let pictureMs = this.picture.peek()?.job.yaml === job.yaml ? Infinity : FIRST_PICTURE_MS;
    let pictured = performance.now();
    while (draft.progress !== undefined) {
      this.progress.value = draft.progress;
      if (performance.now() - pictured > pictureMs) {
        await this.draw(job, draft, stop);
        [pictured, pictureMs] = [performance.now(), 4 * pictureMs];
      }
      await pause(POLL_MS);
      draft = await get<Draft>(`drafts/${draft.run}`, stop);
    }
    stop.throwIfAborted();
    const verdict = verdictInFormWords(draft);
    batch(() => {
      this.outcome.value = {
        job,
        verdict,
        error: verdict.error && new InputError(verdict.error.reason, verdict.error),
      };
      this.lastVerdict.value = verdict;
      const session = this.session.peek();
      if (session !== undefined) session.findings.value = verdict.findings;
    });
    await this.draw(job, verdict, stop);
  }

  private async draw(job: JobState, draft: Draft, stop: AbortSignal): Promise<void> {
    const inputs = new Map<string, Uint8Array>();
    const routes: RunRoutes = {
      run: `drafts/${draft.run}`,
      inputs: `drafts/${draft.run}/inputs`,
      known: this.inputs,
      read: inputs,
    };
    const { scene, trace, programs, cloud, maps } = await readRun(draft, routes, stop);
    stop.throwIfAborted();
    const session = new Session({ scene, trace, plan: trace, programs, cloud, maps, isLive: false });
    session.findings.value = draft.findings;
    const before = this.picture.peek()?.player;
    before?.pause();
    const time = before?.session.time.peek() ?? 0;
    session.seek(time > 0 && time === before?.session.trace.end ? Infinity : time);
    // The findings are listed before their picture has come, so one may have been clicked meanwhile.
    const clicked = draft.findings.find((finding) => finding === before?.session.selected.peek());
    if (clicked !== undefined) session.showFinding(clicked);
    this.inputs = inputs;
    this.picture.value = { job, player: new Player(session), programs: draft.programs };
  }
}

export const liveCheck = new LiveCheck();
