// Lets other programs use a virtual drive: by cdrkit's remote-SCSI protocol, on a Unix socket.
import { execFile } from 'node:child_process';
import { chmodSync, mkdtempSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { sharedLibrary } from './tools.js';

/** The lines that follow a request's first. */
const EXTRA_LINES = { S: 4, T: 3, B: 1 };

async function* requestsFrom(socket) {
  let waiting = Buffer.alloc(0);
  for await (const chunk of socket) {
    waiting = Buffer.concat([waiting, chunk]);
    while (waiting.length > 0) {
      const kind = waiting.toString('latin1', 0, 1);
      const lines = waiting.toString('latin1', 1, 200).split('\n');
      const lineCount = 1 + (EXTRA_LINES[kind] ?? 0);
      if (lines.length <= lineCount) break;
      const start = 2 + lines.slice(0, lineCount).join('\n').length;
      const fields = lines.slice(0, lineCount).map(Number);
      const [size, flags, cdbBytes] = fields;
      const end = start + (kind === 'S' ? cdbBytes + (flags & 1 ? 0 : size) : 0);
      if (waiting.length < end) break;
      yield { kind, fields, body: waiting.subarray(start, end) };
      waiting = waiting.subarray(end);
    }
  }
}

async function answer(transport, { kind, fields, body }) {
  if (kind === 'O') return 'A0\n0\n0\n0\n0\n';
  if (kind === 'D' || kind === 'M') return `A${Math.min(fields[0], 1 << 16)}\n`;
  if (kind === 'V') return 'A4\n1.0\0';
  if (kind !== 'S') return `A${{ B: 1, T: 1, I: 7 }[kind] ?? 0}\n`;
  const [size, flags, cdbBytes, senseLimit] = fields;
  const command = { cdb: body.subarray(0, cdbBytes), dataOut: body.subarray(cdbBytes) };
  const reply = await transport.execute({ ...command, readBytes: flags & 1 ? size : 0 });
  const sense = reply.sense?.subarray(0, senseLimit) ?? Buffer.alloc(0);
  const head = [flags & 1 ? reply.data.length : size, 0, reply.sense ? 5 : 0, reply.sense ? 2 : 0];
  return Buffer.concat([
    Buffer.from(`A${[...head, sense.length].join('\n')}\n`),
    sense,
    reply.data,
  ]);
}

/** `run` starts a program for which `device`, or `remote`, is the drive. */
export async function serveDrive(transport, parentFolder) {
  const folder = mkdtempSync(join(parentFolder, 'drive-'));
  const [socketPath, device, rsh] = ['socket', 'sr0', 'rsh'].map((name) => join(folder, name));
  const server = createServer(async (socket) => {
    try {
      for await (const request of requestsFrom(socket))
        socket.write(await answer(transport, request));
    } catch {
      socket.destroy();
    }
  });
  await new Promise((resolve) => server.listen(socketPath, resolve));
  writeFileSync(device, '');
  const relay =
    'const s = require("net").connect(process.env.SG_SHIM_SOCKET); process.stdin.pipe(s).pipe(process.stdout)';
  writeFileSync(rsh, `#!/bin/sh\nexec "${process.execPath}" -e '${relay}'\n`);
  chmodSync(rsh, 0o755);
  const env = {
    ...process.env,
    // Without RSH, cdrkit's programs would try a real remote shell.
    RSH: rsh,
    // A sanitizer, if there is one, must come first.
    LD_PRELOAD: `${process.env.LD_PRELOAD ?? ''} ${sharedLibrary('test/support/sg-shim.cc')}`,
    SG_SHIM_DEVICE: device,
    SG_SHIM_SOCKET: socketPath,
  };
  return {
    device,
    env,
    remote: 'REMOTE:user@localhost:0,0,0',
    close: () => server.close(),
    run: (program, ...args) =>
      new Promise((resolve) => {
        const options = { cwd: parentFolder, env, maxBuffer: 1 << 26, timeout: 120_000 };
        execFile(program, args.flat(), options, (error, stdout, stderr) =>
          resolve({ status: error ? (error.code ?? error.signal) : 0, output: stdout + stderr }),
        );
      }),
  };
}
