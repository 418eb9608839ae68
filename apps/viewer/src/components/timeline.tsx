import { formatDuration } from '@aircut/basics';
import { gapsOf, type Gap } from '@aircut/playback';
import type { Finding } from '@aircut/twin';
import { findingInUnits } from '@aircut/verify';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { useKeys } from '../data/hooks.js';
import { SPEEDS, type Player } from '../player.js';
import { lineOf, type Session } from '../session.js';
import { Icon, IconButton } from './icon.js';

function Scrubber({ session }: { session: Session }): VNode {
  const { time, trace } = session;
  return (
    <input
      type="range"
      aria-label="Time"
      min={0}
      max={trace.end}
      step="any"
      value={time.value}
      aria-valuetext={formatDuration(time.value)}
      onInput={({ currentTarget }) => session.seek(currentTarget.valueAsNumber)}
    />
  );
}

function Clock({ session }: { session: Session }): VNode {
  return (
    <span class="clock" role="timer">
      {formatDuration(session.time.value)} <span class="quiet">/ {formatDuration(session.trace.end)}</span>
    </span>
  );
}

function gapText({ from, to, axes }: Gap, { trace }: Session): string {
  const what = `the position of ${axes.join(', ')}`;
  return from <= trace.start && to >= trace.end
    ? `This recording never gives ${what}.`
    : `Gap: ${what} is unknown from ${formatDuration(from)} to ${formatDuration(to)}.`;
}

/** A machine that stands still for want of data must not be taken for one that stood still. */
function GapNotice({ session, gaps }: { session: Session; gaps: readonly Gap[] }): VNode | null {
  const time = session.time.value;
  const gap = gaps.find(({ from, to }) => time >= from && (time < to || to === session.trace.end));
  if (gap === undefined) return null;
  return (
    <p class="notice warning gap-notice" role="status">
      <Icon name="warning" />
      {gapText(gap, session)}
    </p>
  );
}

const toneOf = ({ severity, accepted }: Finding): string => (accepted === undefined ? severity : 'neutral');

/** Findings that would overlap share one mark, which shows an error if any of them is one. */
function marksOf(findings: readonly Finding[], duration: number): Finding[] {
  const bySlot = new Map<number, Finding>();
  for (const finding of findings) {
    const slot = Math.round((finding.time / duration) * 120);
    if (!bySlot.has(slot) || (toneOf(finding) === 'error' && toneOf(bySlot.get(slot) as Finding) !== 'error'))
      bySlot.set(slot, finding);
  }
  return [...bySlot.values()];
}

const placeOf = (finding: Finding): string =>
  lineOf(finding) > 0 ? `line ${finding.line}` : formatDuration(finding.time);

export function Timeline({ player }: { player: Player }): VNode {
  const { session, isPlaying, speed } = player;
  const duration = session.trace.end || 1;
  const gaps = useMemo(() => gapsOf(session.trace), [session]);
  const step =
    (direction: 1 | -1) =>
    (event: KeyboardEvent): void =>
      event.shiftKey
        ? session.seek(session.time.value + (direction * duration) / 50)
        : player.stepBlock(direction);
  useKeys({
    ' ': () => player.toggle(),
    ArrowRight: step(1),
    ArrowLeft: step(-1),
    Home: () => session.seek(0),
    End: () => session.seek(Infinity),
    n: () => player.stepFinding(1),
    p: () => player.stepFinding(-1),
    ']': () => player.changeSpeed(1),
    '[': () => player.changeSpeed(-1),
  });
  return (
    <div class="timeline" role="group" aria-label="Playback">
      <IconButton icon="back" label="Previous block" onClick={() => player.stepBlock(-1)} />
      <span class="primary-action">
        <IconButton
          icon={isPlaying.value ? 'pause' : 'play'}
          label={isPlaying.value ? 'Pause' : 'Play'}
          onClick={() => player.toggle()}
        />
      </span>
      <IconButton icon="forward" label="Next block" onClick={() => player.stepBlock(1)} />
      <select
        aria-label="Speed"
        value={speed.value}
        onChange={({ currentTarget }) => (speed.value = Number(currentTarget.value))}
      >
        {SPEEDS.map((factor) => (
          <option value={factor}>{factor}×</option>
        ))}
      </select>
      <div class="track">
        <Scrubber session={session} />
        <div class="marks">
          {gaps
            .filter(({ from, to }) => to - from > duration / 1000)
            .map(({ from, to }) => (
              <i
                class="gap"
                style={{ left: `${(100 * from) / duration}%`, width: `${(100 * (to - from)) / duration}%` }}
              />
            ))}
          {marksOf(session.findings.value, duration).map((finding) => (
            <button
              type="button"
              class={toneOf(finding)}
              tabIndex={-1}
              style={{ left: `${(100 * finding.time) / duration}%` }}
              aria-label={`Go to ${placeOf(finding)}`}
              title={`At ${placeOf(finding)}: ${findingInUnits(finding, session.scene.setup?.units).message}`}
              onClick={() => session.showFinding(finding)}
            >
              <Icon name={finding.severity} />
            </button>
          ))}
        </div>
      </div>
      <Clock session={session} />
      <GapNotice session={session} gaps={gaps} />
    </div>
  );
}
