/** The running machine: its picture, and the controls under that. */
import { useSignal, useSignalEffect } from '@preact/signals';
import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { Button } from '../parts/controls';
import { Dialog } from '../parts/dialog';
import {
  helper,
  isDriveBusy,
  isFast,
  isPasting,
  isPaused,
  picture,
  speed,
  switchOff,
  type Running,
} from '../state/machine';
import { dialog, download, notify } from '../state/shell';
import { isMuted } from '../state/speaker';
import { keepFocus, KeyButtons, KeyCatcher } from './keyboard';

/** The canvas has square pixels, as testboot's screenshot has, which keeps the dots sharp. */
function paint(canvas: HTMLCanvasElement, dots: OffscreenCanvas, picture: ImageData): void {
  const context = canvas.getContext('2d');
  if (context === null) return;
  dots.getContext('2d')?.putImageData(picture, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(dots, 0, 0, canvas.width, canvas.height);
}

function TextDialog({ text }: { text: string }): VNode {
  const run = async (): Promise<void> => {
    await navigator.clipboard.writeText(text);
    notify({ tone: 'good', text: 'Copied.' });
  };
  return (
    <Dialog title="The screen as text" submit={{ label: 'Copy', run }}>
      <pre class="text" tabIndex={0}>
        {text}
      </pre>
    </Dialog>
  );
}

function PasteDialog(): VNode {
  const text = useSignal('');
  const submit = { label: 'Type it', run: () => helper.ask('paste', text.value) };
  return (
    <Dialog title="Paste" submit={submit}>
      <label class="field">
        Text to type on the machine
        <textarea
          rows={8}
          spellcheck={false}
          onInput={(event) => (text.value = event.currentTarget.value)}
        />
        <small>It goes in as fast as the machine takes it. Any key stops that.</small>
      </label>
    </Dialog>
  );
}

function Pace(): VNode {
  const fast = isFast.value ? `${speed.value.toFixed(0)} × true speed` : 'True speed';
  return (
    <span class="pace">
      <span class={`lamp ${isDriveBusy.value ? 'warning' : ''}`} title="Disk activity" />
      {isPaused.value ? 'Paused' : isPasting.value ? 'Typing…' : fast}
    </span>
  );
}

function Controls({ photograph, enlarge }: Record<'photograph' | 'enlarge', () => unknown>): VNode {
  const showText = async (): Promise<void> => {
    dialog.value = <TextDialog text={await helper.ask('readScreen')} />;
  };
  return (
    <div class="controls" onMouseDown={keepFocus}>
      <div class="row">
        <Button
          label={isPaused.value ? 'Resume' : 'Pause'}
          icon={isPaused.value ? 'play' : 'pause'}
          look="icon"
          run={() => (isPaused.value = !isPaused.value)}
        />
        <Button
          label="Full speed"
          icon="fast"
          look="icon"
          pressed={isFast.value}
          run={() => (isFast.value = !isFast.value)}
        />
        <Button label="Reset" icon="reset" look="icon" run={() => helper.ask('reset')} />
        <Button label="Switch off" icon="power" look="icon" run={switchOff} />
      </div>
      <Pace />
      <div class="row">
        <Button
          label="Mute"
          icon={isMuted.value ? 'muted' : 'sound'}
          look="icon"
          pressed={isMuted.value}
          run={() => (isMuted.value = !isMuted.value)}
        />
        <Button
          label="Paste"
          icon="paste"
          look="icon"
          run={() => (dialog.value = <PasteDialog />)}
        />
        <Button label="Screen as text" icon="copy" look="icon" run={showText} />
        <Button label="Screenshot" icon="camera" look="icon" run={photograph} />
        {document.fullscreenEnabled && (
          <Button label="Full screen" icon="fullScreen" look="icon" run={enlarge} />
        )}
      </div>
    </div>
  );
}

export function Screen({ machine }: { machine: Running }): VNode {
  const { type } = machine;
  const frame = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const dots = useMemo(() => new OffscreenCanvas(type.width, type.height), [type]);
  useSignalEffect(() => {
    if (picture.value && canvas.current) paint(canvas.current, dots, picture.value);
  });
  const photograph = (): void =>
    canvas.current?.toBlob((png) => {
      if (png) download(`${type.name}.png`, png);
    });
  const enlarge = async (): Promise<void> => {
    await frame.current?.requestFullscreen();
    frame.current?.querySelector('textarea')?.focus();
  };
  const [width, height] = [type.width * type.dot_width, type.height * type.dot_height];
  return (
    <>
      <div class="monitor" ref={frame} style={{ '--shape': width / height }}>
        <canvas
          ref={canvas}
          width={width}
          height={height}
          role="img"
          aria-label="The machine’s screen"
        />
        <KeyCatcher machine={machine} />
      </div>
      <Controls photograph={photograph} enlarge={enlarge} />
      <KeyButtons type={type} />
    </>
  );
}
