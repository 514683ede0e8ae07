import { type ReactNode, useLayoutEffect, useRef } from 'react';
import { Problems } from '../actions/parts/Problems.tsx';
import { Panel } from '../controls/Panel.tsx';
import { useApp } from '../store/app-store.ts';

export function InformationPane(): ReactNode {
  const log = useApp((state) => state.log);
  const scroller = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (log.length > 0) scroller.current?.scrollTo(0, scroller.current.scrollHeight);
  }, [log]);
  return (
    <Panel title="Information" className="information">
      <Problems />
      <div
        ref={scroller}
        role="log"
        aria-label="Messages"
        data-widget="QLineEdit _statusText"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: keys scroll it
        tabIndex={0}
      >
        {log.map(({ id, timeMs, level, text }) => (
          <p key={id}>
            <time className="muted numeric">{new Date(timeMs).toTimeString().slice(0, 8)}</time>
            <span className={`${level}-text`}>{text}</span>
          </p>
        ))}
      </div>
    </Panel>
  );
}
