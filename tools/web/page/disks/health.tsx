/** What a check finds on a disk, and the repair. */
import type { VNode } from 'preact';
import { isDamage, type Description } from '../../model';
import { Button } from '../parts/controls';
import { editDisk, type Disk } from '../state/disks';
import { wordsOf, type Notice } from '../state/shell';

const TONES = { damage: 'bad', oddity: 'warning', note: '' };

export function healthOf({ volume, findings }: Description): {
  tone: Notice['tone'];
  word: string;
} {
  if (volume === null) return { tone: 'warning', word: 'not recognised' };
  return findings.some(isDamage)
    ? { tone: 'bad', word: 'damaged' }
    : { tone: 'good', word: 'sound' };
}

export function Health({ disk }: { disk: Disk }): VNode {
  const { findings, volume, comment } = disk.description;
  const repair = (): Promise<void> => editDisk(disk, { verb: 'repair' }, 'Repaired.');
  return (
    <div class="padded stack">
      {findings.length === 0 && (
        <p>{volume ? 'The check found nothing wrong.' : 'There is no file system to check.'}</p>
      )}
      {volume?.wants_repair && (
        <div class="row">
          <Button label="Repair" look="primary" run={repair} />
          <small>A repair loses no readable file, and can be undone.</small>
        </div>
      )}
      {findings.length > 0 && (
        <ul class="findings">
          {findings.map((finding, at) => (
            <li key={at}>
              <span class={`badge ${TONES[finding.severity]}`}>{finding.severity}</span>
              <span>{wordsOf(finding)}</span>
            </li>
          ))}
        </ul>
      )}
      {comment.trim() !== '' && (
        <>
          <h3>The image’s comment</h3>
          <pre class="text">{comment}</pre>
        </>
      )}
    </div>
  );
}
