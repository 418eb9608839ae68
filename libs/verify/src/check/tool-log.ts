import { MotionKind, type JointPath, type Machine, type Source } from '@aircut/machine';
import type { TwinState } from '@aircut/twin';

type LoadedTool = NonNullable<TwinState['tool']>;

/** One stay of a tool in the spindle. */
export interface ToolUse {
  readonly tool: LoadedTool;
  readonly since: number;
  firstFeed?: Source & { readonly time: number };
  /** Its cutter came within about 8 grid cells of the stock. */
  hasReachedStock: boolean;
}

export const isCutter = ({ shape }: Pick<LoadedTool, 'shape'>): boolean =>
  shape !== 'probe' && shape !== 'laser';

/** What each tool of a run did, for the findings and the coverage that only the whole run can give. */
export class ToolLog {
  readonly uses: ToolUse[] = [];
  /** The first move before any tool was loaded, and the first such that came down from the tool-change height. */
  firstBareMove: Source | undefined;
  firstBareDescent: Source | undefined;
  private current: ToolUse | undefined;

  constructor(private readonly machine: Machine) {}

  /** A tool is in the spindle, and has not come near the stock yet. */
  get isShortOfStock(): boolean {
    return this.current?.hasReachedStock === false;
  }

  load(tool: LoadedTool | null, since: number): void {
    this.current = tool === null ? undefined : { tool, since, hasReachedStock: false };
    if (this.current !== undefined) this.uses.push(this.current);
  }

  /** A cutter that `isJogged` stands still in a driven run, as for touching off, so its feeds are not meant to cut. */
  follow(path: JointPath, hasReachedStock: boolean, isJogged: boolean): void {
    const { current } = this;
    if (this.uses.length === 0) this.followBare(path);
    if (current === undefined) return;
    current.hasReachedStock ||= hasReachedStock;
    const feed = current.firstFeed === undefined && !isJogged ? path.kind.indexOf(MotionKind.Feed) : -1;
    if (feed >= 0)
      current.firstFeed = { line: path.line[feed], file: path.file[feed], time: path.time[feed] };
  }

  toolAt(time: number): string | undefined {
    return this.uses.findLast(({ since }) => since < time)?.tool.id;
  }

  private followBare({ count, poses, kind, line, file }: JointPath): void {
    const { home, axes, description } = this.machine;
    const z = axes.indexOf('Z');
    const safeHeight = Math.min(home[z], description.toolChange.position.Z ?? Infinity) - 1;
    for (let sample = 0; sample < count && this.firstBareDescent === undefined; sample++) {
      if (kind[sample] === MotionKind.Wait || kind[sample] === MotionKind.Jump) continue;
      const source = { line: line[sample], file: file[sample] };
      this.firstBareMove ??= source;
      if (poses[sample * axes.length + z] < safeHeight) this.firstBareDescent = source;
    }
  }
}
