/** Shares the decoding of blocks among a worker for each core, the most urgent first. */
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { causeOf } from '../../system/errors.ts';
import { keepAwhile, roomFor } from '../../system/file-cache.ts';
import { outsideArchive, PACKAGE_ROOT } from '../../system/package-root.ts';
import { BLOCK_FRAMES, blockPath, shapeOf } from '../base/block-grid.ts';
import type { BlockReply, BlockRequest } from './block-worker.ts';

/** Something waits for it; it will be played soon; it is only for show. */
export const URGENCY = { now: 0, soon: 1, idle: 2 } as const;
type Urgency = (typeof URGENCY)[keyof typeof URGENCY];

const WORKER_IDLE_MS = 2000;
const STALL_MS = 30_000;

interface Task {
  readonly key: string;
  readonly request: BlockRequest;
  urgency: Urgency;
  readonly done: Promise<BlockReply>;
  readonly finish: (reply: BlockReply) => void;
}

interface Hand {
  readonly worker: Worker;
  task?: Task;
  timer?: NodeJS.Timeout;
}

const tasks = new Map<string, Task>();
const queues: readonly Set<Task>[] = [new Set(), new Set(), new Set()];
const hands = new Set<Hand>();

const keyOf = ({ file, block, kind, output }: BlockRequest): string =>
  `${blockPath(file, block)} ${output?.path ?? kind}`;

function retire(hand: Hand): void {
  hands.delete(hand);
  void hand.worker.terminate();
}

function settle(hand: Hand, reply: BlockReply): void {
  const { task } = hand;
  if (!task) return;
  hand.task = undefined;
  hand.worker.unref();
  clearTimeout(hand.timer);
  // A codec that has failed may have damaged its own memory.
  if (reply.error) retire(hand);
  else hand.timer = setTimeout(() => retire(hand), WORKER_IDLE_MS).unref();
  tasks.delete(task.key);
  task.finish(reply);
  dispatch();
}

function hire(): Hand {
  const script = outsideArchive(join(PACKAGE_ROOT, 'dist/node/block-worker.js'));
  const hand: Hand = { worker: new Worker(script, { execArgv: [] }) };
  hand.worker
    .on('message', (reply) => settle(hand, reply))
    .on('error', (error) => settle(hand, { error: `decoding failed: ${causeOf(error)}` }));
  hands.add(hand);
  return hand;
}

/** An outline is too small to count. */
function bytesAddedBy({ file, kind, output }: BlockRequest): number {
  const { channelCount, format } = shapeOf(file.audio);
  return kind === 'samples' && !output ? BLOCK_FRAMES * channelCount * format.byteCount : 0;
}

function dispatch(): void {
  for (const [urgency, queue] of queues.entries()) {
    for (const task of queue) {
      const busy = [...hands].filter((hand) => hand.task);
      // A core is left free of waveforms, for playing and for the windows.
      const most = Math.max(1, availableParallelism() - Number(urgency === URGENCY.idle));
      if (busy.length >= most) return;
      const hand = [...hands].find((each) => !each.task) ?? hire();
      queue.delete(task);
      hand.task = task;
      clearTimeout(hand.timer);
      hand.timer = setTimeout(
        () => settle(hand, { error: 'its codec is stuck' }),
        STALL_MS,
      ).unref();
      hand.worker[urgency === URGENCY.now ? 'ref' : 'unref']();
      hand.worker.postMessage([task.request, roomFor(bytesAddedBy(task.request))]);
    }
  }
}

/** Never rejects. Only a request that is wanted `now` keeps the process from ending. */
export function decodeBlock(request: BlockRequest, urgency: Urgency): Promise<BlockReply> {
  const key = keyOf(request);
  let task = tasks.get(key);
  if (!task) {
    let finish: Task['finish'] = () => undefined;
    const done = new Promise<BlockReply>((resolve) => {
      finish = resolve;
    });
    task = { key, request, urgency, done, finish };
    tasks.set(key, task);
    queues[urgency]?.add(task);
  } else if (urgency < task.urgency) {
    if (queues[task.urgency]?.delete(task)) queues[urgency]?.add(task);
    task.urgency = urgency;
  }
  if (urgency === URGENCY.now) {
    if (!request.output) keepAwhile(blockPath(request.file, request.block));
    // It may be queued behind work that would not itself keep the process going.
    for (const hand of hands) if (hand.task) hand.worker.ref();
  }
  dispatch();
  return task.done;
}

/** Takes back requests that are not yet under way, and that nothing waits for. */
export function withdraw(requests: Iterable<BlockRequest>): void {
  for (const request of requests) {
    const task = tasks.get(keyOf(request));
    if (!task || task.urgency === URGENCY.now || !queues[task.urgency]?.delete(task)) continue;
    tasks.delete(task.key);
    task.finish({ error: 'it is no longer wanted' });
  }
}
