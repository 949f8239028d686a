/** What the page or the library has to say: in place, or in a corner. */
import type { ComponentChildren, VNode } from 'preact';
import { isDamage, type Finding } from '../../model';
import { library } from '../state/helper';
import { dismiss, notices, wordsOf, type Notice } from '../state/shell';
import { Button } from './controls';
import { capitalised } from './words';

export function Message(props: Notice & { children?: ComponentChildren }): VNode {
  const { tone, text, details = [], action, children } = props;
  return (
    <div class={`message ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <div class="words">
        <p>{text}</p>
        {details.length > 0 && (
          <ul>
            {details.map((line, at) => (
              <li key={at}>{line}</li>
            ))}
          </ul>
        )}
      </div>
      {action && <Button {...action} />}
      {children}
    </div>
  );
}

export function Findings({ findings }: { findings: Finding[] }): VNode | null {
  const [text, ...details] = findings.map(wordsOf);
  if (text === undefined) return null;
  return (
    <Message tone={findings.some(isDamage) ? 'bad' : 'warning'} text={text} details={details} />
  );
}

/** Its style keeps it hidden until the work has taken a while. */
function Progress(): VNode | null {
  if (!library.isBusy.value) return null;
  const progress = library.progress.value;
  return (
    <div class="message progress">
      <label class="words">
        {capitalised(progress?.what ?? 'working')}…
        {progress && progress.total > 1 ? (
          <progress key="known" value={progress.done} max={progress.total} />
        ) : (
          <progress key="unknown" />
        )}
      </label>
      <Button label="Stop" run={() => library.dismiss('Stopped. Nothing was changed.')} />
    </div>
  );
}

export function Notices(): VNode {
  return (
    <div class="notices" aria-live="polite">
      {notices.value.map((notice) => {
        const { action } = notice;
        const run = (): unknown => {
          dismiss(notice);
          return action?.run();
        };
        return (
          <Message key={notice.text} {...notice} action={action && { ...action, run }}>
            <Button label="Dismiss" icon="close" look="icon" run={() => dismiss(notice)} />
          </Message>
        );
      })}
      <Progress />
    </div>
  );
}
