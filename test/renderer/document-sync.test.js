import { ChangeSet } from '@codemirror/state';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OpenDocument } from '../../src/main/document/open-document.ts';
import { Hub } from '../../src/main/hub.ts';
import { DocumentSync } from '../../src/renderer/link/document-sync.ts';

/** A window whose messages wait in two queues until the test lets them through. */
function slowWindow(hub, document) {
  const [outgoing, incoming] = [[], []];
  const sync = new DocumentSync(
    ({ clientId, version, edits }) =>
      new Promise((resolve) =>
        outgoing.push(() => {
          const isAccepted = document.accept(clientId, version, edits);
          incoming.push(() => resolve(isAccepted));
        }),
      ),
  );
  sync.reset(document.snapshot);
  hub.subscribe(({ update }) => update && incoming.push(() => sync.receive(update)));
  return { sync, outgoing, incoming };
}

test('windows that edit at once end with one text, which has every keystroke', async () => {
  const step = fc.tuple(fc.nat(2), fc.constantFrom('type', 'outgoing', 'incoming'), fc.nat());
  await fc.assert(
    fc.asyncProperty(fc.array(step, { size: 'medium' }), async (steps) => {
      const hub = new Hub();
      const document = new OpenDocument(hub);
      const windows = [0, 1, 2].map(() => slowWindow(hub, document));
      const typed = [];
      for (const [index, action, place] of steps) {
        const { sync, [action]: queue } = windows[index];
        if (queue) await queue.shift()?.();
        else {
          typed.push(String.fromCharCode(0x100 + typed.length));
          const { length } = sync.text;
          sync.edit(ChangeSet.of({ from: place % (length + 1), insert: typed.at(-1) }, length));
        }
      }
      const queues = windows.flatMap(({ outgoing, incoming }) => [outgoing, incoming]);
      do {
        for (const queue of queues) for (const deliver of queue.splice(0)) deliver();
        await new Promise(setImmediate);
      } while (queues.some((queue) => queue.length > 0));

      const text = document.text.toString();
      expect(windows.map(({ sync }) => sync.text.toString())).toEqual([text, text, text]);
      expect([...text].sort()).toEqual(typed);
    }),
  );
});
