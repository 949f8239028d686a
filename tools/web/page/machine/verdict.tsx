/** testboot's verdict, from a run of its own that changes no disk. */
import type { Setup } from '../../model';
import { Dialog } from '../parts/dialog';
import { Message } from '../parts/message';
import { library } from '../state/helper';
import { dialog } from '../state/shell';

const MOST_CHARACTERS = 20_000;

export function cureOf(advice: string | null): string[] {
  return advice === null ? [] : [`Likely cure: ${advice}`];
}

export async function showVerdict(setup: Setup): Promise<void> {
  const { ok, verdict, advice, output } = await library.ask('test', setup);
  dialog.value = (
    <Dialog title={ok ? 'It boots' : 'It does not boot'}>
      <Message tone={ok ? 'good' : 'bad'} text={verdict} details={cureOf(advice)} />
      {output.trim() !== '' && (
        <pre class="text" tabIndex={0} aria-label="What the machine printed">
          {output.slice(-MOST_CHARACTERS)}
        </pre>
      )}
    </Dialog>
  );
}
