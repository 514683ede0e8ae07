// A PulseAudio null sink, on which the real PortAudio's default device plays in real time.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { floatsOf } from './audio.js';

export const CARD_TOOLS = ['pulseaudio', 'parec', 'pactl'];

async function until(isReady, what) {
  for (let tries = 0; !isReady(); tries++) {
    if (tries === 600) throw new Error(`gave up waiting for ${what}`);
    await sleep(25);
  }
}

/** Programs that are given the card's `env` play on it. */
export async function startVirtualCard(folder) {
  const socket = join(folder, 'pulse.sock');
  const env = { PULSE_SERVER: `unix:${socket}`, HOME: folder, XDG_RUNTIME_DIR: folder };
  const options = { env: { ...process.env, ...env }, stdio: 'ignore' };
  const server = spawn(
    'pulseaudio',
    [
      ...['-n', '--daemonize=no', '--exit-idle-time=-1', '--disable-shm=yes', '--enable-memfd=no'],
      ...['-L', `module-native-protocol-unix socket=${socket} auth-anonymous=1`],
      ...[
        '-L',
        'module-null-sink sink_name=cap format=float32le rate=44100 channels=2 norewinds=1',
      ],
    ],
    options,
  );
  await until(() => spawnSync('pactl', ['info'], options).status === 0, 'PulseAudio');

  return {
    env,
    stop: () => server.kill() && once(server, 'exit'),
    /** Gives all that the card played while `action` ran. `action` gets the frames so far. */
    async record(action, latencyMs = 50) {
      const path = join(folder, 'capture.f32');
      const file = openSync(path, 'w');
      const args = ['-d', 'cap.monitor', '--format=float32le', '--rate=44100', '--channels=2'];
      const recorder = spawn('parec', [...args, `--latency-msec=${latencyMs}`, '--raw'], {
        ...options,
        stdio: ['ignore', file, 'ignore'],
      });
      const frameCount = () => statSync(path).size / 8;
      try {
        await until(() => frameCount() > 8000, 'the recording to start');
        await action(frameCount);
        const end = frameCount() + 12000;
        await until(() => frameCount() > end, 'the recording to end');
      } finally {
        recorder.kill();
        closeSync(file);
      }
      return floatsOf(readFileSync(path));
    },
  };
}
