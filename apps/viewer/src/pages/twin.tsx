import { EMERGENCY_STOP } from '@aircut/machine';
import type { NamedTwin } from '@aircut/runtime';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { TroubleNotice } from '../board/trouble.js';
import { Alarms } from '../components/alarms.js';
import { conditionOf, Forecast, HealthBadge, HealthNotice, isUnheard } from '../components/health.js';
import { Icon, type IconName } from '../components/icon.js';
import { ReaderNotice } from '../components/sign-in.js';
import { ActivityBadge, Problem, Waiting } from '../components/status.js';
import { Workbench } from '../components/workbench.js';
import { isReader } from '../data/access.js';
import { useKeys, useRoute, useTitle } from '../data/hooks.js';
import { useLiveTwin, type LiveTwin } from '../data/live-twin.js';
import { AxesPanel } from '../panels/axes.js';
import { BodiesPanel } from '../panels/bodies.js';
import { FindingsPanel } from '../panels/findings.js';
import { GhostPanel } from '../panels/ghost.js';
import { JogPanel } from '../panels/jog.js';
import { LoadPanel } from '../panels/load.js';
import { Mdi } from '../panels/mdi.js';
import { ProfilePanel } from '../panels/profile.js';
import { ScanPanel } from '../panels/scan.js';
import { SignalsPanel } from '../panels/signals.js';
import { Unchecked } from '../panels/unchecked.js';
import { linkTo } from '../router.js';
import { RunPicker } from '../runs/run-picker.js';

const TROUBLE_POLL_MS = 1000;
const OVERRIDES = [0.25, 0.5, 1, 2, 5, 10];

interface Props {
  twin: LiveTwin;
  /** A real machine is only watched. */
  isReal: boolean;
  send: (command: object) => void;
}

function Controls({ twin, send, isReal }: Props): VNode {
  const { activity, run, override, machine, signals, isDriven } = twin.state.value;
  const isStopped = signals?.[EMERGENCY_STOP] === true;
  const go = activity === 'held' ? 'resume' : 'start';
  const button = (type: string, label: string, icon: IconName, isAllowed: boolean): VNode => (
    <button
      type="button"
      class={type === go ? 'primary' : undefined}
      disabled={isReal || !isAllowed}
      onClick={() => send({ type })}
    >
      <Icon name={icon} /> {label}
    </button>
  );
  // Space only ever holds: a stray key must not start a machine.
  useKeys({ ' ': () => !isReal && !isReader.value && activity === 'running' && send({ type: 'hold' }) });
  return (
    <fieldset
      class="timeline"
      aria-label="Simulated controller"
      disabled={!twin.isConnected.value || isReader.value}
    >
      {button(
        go,
        activity === 'held' ? 'Resume' : 'Start',
        'play',
        activity === 'held' || (activity === 'idle' && run !== null && !isStopped),
      )}
      {button('hold', 'Hold', 'pause', activity === 'running')}
      {button('stop', 'Stop', 'stop', activity !== 'idle' || isDriven === true)}
      {!isReal && (
        <button
          type="button"
          class="estop"
          aria-pressed={isStopped}
          onClick={() => send({ type: 'inject', fault: { estop: !isStopped } })}
        >
          Emergency stop
        </button>
      )}
      <label>
        Override
        <select
          disabled={isReal}
          value={override}
          onChange={({ currentTarget }) => send({ type: 'override', factor: Number(currentTarget.value) })}
        >
          {[...new Set([...OVERRIDES, override])].map((factor) => (
            <option value={factor}>{factor * 100}%</option>
          ))}
        </select>
      </label>
      <span class="spacer" />
      <RunPicker
        label="Load a ghost"
        prompt="Ghost…"
        among={{ machine, usableAs: 'ghost' }}
        onChoose={(ghost) => send({ type: 'load', ghost })}
      />
      <RunPicker
        label="Load a job"
        prompt="Load a verified job…"
        among={{ machine, usableAs: 'job' }}
        isDisabled={activity !== 'idle'}
        onChoose={(chosen) => send({ type: 'load', run: chosen })}
      />
    </fieldset>
  );
}

/** Trouble is no part of the twin's state, so its events do not bring it. */
function Trouble({ id }: { id: string }): VNode | null {
  const trouble = useRoute<NamedTwin>(`twins/${id}`, TROUBLE_POLL_MS).value?.trouble;
  return trouble === undefined ? null : <TroubleNotice twin={id} trouble={trouble} />;
}

function Twin({ id, twin }: { id: string; twin: LiveTwin }): VNode {
  const [refusal, setRefusal] = useState<Error>();
  const { session } = twin;
  const send = (command: object): void =>
    void twin.command(command).then(() => setRefusal(undefined), setRefusal);
  const [state, health] = [twin.state.value, twin.health.value];
  const { links, mirroredSince, foreseen, activity } = state;
  const isReal = mirroredSince !== null || Object.keys(links).length > 0;
  const condition = conditionOf({ state, health });
  const isCalm = condition === 'live' || condition === 'unused';
  // A twin that is only behind still moves. The picture of one that is stale or unrecorded stands still.
  const isFrozen = !isCalm && condition !== 'lagging';
  const hasLinkDown = Object.values(links).some(({ isUp }) => isUp === false);
  const heading = (
    <>
      <HealthBadge condition={condition} health={health} />
      <h1>{id}</h1>
      <span class="quiet name">{session.scene.machine.description.name}</span>
      {condition !== 'stale' && !isUnheard(state) && <ActivityBadge activity={activity} />}
      {isCalm && !hasLinkDown && (
        <span class="quiet name reason" title={health.reason}>
          {health.reason}
        </span>
      )}
      <span class="spacer" />
      <a class="button" href={`${linkTo('runs')}?twin=${id}`}>
        Its runs
      </a>
    </>
  );
  return (
    <Workbench
      session={session}
      sensors={twin.sensors}
      heading={heading}
      transport={<Controls twin={twin} send={send} isReal={isReal} />}
      warning={
        <>
          {foreseen && <Forecast foreseen={foreseen} isStale={condition === 'stale'} />}
          {condition === 'lagging' && <HealthNotice health={health} />}
        </>
      }
      entry={!isReal && <Mdi twin={twin} />}
      alert={isFrozen && <HealthNotice health={health} />}
    >
      <Alarms state={state} />
      <Trouble id={id} />
      <ReaderNotice />
      {isCalm && hasLinkDown && <p class="notice neutral">{health.reason}</p>}
      <Problem error={refusal} />
      <Unchecked twin={twin} />
      <AxesPanel
        session={session}
        isSpindleKnown={!isReal || state.isSpindleKnown}
        isUnheard={isUnheard(state)}
      />
      <GhostPanel twin={twin} send={send} />
      {!isReal && <JogPanel id={id} twin={twin} />}
      <FindingsPanel session={session} earlier={twin.findings.earlier.value} />
      <ProfilePanel twin={twin} read={isReal ? undefined : () => send({ type: 'read' })} />
      <SignalsPanel twin={twin} isReal={isReal} send={send} />
      <LoadPanel session={session} />
      <ScanPanel session={session} />
      <BodiesPanel session={session} />
    </Workbench>
  );
}

export function TwinPage({ id }: { id: string }): VNode {
  const loading = useLiveTwin(id);
  useTitle(id);
  return loading.value === undefined ? (
    <Waiting loading={loading} />
  ) : (
    <Twin key={loading.value.openings} id={id} twin={loading.value.twin} />
  );
}
