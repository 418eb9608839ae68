import type { VNode } from 'preact';
import { Icon, IconButton } from './components/icon.js';
import { SignIn, SignOut } from './components/sign-in.js';
import { isReport } from './data/api.js';
import { MeasurePage } from './pages/measure.js';
import { Overview } from './pages/overview.js';
import { RunPage } from './pages/run.js';
import { RunsPage } from './pages/runs.js';
import { TwinPage } from './pages/twin.js';
import { VerifyPage } from './pages/verify.js';
import { linkTo, route } from './router.js';
import { theme, toggleTheme } from './theme.js';
import { DropTarget } from './verify/drop-target.js';

function Page(): VNode {
  const { page, id } = route.value;
  if (isReport) return <RunPage id="latest" />;
  if (page === 'runs') return id === '' ? <RunsPage /> : <RunPage key={id} id={id} />;
  if (page === 'measure') return <MeasurePage id={id} />;
  if (page === 'twins') return <TwinPage key={id} id={id} />;
  return page === 'verify' ? <VerifyPage /> : <Overview />;
}

export function App(): VNode {
  const tab = (page: string, label: string): VNode => (
    <a href={linkTo(page)} aria-current={route.value.page === page ? 'page' : undefined}>
      {label}
    </a>
  );
  const isDark = theme.value === 'dark';
  return (
    <>
      <header class="masthead">
        <span class="brand">
          <Icon name="logo" /> Aircut
        </span>
        {isReport ? (
          <span class="quiet">Verification report</span>
        ) : (
          <nav aria-label="Pages">
            {tab('', 'Overview')}
            {tab('runs', 'Runs')}
            {tab('verify', 'Verify a program')}
            {tab('measure', 'Measure')}
            <a href="api/docs">API</a>
          </nav>
        )}
        <span class="spacer" />
        <SignOut />
        <IconButton
          icon={isDark ? 'sun' : 'moon'}
          label={isDark ? 'Light theme' : 'Dark theme'}
          onClick={toggleTheme}
        />
      </header>
      <Page />
      <SignIn />
      {!isReport && <DropTarget />}
    </>
  );
}
