import type { ReactNode } from 'react';
import { useAnnouncement } from '../store/announcements.ts';

export function LiveRegion(): ReactNode {
  const { text, count } = useAnnouncement();
  return (
    // With `aria-live` spelt out, a dialog does not hide it with the rest of the page.
    <div className="live-region" role="status" aria-live="polite" aria-label="Announcements">
      <span key={count}>{text}</span>
    </div>
  );
}
