/** A file, made readable as `diskimg show` does. */
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { Failure, type Entry } from '../../model';
import { Button } from '../parts/controls';
import { useOutcome } from '../parts/hooks';
import { Findings, Message } from '../parts/message';
import { openFiles, type Disk } from '../state/disks';
import { library } from '../state/helper';
import { download } from '../state/shell';
import { downloadFiles } from './download';

/** More would keep the browser busy for seconds. */
const MOST_CHARACTERS = 400_000;

interface Props {
  disk: Disk;
  entry: Entry;
  close: () => unknown;
}

export function Reader({ disk, entry, close }: Props): VNode {
  const { image } = disk;
  const element = useRef<HTMLElement>(null);
  const key = `${image.key} ${entry.position}`;
  const shown = useOutcome(() => library.ask('show', image, entry.position), key);
  const text = shown instanceof Failure ? undefined : shown?.text;
  useEffect(() => element.current?.scrollIntoView({ block: 'nearest' }), [entry.path]);

  const open = async (): Promise<unknown> =>
    openFiles((await library.ask('extract', image, [entry.position])).files);
  return (
    <section class="reader" ref={element} aria-label={entry.path}>
      <header>
        <div>
          <h3>{entry.path}</h3>
          <small>{entry.title}</small>
        </div>
        <div class="row">
          {entry.is_library && <Button label="Open" icon="open" look="quiet" run={open} />}
          <Button
            label="File"
            icon="download"
            look="quiet"
            run={() => downloadFiles(disk, [entry])}
          />
          <Button
            label="Text"
            icon="download"
            look="quiet"
            disabled={text === undefined}
            run={() => download(`${entry.name}.txt`, new Blob([text ?? '']))}
          />
          <Button label="Close the file" icon="close" look="icon" run={close} />
        </div>
      </header>
      {shown instanceof Failure ? (
        <Message tone="bad" text={shown.message} />
      ) : (
        <Findings findings={shown?.findings ?? []} />
      )}
      {text !== undefined && text.length > MOST_CHARACTERS && (
        <Message tone="warning" text="This is only the start. Download the text for all of it." />
      )}
      <pre key={key} class="text" tabIndex={0}>
        {text?.slice(0, MOST_CHARACTERS)}
      </pre>
    </section>
  );
}
