import { plural } from '@aircut/basics';
import type { Finding } from '@aircut/twin';
import { errorsAmong, findingFacts, findingInUnits } from '@aircut/verify';
import type { ComponentChildren, VNode } from 'preact';
import { Icon } from '../components/icon.js';
import { fileName, formatInstant, formatPoint } from '../format.js';
import { lineOf, type Session } from '../session.js';
import { Panel } from './panel.js';

/** What can be done about the selected finding. */
type Actions = (finding: Finding) => ComponentChildren;

function Entry({
  session,
  finding,
  isEarlier,
  actions,
}: {
  session: Session;
  finding: Finding;
  isEarlier: boolean;
  actions?: Actions;
}): VNode {
  const units = session.scene.setup?.units;
  const { severity, message, program = 0, time, kind, tip, place, offset } = findingInUnits(finding, units);
  const line = lineOf(finding);
  const isSelected = session.selected.value === finding;
  const point = place ?? (isSelected ? tip : undefined);
  const programs = isEarlier ? [] : session.programs;
  const file = program === 0 ? '' : ` of ${fileName(programs.at(program)?.name ?? 'a subprogram')}`;
  return (
    <li>
      <button
        type="button"
        class={finding.accepted === undefined ? severity : 'neutral'}
        aria-current={isSelected}
        disabled={session.isLive}
        onClick={() => session.showFinding(finding)}
      >
        <Icon name={severity} />
        <span>
          <strong>{message}</strong>
          <small>
            {[
              isEarlier && 'Before this job was loaded',
              line > 0 && `Line ${line}${file}`,
              kind === 'excess' ? 'At the end' : formatInstant(time),
              kind,
              ...findingFacts(finding),
            ]
              .filter(Boolean)
              .join(' · ')}
          </small>
          {point && (
            <small class="mono">{`${formatPoint(point, units === 'inch' ? 4 : 3)} ${offset ?? ''}`}</small>
          )}
        </span>
      </button>
      {isSelected && actions?.(finding)}
    </li>
  );
}

/** `earlier` are of a live twin's job before this one, so they mark no line or body. */
export function FindingsPanel({
  session,
  earlier = [],
  actions,
}: {
  session: Session;
  earlier?: readonly Finding[];
  actions?: Actions;
}): VNode {
  const findings = [...earlier, ...session.findings.value];
  const errors = errorsAmong(findings).length;
  const accepted = findings.filter((finding) => finding.accepted !== undefined).length;
  const counts = [plural(errors, 'error'), plural(findings.length - errors - accepted, 'warning')];
  return (
    <Panel title="Findings" note={[...counts, ...(accepted > 0 ? [`${accepted} accepted`] : [])].join(', ')}>
      {findings.length === 0 && <p class="quiet">None in what was checked.</p>}
      <ul class="findings">
        {findings.map((finding, at) => (
          <Entry session={session} finding={finding} isEarlier={at < earlier.length} actions={actions} />
        ))}
      </ul>
    </Panel>
  );
}
