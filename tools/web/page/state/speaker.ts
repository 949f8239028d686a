/** Plays the machine's samples, piece after piece. */
import { signal } from '@preact/signals';
import { SAMPLES_A_SECOND, type Bytes } from '../../model';

/** How far ahead a piece is started, to ride out a late one; and past which it is dropped. */
const LEAD_SECONDS = 0.06;
const LONGEST_LEAD_SECONDS = 0.3;
const FULL_SCALE = 32768;

export const isMuted = signal(false);

let context: AudioContext | undefined;
let nextStart = 0;

export function play(sound: Bytes): void {
  if (sound.length === 0 || isMuted.value) return;
  context ??= new AudioContext({ sampleRate: SAMPLES_A_SECOND });
  if (context.state === 'suspended') void context.resume();
  const now = context.currentTime;
  if (nextStart > now + LONGEST_LEAD_SECONDS) return;
  if (nextStart < now)
    nextStart = Math.round((now + LEAD_SECONDS) * SAMPLES_A_SECOND) / SAMPLES_A_SECOND;

  const samples = Float32Array.from(new Int16Array(sound.buffer), (sample) => sample / FULL_SCALE);
  const buffer = context.createBuffer(1, samples.length, SAMPLES_A_SECOND);
  buffer.copyToChannel(samples, 0);
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  source.start(nextStart);
  nextStart += buffer.duration;
}
