import { signal } from '@preact/signals';
import type { VNode } from 'preact';
import { linkTo } from '../router.js';
import { RunField } from './run-field.js';

const [first, second] = [signal(''), signal('')];

export function CompareForm(): VNode {
  const isReady = first.value !== '' && second.value !== '';
  return (
    <section class="card compare-form" aria-label="Compare two runs">
      <RunField label="Run A, the good one" run={first.value} onChoose={(run) => (first.value = run)} />
      <RunField label="Run B, to lay over it" run={second.value} onChoose={(run) => (second.value = run)} />
      <button
        type="button"
        class="primary"
        disabled={!isReady}
        onClick={() => (location.hash = `${linkTo('runs', first.value)}?compare=${second.value}`)}
      >
        Compare
      </button>
    </section>
  );
}
