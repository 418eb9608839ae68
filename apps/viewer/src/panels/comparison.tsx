import { formatDuration, plural } from '@aircut/basics';
import { comparisonOf, headlineOf, placeText, type Comparison } from '@aircut/compare';
import { textInUnits } from '@aircut/verify';
import type { RunSummary } from '@aircut/workflows';
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { Problem } from '../components/status.js';
import { get } from '../data/api.js';
import { useLoad } from '../data/hooks.js';
import { loadRun, type RecordedRun } from '../data/recorded-run.js';
import { SecondRun } from '../data/second-run.js';
import { fileName } from '../format.js';
import { compareWith, linkTo, route } from '../router.js';
import type { Session } from '../session.js';
import { Panel } from './panel.js';

/** Chooses the run to lay over this one. */
export function ComparePicker({ run }: { run: string }): VNode {
  const { value } = useLoad(run, (signal) => get<{ runs: RunSummary[] }>('runs?limit=200', signal));
  const others = value?.runs.filter((each) => each.run !== run) ?? [];
  const chosen = route.value.other ?? '';
  return (
    <select
      class="compare-picker"
      aria-label="Compare with"
      value={chosen}
      onChange={({ currentTarget }) => compareWith(currentTarget.value)}
    >
      <option value="">{chosen === '' ? 'Compare with…' : 'No comparison'}</option>
      {chosen !== '' && others.every((each) => each.run !== chosen) && (
        <option value={chosen}>{chosen}</option>
      )}
      {others.map((each) => (
        <option value={each.run}>
          {[fileName(each.program), each.twin ?? [], each.run].flat().join(' · ')}
        </option>
      ))}
    </select>
  );
}

function Differences({ session, comparison }: { session: Session; comparison: Comparison }): VNode {
  const shown = session.difference.value;
  const time = (seconds: number | null): string => (seconds === null ? 'unused' : formatDuration(seconds));
  return (
    <>
      <ul class="findings">
        {comparison.differences.map((difference) => (
          <li>
            <button
              type="button"
              aria-current={shown === difference}
              onClick={() => session.showDifference(difference)}
            >
              <span>
                <strong>{textInUnits(difference.message, session.scene.setup?.units)}</strong>
                <small>{[placeText(difference), difference.kind].filter(Boolean).join(' · ')}</small>
              </span>
            </button>
          </li>
        ))}
      </ul>
      {comparison.omitted > 0 && <p class="quiet">{comparison.omitted} more are not listed.</p>}
      <dl class="facts">
        {comparison.tools.map(({ id, a, b }) => [
          <dt>Tool {id}</dt>,
          <dd>{`A ${time(a)} · B ${time(b)}`}</dd>,
        ])}
      </dl>
      <ul class="assumptions">
        {comparison.notCompared.map((text) => (
          <li>Not compared. {text}</li>
        ))}
      </ul>
    </>
  );
}

/** The page's run is A, and `other` is B. Give it `other` as its key. */
export function ComparisonPanel({
  session,
  run,
  other,
}: {
  session: Session;
  run: RecordedRun;
  other: string;
}): VNode {
  const { value, error } = useLoad(other, async (signal) => {
    const second = await loadRun(encodeURIComponent(other), signal);
    return { second, comparison: comparisonOf(run.compared, second.compared) };
  });
  useEffect(() => {
    session.second.value = value && new SecondRun(run, value.second);
    return () =>
      void (session.second.value = session.difference.value = session.secondSpot.value = undefined);
  }, [session, value]);

  if (value === undefined)
    return (
      <Panel title="Comparison">{error ? <Problem error={error} /> : <p class="quiet">Comparing…</p>}</Panel>
    );
  const { comparison, second } = value;
  return (
    <Panel title="Comparison" note={plural(comparison.differences.length + comparison.omitted, 'difference')}>
      <div class="comparison">
        <p>
          <strong>{textInUnits(headlineOf(comparison), session.scene.setup?.units)}</strong>
        </p>
        <p class="quiet">
          A is this run, and B is {fileName(second.verdict.program)}, run {second.verdict.run}.{' '}
          <a href={`${linkTo('runs', second.verdict.run)}?compare=${run.verdict.run}`}>Swap</a>
        </p>
        <Differences session={session} comparison={comparison} />
      </div>
    </Panel>
  );
}
