import { formatDuration, InputError } from '@aircut/basics';
import { verdictInUnits } from '@aircut/verify';
import { effect } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { IconButton } from '../components/icon.js';
import { Problem, VerdictBadge, Waiting } from '../components/status.js';
import { Timeline } from '../components/timeline.js';
import { Workbench } from '../components/workbench.js';
import { isReport } from '../data/api.js';
import { useLoad, useTitle } from '../data/hooks.js';
import { loadRun, type RecordedRun } from '../data/recorded-run.js';
import { fileName, formatDate } from '../format.js';
import { AxesPanel } from '../panels/axes.js';
import { BodiesPanel } from '../panels/bodies.js';
import { ComparePicker, ComparisonPanel } from '../panels/comparison.js';
import { CoveragePanel } from '../panels/coverage.js';
import { FindingsPanel } from '../panels/findings.js';
import { LoadPanel } from '../panels/load.js';
import { LoopPanel } from '../panels/loop.js';
import { Panel } from '../panels/panel.js';
import { PastAlarmsPanel } from '../panels/past-alarms.js';
import { ScanPanel } from '../panels/scan.js';
import { StockPanel } from '../panels/stock.js';
import { runJob } from '../data/run-job.js';
import { saveAs } from '../data/save-as.js';
import { Player } from '../player.js';
import { linkTo, noteInstant, route } from '../router.js';
import { isMeasurement, Measurement } from '../runs/measurement.js';
import { sourceOf } from '../runs/search.js';
import { Session } from '../session.js';
import { JobOfRun } from '../verify/reopen.js';

/** Keeps the time in the URL and the player's time in step, both ways. */
function useTimeInLink({ session, isPlaying }: Player): void {
  useLayoutEffect(() => session.showInstant(route.value.instant), [route.value]);
  useEffect(
    () =>
      effect(() => {
        const instant = session.instant.value;
        // Browsers limit how often the address may change.
        const timer = isPlaying.value ? undefined : setTimeout(() => noteInstant(instant), 150);
        return () => clearTimeout(timer);
      }),
    [session],
  );
}

function CopyLink({ session }: { session: Session }): VNode {
  const [isCopied, setCopied] = useState(false);
  const copy = async (): Promise<void> => {
    noteInstant(session.instant.value);
    await navigator.clipboard.writeText(location.href);
    setCopied(true);
    setTimeout(() => setCopied(false), 1500);
  };
  return (
    <IconButton
      icon={isCopied ? 'passed' : 'link'}
      label={isCopied ? 'Copied' : 'Copy a link to this instant'}
      onClick={() => void copy()}
    />
  );
}

function SaveReport({ run, program }: { run: string; program: string }): VNode {
  const [problem, setProblem] = useState<Error>();
  const report = `${fileName(program).replace(/\W+/g, '-')}.html`;
  const save = (): void =>
    void runJob('show', { run, report }).then(({ url }) => saveAs(url, report), setProblem);
  return (
    <>
      <Problem error={problem} />
      <button type="button" onClick={save}>
        Save report
      </button>
    </>
  );
}

function Run({ run }: { run: RecordedRun }): VNode {
  const { verdict, scene, trace, programs, cloud, maps } = run;
  const player = useMemo(() => {
    const session = new Session({ scene, trace, plan: trace, programs, cloud, maps, isLive: false });
    session.findings.value = verdict.findings;
    // A scan has all its points only at its end.
    if (cloud.seen > 0) session.seek(trace.end);
    return new Player(session);
  }, [run]);
  const { session } = player;
  const other = isReport ? undefined : route.value.other;
  useTitle(fileName(verdict.program));
  useTimeInLink(player);
  useEffect(() => () => player.pause(), [player]);

  const { coverage, assumptions } = verdictInUnits(verdict);
  const source = sourceOf(verdict);
  const heading = (
    <>
      <VerdictBadge run={verdict} />
      <h1>{fileName(verdict.program)}</h1>
      {source !== undefined && (
        <span class="made-by">
          {isReport || verdict.twin === undefined ? (
            source
          ) : (
            <a href={linkTo('twins', encodeURIComponent(verdict.twin))}>{source}</a>
          )}
        </span>
      )}
      <span class="quiet name">
        {scene.machine.description.name ?? verdict.machine} ·{' '}
        {verdict.dialect && (
          <>
            <span title={verdict.dialectReason && `Read so because ${verdict.dialectReason}`}>
              {verdict.dialect}
              {verdict.units && `, ${verdict.units}`}
            </span>{' '}
            ·{' '}
          </>
        )}
        {verdict.status === 'completed' ? 'cycle time' : 'stopped after'} {formatDuration(trace.end)} · run{' '}
        {verdict.run} · {formatDate(verdict.startedAt)}
      </span>
      <span class="spacer" />
      {!isReport && scene.setup !== undefined && <JobOfRun run={verdict.run} />}
      {!isReport && <SaveReport run={verdict.run} program={verdict.program} />}
      {!isReport && <ComparePicker run={verdict.run} />}
      {!isReport && <CopyLink session={session} />}
    </>
  );
  return (
    <Workbench
      session={session}
      sensors={run.compared.sensors}
      heading={heading}
      transport={<Timeline player={player} />}
    >
      <Problem error={verdict.error && new InputError(verdict.error.reason, verdict.error)} />
      {other !== undefined && <ComparisonPanel key={other} session={session} run={run} other={other} />}
      {run.loop.parts.length > 0 && <LoopPanel session={session} loop={run.loop} />}
      <FindingsPanel session={session} />
      <PastAlarmsPanel alarms={verdict.alarms} />
      <ScanPanel session={session} scan={verdict.scan} />
      <CoveragePanel coverage={coverage} />
      <LoadPanel session={session} tools={verdict.tools} />
      <AxesPanel session={session} />
      {scene.setup?.stock !== undefined && <StockPanel session={session} stock={verdict.stock} />}
      <Panel title="Assumed, or not checked" note={String(assumptions.length)} isClosed>
        <ul class="assumptions">
          {assumptions.map((text) => (
            <li>{text}</li>
          ))}
        </ul>
      </Panel>
      <Panel title="Time by tool" isClosed>
        <dl class="facts">
          {verdict.tools.map(({ id, time }) => [<dt>{id}</dt>, <dd>{formatDuration(time)}</dd>])}
        </dl>
      </Panel>
      <BodiesPanel session={session} />
    </Workbench>
  );
}

export function RunPage({ id }: { id: string }): VNode {
  const loading = useLoad(id, (signal, onProgress) => loadRun(id, signal, onProgress));
  const run = loading.value;
  if (run === undefined) return <Waiting loading={loading} />;
  if (!isMeasurement(run)) return <Run run={run} />;
  return (
    <Measurement run={run}>
      {!isReport && <SaveReport run={run.verdict.run} program={run.verdict.program} />}
    </Measurement>
  );
}
